"""Reads and verifies small SPDL models. `send_!(` and `recv_!(` get a label of their own each."""

import itertools
import re
import tempfile
from pathlib import Path

import pytest

import sayso
from sayso.syntax.source import Source
from sayso.syntax.spdl import parse_spdl


def protocol(before="", **roles):
    """A protocol `p` with each of the given roles on a line of its own, the first on line 2."""
    bodies = "\n".join(f"role {name} {{ {body} }}" for name, body in roles.items())
    return f"{before} protocol p({','.join(roles)}) {{\n{bodies}\n}}\n"


def _labelled(text):
    numbers = itertools.count(1)
    return re.sub(r"_!\(", lambda _: f"_!m{next(numbers)}(", text)


def read(text, **options):
    return parse_spdl(Source("model.spdl", _labelled(text)), **options)


def errors(text):
    with pytest.raises(sayso.ModelError) as caught:
        read(text)
    return caught.value.diagnostics


def verdicts(text, sessions=3, **options):
    """The verdicts in file order, as one string, with `holds` for both `safe` and `proved`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.spdl")
        path.write_text(_labelled(text), encoding="utf-8")
        goals = sayso.verify(path, sessions=sessions, **options).goals
    return " ".join("holds" if goal.verdict in ("safe", "proved") else goal.verdict for goal in goals)
