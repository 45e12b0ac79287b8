"""Terms and recipes, with matching and unification."""
