"""Sayso verifies security protocols whose messages carry logical assertions."""
