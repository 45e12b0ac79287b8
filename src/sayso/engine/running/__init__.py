"""Running the work: files, clocks, worker processes and clusters."""
