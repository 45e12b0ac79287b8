"""The labels that Scyther gives to claims."""

from __future__ import annotations

from collections import Counter

from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.tree import Word


class Labels:
    def __init__(self, identifiers: set[str]) -> None:
        self._taken = set(identifiers)
        self._written: set[tuple[str, str]] = set()
        self._claims: Counter[str] = Counter()
        self._last_taken: Counter[str] = Counter()
        self._goals: Counter[str] = Counter()

    def of_claim(self, draft: Draft, written: Word | None, *, counts: bool) -> str:
        """Without a label a claim is numbered by its place in its role. A label used before is replaced."""
        number = self._claims[draft.full_name] + 1
        self._claims[draft.full_name] += counts
        if written is None:
            self._taken.add(f"{draft.name}{number}")
            return f"{draft.name}{number}"
        key = (draft.protocol.name.text, written.text)
        if key in self._written:
            return self.invent(draft.name)
        self._written.add(key)
        return written.text

    def skip(self, draft: Draft) -> None:
        """Scyther takes `not match` for a claim, so it uses up a place and a label."""
        self._claims[draft.full_name] += 1
        self.invent(draft.name)

    def invent(self, role: str) -> str:
        """The role's name with the lowest number that makes a word not seen yet."""
        while (label := f"{role}{self._last_taken[role] + 1}") in self._taken:
            self._last_taken[role] += 1
        self._taken.add(label)
        return label

    def of_goal(self, draft: Draft, kind: str, label: str) -> str:
        """The first columns of Scyther's output. Where even those repeat, a count is added."""
        text = f"{draft.full_name},{kind}_{label}"
        self._goals[text] += 1
        return text if self._goals[text] == 1 else f"{text}.{self._goals[text]}"
