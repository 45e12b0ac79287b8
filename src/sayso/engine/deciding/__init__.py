"""Reaching verdicts: which questions to put to the search, and what its answers add up to."""
