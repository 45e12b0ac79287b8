"""Needs for assertions in a model with `or`, which are derived case by case."""
