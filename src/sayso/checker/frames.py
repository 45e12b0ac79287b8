"""What recipes give and how tests come out, on the messages of one run."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sayso.model.formulas import Message
from sayso.model.protocol import Model
from sayso.model.recipes import Build, Initial, Open, Public, Recipe, Same, Seen, Shaped, Succeeds, Test, Verifies
from sayso.model.records import dataclass
from sayso.model.skeletons import filled, shape, shown, split
from sayso.model.terms import AGENT, App, Name, Term, Var, app, fits, match, substitute
from sayso.model.theory import BUILT_IN_KNOWLEDGE, Rule
from sayso.model.traces import Handed, Trace


@dataclass(frozen=True)
class Frame:
    world: Model
    messages: tuple[Message, ...]
    """One for each move so far."""

    @cached_property
    def terms(self) -> dict[Seen, Term]:
        return {
            Seen(move, number, hole): term
            for move, message in enumerate(self.messages)
            for number, part in enumerate(message)
            for hole, term in enumerate(shown(part))
        }

    def value(self, recipe: Recipe) -> Term | None:
        """None if the recipe fails."""
        match recipe:
            case Public(term):
                return term
            case Initial(index):
                return self.world.knowledge[index]
            case Seen():
                return self.terms.get(recipe)
            case Build(fn, args):
                terms = self._values(args)
                return None if terms is None else App(fn, terms)
            case Open(rule, major, keys):
                terms = self._values((major, *keys))
                return None if terms is None else opened(self.world.theory.rules[rule], terms)

    def made(self, move: Handed) -> Message | None:
        """The move's skeletons, filled with what its recipes give here."""
        parts = []
        for part, recipes in zip(move.message, move.recipes, strict=True):
            if (terms := self._values(recipes)) is None:
                return None
            parts.append(filled(split(part)[0], terms))
        return tuple(parts)

    def passes(self, test: Test, trace: Trace) -> bool:
        match test:
            case Succeeds(recipe):
                return self.value(recipe) is not None
            case Same(left, right):
                terms = self._values((left, right))
                return terms is not None and terms[0] == terms[1]
            case Verifies(signature, key):
                signed = self.value(signature)
                return isinstance(signed, App) and signed.fn == "sign" and self.value(key) == app("pk", signed.args[1])
            case Shaped(move):
                return shape(self.messages[move]) == shape(trace.moves[move].message)

    def _values(self, recipes: Sequence[Recipe]) -> tuple[Term, ...] | None:
        terms = []
        for recipe in recipes:
            if (term := self.value(recipe)) is None:
                return None
            terms.append(term)
        return tuple(terms)


def opened(rule: Rule, terms: Sequence[Term]) -> Term | None:
    """What the rule gives for a term and its keys, if they fit."""
    major, *keys = terms
    values: dict[Var, Term] = {}
    if match(rule.major, major, values) and keys == [substitute(key, values) for key in rule.keys]:
        return substitute(rule.major.args[rule.result], values)
    return None


def is_public(term: Term) -> bool:
    """Whether the intruder starts with the term in both worlds of every model."""
    if isinstance(term, Name):
        return term.is_public
    for key in BUILT_IN_KNOWLEDGE:
        values: dict[Var, Term] = {}
        if match(key, term, values) and all(fits(value, AGENT) for value in values.values()):
            return True
    return False
