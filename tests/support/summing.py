"""An intruder that adds terms and applies rules, for running models forwards. It shares no deduction with the engines.

It is sound, which is all that a planted attack needs. It is not complete for rules whose first term it builds.
"""

from typing import NamedTuple

from sayso.model.terms import EXP, App, Name, factors, match, substitute, subterms, variables
from sayso.model.theory import BUILT_IN

PUBLIC = Name("c")
PRIVATE_FUNCTIONS = "sk", "psk", "pry"


class Rewrite(NamedTuple):
    major: App
    keys: tuple
    result: object


class Adder:
    def __init__(self, rules, terms=()):
        self.rules = rules
        self.known = {}
        """What it was told, and each part of that which it can derive."""
        self._parts, self._rows = {}, []
        self.learn(terms)

    def learn(self, terms):
        while terms:
            for term in terms:
                self.known[term] = None
                self._parts.update(dict.fromkeys(subterms(term)))
                if row := self._reduced(factors(term)):
                    self._rows.append((min(row, key=repr), row))
            unknown = [part for part in self._parts if part not in self.known]
            found = [part for part in unknown if self.derives(part) or self._builds(part)]
            terms = found or list(dict.fromkeys(inner for term in self.known for inner in self._opened(term)))

    def derives(self, term):
        return not self._reduced(part for part in factors(term) if part in self._parts or not self._builds(part))

    def _reduced(self, summands):
        """Gaussian elimination: no row holds the pivot of an earlier one."""
        rest = frozenset(summands)
        for pivot, row in self._rows:
            if pivot in rest:
                rest ^= row
        return rest

    def _builds(self, term):
        if not isinstance(term, App):
            return term.is_public
        if term.fn == EXP:
            return any(self.derives(*keys) and self.derives(rest) for keys, rest in BUILT_IN.openings(term))
        return term.fn not in PRIVATE_FUNCTIONS and all(map(self.derives, term.args))

    def _opened(self, term):
        openings = [(term, keys, inner) for keys, inner in BUILT_IN.openings(term)]
        for major, keys, result in self.rules:
            for part in subterms(major):
                values = {}
                if isinstance(part, App) and match(part, term, values):
                    values = dict.fromkeys(variables(major), PUBLIC) | values
                    first, inner, *needs = (substitute(each, values) for each in (major, result, *keys))
                    openings += [(first, needs, inner)] * (size(inner) <= size(term) + 2 < 16)
        for first, keys, inner in openings:
            if not self.derives(inner) and self.derives(first) and all(map(self.derives, keys)):
                yield inner


def size(term):
    return sum(1 for _ in subterms(term))
