"""Needs for rows."""
