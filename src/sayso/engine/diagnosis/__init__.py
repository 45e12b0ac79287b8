"""Explaining why a step never fires."""
