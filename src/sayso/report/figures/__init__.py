"""An attack's chart as a file of its own, for papers and reviews. Each format has a module with a `draw`."""
