"""Whether the comparisons of a case give an atom that is visibly false.

A role's variable stands for all its values, so an atom counts only if each of them makes it visibly false. A term that
holds a variable is not plain. A sorted variable is some name of its sort, and an unsorted one may be anything.
"""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from sayso.logic.classes import Edge, Group, Listing, Node, meet
from sayso.logic.explain import Explainer
from sayso.logic.knowledge import Knowledge
from sayso.logic.undoable import UndoableClasses
from sayso.model.formulas import Eq, Member
from sayso.model.proofs import Proof
from sayso.model.records import dataclass
from sayso.model.terms import App, Name, Term, Var, distinct_subterms, fits


@dataclass(frozen=True, slots=True)
class Falsehood:
    atom: Proof
    in_view: tuple[Term, ...] = ()
    """The terms that must be open to view."""


class CaseClasses(UndoableClasses):
    """Each step looks only at the classes that it changes."""

    def __init__(self, knowledge: Knowledge) -> None:
        super().__init__(knowledge.is_transparent)
        self._knowledge = knowledge
        self._plain: dict[Group, Term] = {}
        """A plain term that provably equals those of the class. It need not have a node."""
        self._sorted: dict[Group, Var] = {}
        self._growing += (self._plain, self._sorted)
        self._built: dict[Term, Term] = {}
        """One object for each plain term, since comparing two copies of one that doubles takes exponential time."""
        self._changed: list[Group] = []
        self._unequal: list[tuple[Term, Term]] = []

    def suppose(self, comparisons: Iterable[tuple[Eq | Member, Proof]]) -> Falsehood | None:
        """Add to a case that is not absurd. If that makes it absurd, say why."""
        self._changed, self._unequal = [], []
        self.add(comparisons)
        if not self._changed:
            return None
        explain = Explainer(self, self._knowledge)
        if self._unequal:
            return Falsehood(explain.equality(*self._unequal[0]))
        if self.clash is not None:
            return Falsehood(explain.equality(*self.clash), self.clash)
        groups = list(dict.fromkeys([group.nodes[0].group for group in self._changed]))
        for group in groups:
            if found := self._outside_lists(group, explain) or self._outside_sort(group, explain):
                return found
        layers = _cycle(groups)
        return Falsehood(explain.equality(layers[0], layers[-1]), tuple(layers[1:])) if layers else None

    def _in_sight(self, group: Group) -> tuple[Term | None, tuple[Term, ...]]:
        """A term of the class that is plain or else open to view, and what must be in view for that."""
        if group in self._plain or group.shape is None:
            return self._plain.get(group), ()
        return group.shape.term, (group.shape.term,)

    def _outside_lists(self, group: Group, explain: Explainer) -> Falsehood | None:
        if not group.narrowest:
            return None
        common = meet(group.narrowest)
        if not common:
            return Falsehood(explain.membership(group.narrowest[0].node.term, group.narrowest))
        term, in_view = self._in_sight(group)
        if term is not None and term not in common:
            return Falsehood(explain.membership(term, group.narrowest), in_view)
        var = self._sorted.get(group)
        if var is not None and not any(fits(name, var.sort) for name in common):
            return Falsehood(explain.membership(var, group.narrowest))
        return None

    def _outside_sort(self, group: Group, explain: Explainer) -> Falsehood | None:
        var, (term, in_view) = self._sorted.get(group), self._in_sight(group)
        if var is None or term is None or fits(term, var.sort):
            return None
        return Falsehood(explain.equality(var, term), in_view)

    def _create(self, term: Term) -> Node:
        node = super()._create(term)
        if node.args:
            self._spread([node])
        elif isinstance(term, Var) and term.sort is not None:
            self._sorted[node.group] = term
        elif all(isinstance(part, App | Name) for part in distinct_subterms([term], set())):
            self._plain[node.group] = term
        return node

    def _merge(self, edge: Edge, small: Group, large: Group) -> None:
        super()._merge(edge, small, large)
        self._changed.append(large)
        if small in self._sorted:
            self._sorted.setdefault(large, self._sorted[small])
        if small in self._plain:
            self._spread(self._equate(large, self._plain[small]))
        elif large in self._plain:
            self._spread(small.uses)

    def _confine(self, group: Group, listings: list[Listing]) -> None:
        super()._confine(group, listings)
        self._changed.append(group)

    def _spread(self, nodes: list[Node]) -> None:
        """By `cons`, a term equals a plain one once all its arguments do."""
        stack = nodes.copy()
        while stack:
            node = stack.pop()
            if isinstance(node.term, App) and all(arg.group in self._plain for arg in node.args):
                built = App(node.term.fn, tuple([self._plain[arg.group] for arg in node.args]))
                stack += self._equate(node.group, self._built.setdefault(built, built))

    def _equate(self, group: Group, plain: Term) -> list[Node]:
        """Note a plain term of the class, and return the terms to which that is news."""
        if group not in self._plain:
            self._plain[group] = plain
            self._changed.append(group)
            return group.uses
        if self._plain[group] != plain:
            self._unequal.append((self._plain[group], plain))
        return []


def _cycle(groups: list[Group]) -> list[Term]:
    """Terms at or below the classes, each an argument of the next, of which the first equals the last. Or none."""
    inside: dict[Group, list[Group]] = {}
    stack = groups.copy()
    while stack:
        group = stack.pop()
        if group not in inside and group.shape is not None and group.shape.args:
            inside[group] = [arg.group for arg in group.shape.args]
            stack += inside[group]
    try:
        if inside:
            TopologicalSorter(inside).prepare()
    except CycleError as error:
        ring = error.args[1]
        layers: list[Term] = [next(arg.term for arg in ring[1].shape.args if arg.group is ring[0])]
        for inner, outer in pairwise(ring):
            args = [layers[-1] if arg.group is inner else arg.term for arg in outer.shape.args]
            layers.append(App(outer.shape.term.fn, tuple(args)))
        return layers
    return []
