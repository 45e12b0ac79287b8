"""Classes of provably equal terms: the closure of known equalities and lists under `cons`, `proj` and `prom`.

A power, a sum or a term that cannot be composed is an unknown here, like an eigenvariable. Every merge leaves an edge
that says why it happened. The edges of a class form a tree, so the path between two of its terms never changes.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from typing import Literal

from sayso.model.formulas import Eq, Member
from sayso.model.proofs import Proof
from sayso.model.records import dataclass
from sayso.model.terms import App, Name, Term


class Node:
    __slots__ = ("args", "edge", "group", "term")

    def __init__(self, term: Term, args: tuple[Node, ...]) -> None:
        self.term = term
        self.args = args
        """Empty unless the term is transparent."""
        self.group = Group(self)
        self.edge: Edge | None = None
        """Leads towards the root of the class's tree."""


@dataclass(frozen=True, slots=True, eq=False)
class Listing:
    """An assumption that a term is in a list."""

    node: Node
    members: frozenset[Name]
    proof: Proof


class Group:
    """One class."""

    __slots__ = ("listings", "narrowest", "nodes", "shape", "uses")

    def __init__(self, node: Node) -> None:
        self.nodes = [node]
        self.uses: list[Node] = []
        """The transparent terms that have an argument in this class."""
        self.shape: Node | None = None
        """A name or a transparent term of the class."""
        self.listings: dict[frozenset[Name], Listing] = {}
        self.narrowest: tuple[Listing, ...] = ()
        """A few listings that have the same intersection as all of them."""


@dataclass(slots=True, eq=False)
class Edge:
    """Why `left = right`."""

    rule: Literal["ax", "cons", "proj", "prom"]
    left: Node
    right: Node
    needs: tuple[tuple[Node, Node], ...] = ()
    """The equalities that it rests on. Older edges prove them."""
    assumption: Proof | None = None
    listings: tuple[Listing, ...] = ()

    def other(self, end: Node) -> Node:
        return self.right if end is self.left else self.left


def narrowing(listings: Iterable[Listing]) -> tuple[Listing, ...]:
    """Those listings that make the intersection of the ones before them smaller, shortest lists first."""
    kept: list[Listing] = []
    common: frozenset[Name] = frozenset()
    for listing in sorted(listings, key=lambda listing: len(listing.members)):
        if not kept or not common <= listing.members:
            common = common & listing.members if kept else listing.members
            kept.append(listing)
    return tuple(kept)


def meet(listings: tuple[Listing, ...]) -> frozenset[Name]:
    """The intersection of one or more lists."""
    return listings[0].members.intersection(*[listing.members for listing in listings[1:]])


class Classes:
    def __init__(self, comparisons: Iterable[tuple[Eq | Member, Proof]], is_transparent: Callable[[App], bool]) -> None:
        self.nodes: dict[Term, Node] = {}
        self.ages: dict[Edge, int] = {}
        self.clash: tuple[Term, Term] | None = None
        """Two terms of one class that no values can make equal."""
        self._is_transparent = is_transparent
        self._signatures: dict[tuple[str, tuple[Group, ...]], Node] = {}
        self._pending: deque[Edge] = deque()
        self.add(comparisons)

    def add(self, comparisons: Iterable[tuple[Eq | Member, Proof]]) -> None:
        for atom, proof in comparisons:
            if isinstance(atom, Eq):
                self._pending.append(Edge("ax", self._intern(atom.left), self._intern(atom.right), assumption=proof))
            else:
                node = self._intern(atom.term)
                self._confine(node.group, [Listing(node, atom.members, proof)])
        self._settle()

    def node(self, term: Term) -> Node:
        """The node of a derivable term. A new term may join a class, but never unites or replaces old ones."""
        node = self._intern(term)
        self._settle()
        return node

    def group(self, term: Term) -> Group:
        return self.node(term).group

    def groups(self) -> list[Group]:
        return list(dict.fromkeys(node.group for node in self.nodes.values()))

    def shape(self, term: Term) -> Term | None:
        """A name or a transparent term that provably equals the term."""
        shape = self.group(term).shape
        return None if shape is None else shape.term

    def _intern(self, term: Term) -> Node:
        return self.nodes.get(term) or self._create(term)

    def _create(self, term: Term) -> Node:
        if not (isinstance(term, App) and self._is_transparent(term)):
            node = self.nodes[term] = Node(term, ())
            node.group.shape = node if isinstance(term, Name) else None
            return node
        args = tuple([self.nodes.get(arg) or self._create(arg) for arg in term.args])
        node = self.nodes[term] = Node(term, args)
        node.group.shape = node
        for arg in args:
            arg.group.uses.append(node)
        if args:
            self._file(node)
        return node

    def _file(self, node: Node) -> None:
        """Record a transparent term under the classes of its arguments, and join it to one that is there already."""
        assert isinstance(node.term, App)
        twin = self._signatures.setdefault((node.term.fn, tuple([arg.group for arg in node.args])), node)
        if twin.group is not node.group:
            self._pending.append(Edge("cons", node, twin, tuple(zip(node.args, twin.args, strict=True))))

    def _settle(self) -> None:
        while self._pending:
            edge = self._pending.popleft()
            left, right = edge.left.group, edge.right.group
            if left is not right:
                # On a tie the left class moves, which is where a new term stands.
                small, large = (left, right) if len(left.nodes) <= len(right.nodes) else (right, left)
                self._merge(edge, small, large)

    def _merge(self, edge: Edge, small: Group, large: Group) -> None:
        """The smaller class moves into the larger."""
        self.ages[edge] = len(self.ages)
        _hang(edge.left if edge.left.group is small else edge.right, edge)
        for node in small.nodes:
            node.group = large
        large.nodes += small.nodes
        if small.shape is not None and large.shape is not None:
            self._project(small.shape, large.shape)
        large.shape = large.shape or small.shape
        if small.listings:
            self._confine(large, list(small.listings.values()))
        for use in small.uses:
            self._file(use)
        large.uses += small.uses

    def _project(self, left: Node, right: Node) -> None:
        if isinstance(left.term, App) and isinstance(right.term, App) and left.term.fn == right.term.fn:
            for a, b in zip(left.args, right.args, strict=True):
                if a.group is not b.group:
                    self._pending.append(Edge("proj", a, b, ((left, right),)))
        elif self.clash is None:
            self.clash = (left.term, right.term)

    def _confine(self, group: Group, listings: list[Listing]) -> None:
        new = [listing for listing in listings if group.listings.setdefault(listing.members, listing) is listing]
        if not new:
            return
        group.narrowest = support = narrowing([*group.narrowest, *new])
        common = meet(support)
        if len(common) == 1:
            anchor = support[0].node
            needs = tuple([(listing.node, anchor) for listing in support])
            self._pending.append(Edge("prom", anchor, self._intern(next(iter(common))), needs, listings=support))


def _hang(node: Node, edge: Edge) -> None:
    """Make the node the root of its tree, and hang that tree on the edge."""
    while node.edge is not None:
        node.edge, edge = edge, node.edge
        node = edge.other(node)
    node.edge = edge
