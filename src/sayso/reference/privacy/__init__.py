"""Trace equivalence by enumeration: every cast, every ground run of both worlds, and inputs from a pool.

`frames` says what the intruder can tell apart, `scripts` and `runs` what sessions do, `inputs` what is handed to
them, and `distinguish` puts these together.
"""
