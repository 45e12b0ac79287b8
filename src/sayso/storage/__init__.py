"""Saved attacks, as JSON. docs/attack-files.md describes the formats, which later versions must go on reading.

Terms, assertions and proofs lie in flat tables whose rows refer to earlier rows.
"""

from __future__ import annotations

import json
import os
from pathlib import Path

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.protocol import Model
from sayso.model.runs import Attack
from sayso.storage.dumping import dump_attack, dump_proof
from sayso.storage.fields import MalformedError
from sayso.storage.reading import FORMAT, MAX_FORMULA_DEPTH, MAX_FORMULA_SIZE, MAX_TERM_DEPTH, Reader
from sayso.writing import write_whole

__all__ = [
    "FORMAT",
    "MAX_FORMULA_DEPTH",
    "MAX_FORMULA_SIZE",
    "MAX_TERM_DEPTH",
    "dump_attack",
    "dump_proof",
    "load_attack",
    "save_attack",
]


def save_attack(model: Model, attack: Attack, path: str | os.PathLike[str]) -> None:
    """Write the file whole or not at all. Raises `ModelError` when it cannot be written."""
    text = json.dumps(dump_attack(model, attack)) + "\n"
    try:
        write_whole(path, text)
    except OSError as error:
        hint = "name a file in a folder that exists and that you may write to"
        raise ModelError(Diagnostic(f"cannot save the attack: {error.strerror}", Span(str(path)), hint)) from None


def load_attack(model: Model, path: str | os.PathLike[str]) -> Attack:
    """Raises `ModelError` unless the file is a well-formed attack that uses only this model's roles."""
    span, hint = Span(str(path)), "give a file written by `sayso verify --save-attacks` for this model"
    try:
        return Reader(model).attack(json.loads(Path(path).read_bytes()))
    except MalformedError as error:
        problem, hint = error.problem, error.hint or hint
    except OSError as error:
        problem = f"cannot read the file: {error.strerror}"
    except json.JSONDecodeError as error:
        problem, span = f"this is not JSON: {error.msg}", Span(str(path), error.lineno, error.colno)
    except (ValueError, RecursionError):
        problem = "this is not a saved attack: it is not JSON text, or is nested too deeply"
    raise ModelError(Diagnostic(problem, span, hint))
