"""The backward search for attacks."""
