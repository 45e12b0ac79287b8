"""What follows from what is known: derivability with proofs, and its uses on roles, runs and attacks."""
