"""Plain data: terms, assertions, protocols, proofs and runs. Imports nothing else from Sayso."""
