"""Needs for terms, and their pruning."""
