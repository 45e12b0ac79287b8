"""Needs for assertions."""
