"""Recipes in a notation that fits both worlds: `@3` is the term sent in step 3, `@3.2` the second of several."""

from __future__ import annotations

from math import inf
from typing import Final

from sayso.model.formulas import Message, Part
from sayso.model.protocol import Model
from sayso.model.recipes import Build, Initial, Open, Public, Recipe, Seen
from sayso.model.show import show, show_all
from sayso.model.skeletons import filled, shown, split
from sayso.model.terms import App, Term, Var
from sayso.model.theory import BUILT_IN
from sayso.model.traces import Handed, Trace
from sayso.report.naming import Definition, Namer

_DESTRUCTORS: Final = dict(zip(BUILT_IN.rules, ("fst", "snd", "sdec", "adec", "getmsg"), strict=True))


def drawn_on(move: Handed) -> set[int]:
    """The steps whose terms the message is made from."""
    numbers, stack = set(), [recipe for recipes in move.recipes for recipe in recipes]
    while stack:
        match stack.pop():
            case Seen() as seen:
                numbers.add(seen.move + 1)
            case Build(_, args):
                stack += args
            case Open(_, major, keys):
                stack += (major, *keys)
    return numbers


class Recipes:
    """Shows the recipes of one trace, and remembers the notation that it has used."""

    def __init__(self, model: Model, trace: Trace, other: tuple[Message, ...], namer: Namer) -> None:
        """`other` are the messages of the run that is shown beside the trace."""
        self._model, self._trace, self._other, self._namer = model, trace, other, namer
        self._used: dict[str, str] = {}

    def show(self, recipe: Recipe) -> str:
        return self._namer.show(self._term(recipe))

    def in_words(self, recipe: Recipe) -> str:
        """As `show`, but a whole message needs no notation."""
        if isinstance(recipe, Seen) and self._is_whole(recipe):
            return f"the message of step {recipe.move + 1}"
        return self.show(recipe)

    def message(self, move: Handed) -> str:
        parts: list[Part] = [
            filled(split(part)[0], list(map(self._term, recipes)))
            for part, recipes in zip(move.message, move.recipes, strict=True)
        ]
        return self._namer.show_all(parts)

    def legend(self) -> list[Definition]:
        """The terms in the order of their steps, then the rules."""

        def place(name: str) -> list[float]:
            return [float(number) for number in name[1:].split(".")] if name.startswith("@") else [inf]

        return [Definition(name, self._used[name]) for name in sorted(self._used, key=place)]

    def _term(self, recipe: Recipe) -> Term:
        match recipe:
            case Public(term):
                return term
            case Initial(index):
                left, right = (world.knowledge[index] for world in self._model.worlds)
                if left == right:
                    return left
                number = sum(one != other for one, other in zip(*self._knowledge(index + 1), strict=True))
                return self._define(f"@0.{number}", "what the intruder knows from the start", [left, right])
            case Seen():
                return self._seen(recipe)
            case Build(fn, args):
                return App(fn, tuple(map(self._term, args)))
            case Open(rule, major, keys):
                return App(self._destructor(rule), tuple(map(self._term, (major, *keys))))

    def _knowledge(self, length: int) -> list[tuple[Term, ...]]:
        return [world.knowledge[:length] for world in self._model.worlds]

    def _is_whole(self, seen: Seen) -> bool:
        message = self._trace.moves[seen.move].message
        return len(message) == 1 and isinstance(message[0], Term)

    def _seen(self, seen: Seen) -> Term:
        step, message = seen.move + 1, self._trace.moves[seen.move].message
        if self._is_whole(seen):
            return self._define(f"@{step}", f"the message of step {step}", [])
        number = sum(len(shown(part)) for part in message[: seen.part]) + seen.hole + 1
        values = [shown(message[seen.part])[seen.hole]]
        for other in self._other[seen.move : step]:
            values += [term for part in other[seen.part : seen.part + 1] for term in shown(part)[seen.hole :][:1]]
        shows = "" if isinstance(message[seen.part], Term) else ", which an assertion shows"
        meaning = f"term {number} of step {step}{shows}"
        return self._define(f"@{step}.{number}", meaning, values[:: -1 if self._trace.world else 1])

    def _define(self, name: str, meaning: str, values: list[Term]) -> Var:
        """Two `values` are the left world's and the right's."""
        texts = list(dict.fromkeys(map(self._namer.show, values)))
        if len(texts) == 2:
            texts = [f"{texts[0]} on the left and {texts[1]} on the right"]
        self._used[name] = ": ".join([meaning, *texts])
        return Var(name)

    def _destructor(self, index: int) -> str:
        theory = self._model.theory
        rule = theory.rules[index]
        name = _DESTRUCTORS.get(rule)
        if name is None:
            alike = [n for n, other in enumerate(theory.rules) if other.major.fn == rule.major.fn]
            stem = rule.major.fn if rule.major.fn.isidentifier() else "term"
            name = f"open_{stem}{alike.index(index) + 1 if len(alike) > 1 else ''}"
        while name in theory.functions or any(entry.name == name for entry in self._model.abbreviations):
            name += "'"
        self._used[f"{name}({show_all((rule.major, *rule.keys))})"] = show(rule.major.args[rule.result])
        return name
