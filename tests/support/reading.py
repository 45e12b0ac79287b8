"""Short ways to read a `.sayso` text in a test."""

import pytest

from sayso.model.diagnostics import ModelError
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source


def text_of(steps="", declarations=""):
    """A model with its declarations on line 2 and the steps of the role `R(A, B)` from line 4 on."""
    return f"protocol test\n{declarations}\nrole R(A, B) {{\n{steps}\n}}\n"


def parse(text, **options):
    return parse_model(Source("test.sayso", text), **options)


def read(steps="", declarations="", **options):
    return parse(text_of(steps, declarations), **options)


def errors_in(text):
    with pytest.raises(ModelError) as caught:
        parse(text)
    return caught.value.diagnostics


def marked(diagnostic):
    """The text that a diagnostic or step points at."""
    span = diagnostic.span
    return span.text[span.column - 1 : span.column - 1 + span.length]
