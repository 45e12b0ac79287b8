"""The passive question: does a goal follow from a message?"""

from __future__ import annotations

from typing import Final

from sayso.model.formulas import Message, Part
from sayso.model.records import dataclass
from sayso.model.terms import Name
from sayso.model.theory import Theory

SPARE: Final = Name("spare", None, "intruder", 1)
"""The one name that is known without being shown."""


@dataclass(frozen=True)
class Question:
    """Every name in it, numerals too, is `private` and has no sort: it is known only if the message shows it."""

    theory: Theory
    given: Message
    goal: Part
