"""Proofs of equalities and memberships, read off the edges of the classes."""

from __future__ import annotations

from sayso.logic.classes import Classes, Edge, Listing, Node, meet
from sayso.logic.knowledge import Knowledge
from sayso.model.formulas import Eq, Member
from sayso.model.proofs import Proof
from sayso.model.terms import Term


class Explainer:
    """Its proofs are valid but not yet normal."""

    def __init__(self, classes: Classes, knowledge: Knowledge) -> None:
        self._classes = classes
        self._knowledge = knowledge
        self._proofs: dict[Edge, Proof] = {}

    def equality(self, left: Term, right: Term) -> Proof:
        """A proof that two terms of one class are equal."""
        start, end = self._classes.node(left), self._classes.node(right)
        # Edges rest on edges to any depth, so they are gathered first and then proved from the oldest on.
        wanted: set[Edge] = set()
        pairs = [(start, end)]
        while pairs:
            for edge in _path(*pairs.pop()):
                if edge not in wanted and edge not in self._proofs:
                    wanted.add(edge)
                    pairs += edge.needs
        for edge in sorted(wanted, key=self._classes.ages.__getitem__):
            self._proofs[edge] = self._prove(edge)
        return self._chain(start, end)

    def membership(self, term: Term, listings: tuple[Listing, ...]) -> Proof:
        """A proof that the term is in the intersection of some lists of its class."""
        return _intersect(term, listings, [self.equality(listing.node.term, term) for listing in listings])

    def _chain(self, start: Node, end: Node) -> Proof:
        if start is end:
            return Proof("eq", Eq(start.term, start.term), self._knowledge.proofs([start.term]))
        links = []
        node = start
        for edge in _path(start, end):
            link, following = self._proofs[edge], edge.other(node)
            links.append(link if node is edge.left else Proof("sym", Eq(node.term, following.term), (link,)))
            node = following
        return links[0] if len(links) == 1 else Proof("trans", Eq(start.term, end.term), tuple(links))

    def _prove(self, edge: Edge) -> Proof:
        if edge.assumption is not None:
            return edge.assumption
        premises = [self._chain(*pair) for pair in edge.needs]
        if edge.rule == "proj":
            premises += self._knowledge.proofs([arg.term for side in edge.needs[0] for arg in side.args])
        elif edge.rule == "prom":
            premises = [_intersect(edge.left.term, edge.listings, premises)]
        return Proof(edge.rule, Eq(edge.left.term, edge.right.term), tuple(premises))


def _intersect(term: Term, listings: tuple[Listing, ...], equalities: list[Proof]) -> Proof:
    moved = [
        listing.proof
        if listing.node.term == term
        else Proof("subst", Member(term, listing.members), (listing.proof, equality))
        for listing, equality in zip(listings, equalities, strict=True)
    ]
    return moved[0] if len(moved) == 1 else Proof("int", Member(term, meet(listings)), tuple(moved))


def _path(start: Node, end: Node) -> list[Edge]:
    """The edges between two nodes of one tree. Both climb in turn, so the cost is that of the path alone."""
    tips = [start, end]
    climbed: tuple[list[Edge], list[Edge]] = ([], [])
    heights = ({start: 0}, {end: 0})
    side = 0
    while tips[side] not in heights[1 - side]:
        side = 1 - side
        edge = tips[side].edge
        if edge is not None:
            tips[side] = edge.other(tips[side])
            climbed[side].append(edge)
            heights[side][tips[side]] = len(climbed[side])
        else:
            assert tips[1 - side].edge is not None or tips[0] is tips[1], "the nodes are in different classes"
    top = tips[side]
    return climbed[0][: heights[0][top]] + climbed[1][: heights[1][top]][::-1]
