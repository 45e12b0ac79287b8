"""How large an input may be. Each limit is far above any real model and keeps reading fast and recursion shallow."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span

MAX_FILE_BYTES: Final = 1_000_000
MAX_FILE_TOKENS: Final = 200_000
MAX_QUESTION_CHARACTERS: Final = 10_000_000
MAX_QUESTION_TOKENS: Final = 2_000_000
MAX_NESTING: Final = 200
"""Levels in one term or formula after expansion, and open brackets in the text."""
MAX_EXPANSION: Final = 250_000
"""Symbols that a whole model may hold once its abbreviations and branches are written out."""
MAX_BRANCHES: Final = 1_000
"""Paths through one role."""
MAX_ARITY: Final = 100
MAX_NAME_LENGTH: Final = 200
MAX_ERRORS: Final = 20
"""Errors reported in one go."""


class LimitError(ModelError):
    """An input is over a limit. Reading stops at once and looks for no further errors."""


def over_limit(message: str, span: Span, hint: str) -> LimitError:
    return LimitError(Diagnostic(message, span, hint))


def too_deep(span: Span) -> LimitError:
    return over_limit(
        f"this is nested more than {MAX_NESTING} levels deep, which is the limit",
        span,
        "use fewer levels; abbreviations count as written out, and each item of a tuple, `and` or `or` adds a level",
    )


def too_large(span: Span, limit: int = MAX_EXPANSION) -> LimitError:
    return over_limit(
        f"the input expands to more than {limit:,} symbols, which is the limit",
        span,
        "look for abbreviations that each use the one before more than once: their size doubles at every step",
    )


def too_many_branches(span: Span) -> LimitError:
    return over_limit(
        f"this role has more than {MAX_BRANCHES:,} branches, which is the limit",
        span,
        "each `if` or test with `or` that follows another doubles the number of branches; nest them, or split the role",
    )
