"""Which subterms of a set of sessions each variable could have to equal.

By the paper's zapping argument a variable need only hold a spare name or an instance of a subterm of the sessions.
Even that is called for only if some equality demands it: between a term needed and a term known, the two sides of
an assertion or a test, or two rows. This module makes every such equality that is not plainly false, all at once,
and notes what each variable meets. Linking too much only costs time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, combinations, count, product

from sayso.model.formulas import Eq, Formula, Member, Part, Pred, Says, in_order, signing_key, speaker_places, terms_of
from sayso.model.speakers import agent_key
from sayso.model.terms import (
    AGENT,
    EXP,
    PAIR,
    XOR,
    App,
    Bound,
    Name,
    Term,
    Var,
    app,
    distinct_subterms,
    fits,
    substitute,
    variables,
)
from sayso.model.theory import Theory
from sayso.reference.kernel import atoms_of_every_side
from sayso.reference.peels import layers
from sayso.reference.positions import is_transparent
from sayso.reference.power_links import PowerLinks
from sayso.reference.powers import Exponents, is_power, overlaps
from sayso.reference.stand_ins import stand_ins
from sayso.reference.sum_links import SumLinks
from sayso.reference.sums import is_sum, may_cancel


@dataclass
class Group:
    """Variables that might have to be equal, and the other terms that any of them meets."""

    members: list[Var]
    shapes: list[Term] = field(default_factory=list)


class Shapes:
    def __init__(self, theory: Theory, parts: Iterable[Part], most_layers: int = 1, *, misled: bool = False) -> None:
        """`misled` says that the intruder may have to argue from a false equality."""
        self._groups: dict[Var, Group] = {}
        self._linked: set[tuple[Term, Term]] = set()
        self._numbers = count()
        self._stated: list[tuple[Term, Term]] = []
        """Pairs to link, once all the powers are known."""
        self._misled = misled
        self._hidden: set[Var] = set()
        self._clashes: list[tuple[App, App]] = []
        """A term with a hidden variable, and one that it does not unify with but may equal in a false case."""
        terms = [term for part in parts for term in self._terms(part)]
        terms += layers(theory, most_layers)
        seen: set[Term] = set()
        written = list(distinct_subterms(terms, seen))
        keys = [key for term in written if isinstance(term, App) for key in self._open(theory, term)]
        by_function = defaultdict(list)
        written += distinct_subterms(keys, seen)
        self.sums = SumLinks(written)
        for term in written:
            # A pair on its own is split and built again, never matched whole.
            if isinstance(term, App) and term.fn not in (PAIR, XOR):
                by_function[term.fn].append(term)
        self.powers = PowerLinks(by_function.pop(EXP, []), _may_equal)
        alike = (pair for similar in by_function.values() for pair in combinations(similar, 2))
        for left, right in chain(self._stated, alike, self.powers.by_deduction(), self.sums.by_deduction()):
            self._link(left, right)
        for group in {id(group): group for group in self._groups.values()}.values() if self._clashes else ():
            others = [other for shape in group.shapes for other in stand_ins(shape, self._clashes, _may_equal)]
            group.shapes = list(dict.fromkeys(group.shapes + others))
        self._exponents = self.powers.called_for(lambda var: self.group(var).members[0])

    def exponents(self, var: Var) -> Exponents:
        """Those that the variable may have to hold, whatever its base."""
        return self._exponents.get(self.group(var).members[0], ())

    def group(self, var: Var) -> Group:
        if var not in self._groups:
            self._groups[var] = Group([var])
        return self._groups[var]

    def _unknown(self, like: Var | Bound) -> Var:
        return Var(f"{like.name}'{next(self._numbers)}", like.sort if isinstance(like, Var) else None)

    def _witness(self, var: Bound) -> Var:
        self._hidden.add(unknown := self._unknown(var))
        return unknown

    def _terms(self, part: Part) -> list[Term]:
        """Link what the part says is equal, and return its terms. Predicates and `says` are matched like terms."""
        if not isinstance(part, Formula):
            return [part]
        terms: list[Term] = []
        for atom in atoms_of_every_side(part, self._witness):
            match atom:
                case Eq(left, right):
                    self._stated.append((left, right))
                    terms += (left, right)
                case Member(term, members):
                    self._stated += ((term, name) for name in in_order(members))
                case Pred(name, args):
                    terms.append(App(f"{name}()", args))
                case Says(speaker):
                    own_key = app("pk", self._unknown(Bound("key")))
                    self._stated.append((speaker, own_key))
                    places = speaker_places(atom)
                    ways = [self._speakers(t) if i in places else [t] for i, t in enumerate(terms_of(atom))]
                    terms += (*(App("says()", way) for way in product(*ways)), signing_key(speaker), own_key)
        return terms

    def _speakers(self, speaker: Term) -> list[Term]:
        """The speaker and, if it might be the public key of an agent, that agent. A variable might be either."""
        agent = self._unknown(Var("speaker", AGENT))
        if isinstance(speaker, Bound) or not _may_equal(speaker, agent_key(agent)):
            return [speaker]
        self._stated += [(speaker, agent_key(agent)), (speaker, agent)]
        return [speaker, agent]

    def _open(self, theory: Theory, term: App) -> list[Term]:
        """Link the term to each rule that might take it apart, and return the terms that this brings in."""
        terms: list[Term] = []
        for rule in theory.rules:
            if term.fn not in (PAIR, XOR) and _may_equal(term, rule.major):
                apart = {var: self._unknown(var) for var in variables(rule.major)}
                self._stated.append((term, substitute(rule.major, apart)))
                terms += (substitute(inner, apart) for inner in (*rule.major.args, *rule.keys))
        return terms

    def _link(self, first: Term, second: Term) -> None:
        pairs = [(first, second)]
        while pairs:
            left, right = pair = pairs.pop()
            if left == right or pair in self._linked:
                continue
            self._linked.add(pair)
            if not _may_equal(left, right):
                pairs += self._clash(left, right) if self._misled else ()
            elif is_sum(left) or is_sum(right):
                pairs += self.sums.by_equation(left, right)
                for var, term in (pair, pair[::-1]):
                    pairs += self._join(var, term) if isinstance(var, Var) else ()
            elif isinstance(left, Var):
                pairs += self._join(left, right)
            elif isinstance(right, Var):
                pairs += self._join(right, left)
            elif is_power(left):
                pairs += self.powers.by_equation(left, right)
            elif isinstance(left, App) and isinstance(right, App):
                pairs += zip(left.args, right.args, strict=True)

    def _clash(self, left: Term, right: Term) -> list[tuple[Term, Term]]:
        """Note a false equality, unless it is absurd whatever is known, and return what `proj` and `trans` add."""
        if not (isinstance(left, App) and isinstance(right, App)):
            return []
        pairs: list[tuple[Term, Term]] = []
        for hiding, other in ((left, right), (right, left)):
            if not self._hidden.isdisjoint(variables(hiding)):
                if is_transparent(hiding) and (hiding.fn, len(hiding.args)) == (other.fn, len(other.args)):
                    pairs += zip(hiding.args, other.args, strict=True)
                if self._hidden.isdisjoint(variables(other)):
                    pairs += ((hiding, earlier) for earlier, shared in self._clashes if _may_equal(other, shared))
                    self._clashes.append((hiding, other))
        return pairs

    def _join(self, var: Var, term: Term) -> list[tuple[Term, Term]]:
        """Add the term to the variable's group, and return the pairs of shapes that now meet."""
        group = self.group(var)
        if is_power(term):
            self.powers.note(var, term)
        other = self.group(term) if isinstance(term, Var) else Group([], [term])
        if other is group or isinstance(term, Bound):
            return []
        new = [shape for shape in other.shapes if shape not in group.shapes]
        meeting = [(old, shape) for old in group.shapes for shape in new]
        group.members += other.members
        group.shapes += new
        self._groups.update(dict.fromkeys(other.members, group))
        return meeting


def _may_equal(left: Term, right: Term) -> bool:
    """False only if no values make them equal. A variable that is bound inside a `says` may be anything."""
    if is_sum(left) or is_sum(right):
        return may_cancel(left, right, _may_equal)
    if isinstance(left, App) and isinstance(right, App):
        if left.fn == right.fn == EXP:
            return any(overlaps(left, right, _may_equal))
        same_top = left.fn == right.fn and len(left.args) == len(right.args)
        return same_top and all(map(_may_equal, left.args, right.args))
    if isinstance(left, Bound) or isinstance(right, Bound):
        return True
    if isinstance(left, Var) and isinstance(right, Var):
        return True
    if isinstance(left, Var):
        return fits(right, left.sort)
    return fits(left, right.sort) if isinstance(right, Var) else isinstance(left, Name) and left == right
