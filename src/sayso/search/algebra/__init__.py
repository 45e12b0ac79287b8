"""The equations of `use dh`: how terms unify under them, and what they add to the intruder."""
