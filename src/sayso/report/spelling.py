"""The text of each name in a story, which no reader should take for another."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Final

from sayso.model.protocol import Model
from sayso.model.show import show
from sayso.model.terms import AGENT, Name

_SPARE_AGENTS: Final = {"public": ("Carol", "Dave", "Frank", "Grace"), "dishonest": ("Eve", "Oscar", "Trudy")}


class Spelling:
    """Only a session's number follows a `#`. Of names that would still look alike, the later ones get primes."""

    def __init__(self, model: Model, names: Iterable[Name]) -> None:
        in_order = dict.fromkeys([*model.names, *names])
        self._declared = {name.text.casefold() for name in model.names}
        self._in_use = {name.text.casefold() for name in in_order}
        self._texts: dict[Name, str] = {}
        self.taken: set[str] = set()
        for name in in_order:
            self.text(name)

    def text(self, name: Name) -> str:
        if name not in self._texts:
            text = self._plain(name)
            while text in self.taken:
                text += "'"
            self.taken.add(text)
            self._texts[name] = text
        return self._texts[name]

    def _plain(self, name: Name) -> str:
        if name.origin == "intruder":
            return f"{name.text}{name.index}"
        is_invented = name.sort == AGENT and name.index > 0 and name.origin in _SPARE_AGENTS
        if not (is_invented and name.text.casefold() in self._declared):
            return show(name)
        spare = (f"{stem}{number if number > 1 else ''}" for number in count(1) for stem in _SPARE_AGENTS[name.origin])
        text = next(text for text in spare if text.casefold() not in self._in_use)
        self._in_use.add(text.casefold())
        return text
