"""Random models with a privacy goal, and what they are compared with."""
