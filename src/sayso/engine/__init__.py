"""From a file to verdicts: what to ask the search, in which order, and on which processes."""
