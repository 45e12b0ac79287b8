"""Measures Sayso, alone and against Scyther. Run `python -m benchmarks --help` in the checkout."""
