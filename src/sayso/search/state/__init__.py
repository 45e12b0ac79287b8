"""The state of the search, all of it undone on backtracking."""
