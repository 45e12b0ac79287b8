"""What the intruder holds in one possibility, and which recipes could change the outcome of a comparison."""
