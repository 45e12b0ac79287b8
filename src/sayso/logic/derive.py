"""The passive question: does a goal follow from what is given?"""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sayso.logic.consistency import contradiction
from sayso.logic.context import Context
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Logic, Part
from sayso.model.question import Question
from sayso.model.results import Answer
from sayso.model.terms import Term
from sayso.model.theory import Theory


def derive(theory: Theory, given: Sequence[Part], goal: Part, logic: Logic, knowledge: Sequence[Term] = ()) -> Answer:
    """Decide whether the goal follows from the given parts, the public names and `knowledge`.

    `knowledge` is as `Model.knowledge`. A variable in a part is a fixed unknown value, known if it is an agent.
    A proof is always valid; a "no" is certain when the given parts do not contradict each other.
    """
    return _ask(_context(theory, given, logic, knowledge), goal)


def answer(question: Question, logic: Logic) -> Answer:
    """Answer a user's question. Raises ModelError when its assumptions contradict each other."""
    with _collector_paused():
        context = _context(question.theory, question.given, logic, ())
        reason = contradiction(context.kernel.comparisons)
        if reason is None and context.is_absurd():
            reason = "whichever side of each `or` is taken, something visibly false follows"
        if reason is not None:
            hint = "correct or remove one of them; different names always stand for different values"
            raise ModelError(Diagnostic(f"the assumptions contradict each other: {reason}", hint=hint))
        return _ask(context, question.goal)


def _context(theory: Theory, given: Sequence[Part], logic: Logic, knowledge: Sequence[Term]) -> Context:
    context = Context(intruder_knowledge(theory, knowledge), logic)
    for part in given:
        context.learn(part)
    return context


def _ask(context: Context, goal: Part) -> Answer:
    proof = context.prove(goal)
    return Answer(False, missing=context.missing(goal)) if proof is None else Answer(True, proof)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Nearly all that a question builds lives to its end. Scanning it for garbage can double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
