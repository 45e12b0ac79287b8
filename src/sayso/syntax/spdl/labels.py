"""The labels that Scyther gives to claims."""

from __future__ import annotations

from collections import Counter

from sayso.syntax.spdl.tree import Word


class Labels:
    def __init__(self, identifiers: set[str]) -> None:
        self._taken = set(identifiers)
        self._written: set[tuple[str, str]] = set()
        self._lowest_free: Counter[str] = Counter()
        self._goals: Counter[str] = Counter()

    def of_claim(self, protocol: str, role: str, written: Word | None, number: int) -> str:
        """The label of the role's claim with this number. One that its protocol has used before is replaced."""
        if written is None:
            self._taken.add(f"{role}{number}")
            return f"{role}{number}"
        if (protocol, written.text) in self._written:
            return self.invent(role)
        self._written.add((protocol, written.text))
        return written.text

    def invent(self, role: str) -> str:
        """The role's name with the lowest number that makes a word not seen yet."""
        while (label := f"{role}{self._lowest_free[role] + 1}") in self._taken:
            self._lowest_free[role] += 1
        self._taken.add(label)
        return label

    def of_goal(self, protocol: str, role: str, kind: str, label: str) -> str:
        """The first columns of Scyther's output. Where even those repeat, a count is added."""
        text = f"{protocol},{role},{kind}_{label}"
        self._goals[text] += 1
        return text if self._goals[text] == 1 else f"{text}.{self._goals[text]}"
