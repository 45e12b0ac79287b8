"""An intruder that raises and strips powers, for running models forwards. It shares no deduction with the engines."""

from itertools import combinations

from sayso.model.terms import EXP, GENERATOR, App, app, power, split_power, subterms
from sayso.model.theory import BUILT_IN


class Intruder:
    def __init__(self, agents, terms=()):
        self.known = {}
        self.learn([*(power(GENERATOR, [app("sk", agent)]) for agent in agents), *terms])

    def learn(self, terms):
        while terms:
            self.known.update(dict.fromkeys(terms))
            opened = (opening for term in self.known for opening in BUILT_IN.openings(term))
            terms = [inner for keys, inner in opened if inner not in self.known and all(map(self.derives, keys))]

    def derives(self, term):
        if term in self.known:
            return True
        if not isinstance(term, App):
            return term.is_public
        if term.fn == EXP:
            return any(self.derives(*keys) and self.derives(rest) for keys, rest in BUILT_IN.openings(term))
        return BUILT_IN.is_public(term.fn) and all(map(self.derives, term.args))

    def seen(self):
        """Each subterm of what it holds, and each power with some exponents left out."""
        terms = dict.fromkeys(inner for term in self.known for inner in subterms(term))
        for base, exponents in map(split_power, list(terms)):
            for size in range(1, len(exponents)):
                terms.update(dict.fromkeys(power(base, some) for some in combinations(exponents, size)))
        return list(terms)
