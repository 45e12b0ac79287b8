"""Checks on the text of a model, one to a file, behind `slips` and `caveats`. None of them searches."""
