"""What tells a run of the other world from a privacy attack, in words."""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.formulas import Formula, Message, Part
from sayso.model.recipes import Same, Shaped, Succeeds, Verifies
from sayso.model.records import NamedTuple
from sayso.model.runs import Rival
from sayso.model.skeletons import filled, shape, split
from sayso.model.terms import Var
from sayso.model.traces import Sent, Trace
from sayso.report.recipes import Recipes
from sayso.report.scene import Scene
from sayso.report.wording import count


class Observation(NamedTuple):
    """Two clauses that exclude each other."""

    own: str
    """What is so in the attack's run."""
    other: str

    def given(self, passes: bool) -> Observation:
        """For a test whose clauses are "it holds" and "it fails", and which the other run `passes` or not."""
        return Observation(self.other, self.own) if passes else self


def observe(scene: Scene, trace: Trace, rival: Rival, recipes: Recipes) -> Observation:
    match rival.test:
        case Succeeds(recipe):
            text = recipes.show(recipe)
            return Observation(f"{text} succeeds", f"{text} fails").given(rival.passes)
        case Same(left, right):
            one, other = recipes.in_words(left), recipes.in_words(right)
            return Observation(f"{one} equals {other}", f"{one} does not equal {other}").given(rival.passes)
        case Verifies(signature, key):
            signed, by = recipes.in_words(signature), recipes.in_words(key)
            return Observation(f"{by} verifies {signed}", f"{by} does not verify {signed}").given(rival.passes)
        case Shaped(move):
            return _shapes(move + 1, trace.moves[move].message, rival.messages[move], scene.namer.show)
        case None:
            return _missing_move(scene, trace, len(rival.messages))


def _missing_move(scene: Scene, trace: Trace, index: int) -> Observation:
    move, step = trace.moves[index], f"step {index + 1}"
    if move.session is None:
        return Observation(f"an anonymous message comes in {step}", f"no anonymous message can come in {step}")
    name = scene.name(move.session)
    if isinstance(move, Sent):
        return Observation(f"{name} sends a message in {step}", f"{name} cannot send in {step}")
    return Observation(f"{name} can be handed the message of {step}", f"{name} cannot be handed that message")


def _shapes(step: int, own: Message, other: Message, show: Callable[[Part], str]) -> Observation:
    subject = f"the message of step {step}"
    if len(own) != len(other):
        return Observation(*(f"{subject} has {count(len(message), 'part')}" for message in (own, other)))
    index = next(n for n, pair in enumerate(zip(shape(own), shape(other), strict=True)) if pair[0] != pair[1])

    def form(part: Part) -> str:
        if not isinstance(part, Formula):
            return "is a term"
        skeleton, terms = split(part)
        return f"has the form `{show(filled(skeleton, [Var('_')] * len(terms)))}`"

    subject = f"part {index + 1} of step {step}" if len(own) > 1 else subject
    return Observation(*(f"{subject} {form(message[index])}" for message in (own, other)))
