"""The forward search that decides privacy. docs/equivalence.md gives the method and the argument."""
