"""Makes nodes, and translates between them and the model's terms."""

from __future__ import annotations

from typing import final

from sayso.model.terms import AGENT, DISHONEST, PAIR, App, Name, Term, variables
from sayso.model.theory import BUILT_IN_KNOWLEDGE, Theory
from sayso.search.privacy.terms.nodes import APP, CHOICE, ENTRY, HONEST, INPUT, LEAF, NAME, SLOT, Node, Symbol


@final
class Store:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.symbols: dict[str, Symbol] = {}
        self.names: dict[Name, Node] = {}
        self.leaves: dict[tuple[int, int, str, int], Node] = {}
        self.terms: dict[Node, Term] = {}
        self.slots = 0
        self.group = self.symbol("#group")
        """Holds any number of terms, so that they can be matched at once."""
        self.pair = self.symbol(PAIR)
        self.pk = self.symbol("pk")
        self.sk = self.symbol("sk")
        for key in BUILT_IN_KNOWLEDGE:
            slots: dict[Term, Node] = {v: self.slot(n, v.sort or AGENT) for n, v in enumerate(variables(key))}
            pattern = self.node(key, slots)
            pattern.symbol.keys.append(pattern)

    def symbol(self, name: str) -> Symbol:
        if name not in self.symbols:
            self.symbols[name] = Symbol(name, self.theory.is_public(name))
        return self.symbols[name]

    def slot(self, number: int, sort: str = "") -> Node:
        return self._leaf(SLOT, number, sort, 0)

    def new_slot(self, sort: str) -> Node:
        """One that no role has used yet."""
        self.slots += 1
        return self.slot(self.slots, sort)

    def input(self, number: int, horizon: int) -> Node:
        return self._leaf(INPUT, number, "", horizon)

    def choice(self, number: int, sort: str) -> Node:
        return self._leaf(CHOICE, number, sort, 0)

    def entry(self, number: int, epoch: int) -> Node:
        return self._leaf(ENTRY, number, "", epoch)

    def own(self, number: int, sort: str = "") -> Node:
        """A name of the intruder's, or an unnamed agent. It is the one that the variable with this number acts as."""
        return self._leaf(NAME, number, HONEST if sort == AGENT else sort, 0)

    def unknown(self, number: int) -> Node:
        """A name that is no term of any run and has no recipe."""
        return self._leaf(NAME, number, "", -1)

    def agent_key(self, agent: Node) -> Node:
        return self.pk.apply((self.sk.apply((agent,)),))

    def _leaf(self, kind: int, number: int, sort: str, time: int) -> Node:
        node = self.leaves.get((kind, number, sort, time))
        if node is None:
            node = self.leaves[kind, number, sort, time] = Node(kind, LEAF, ())
            node.number, node.sort = number, sort
            node.public = kind == CHOICE or (kind == NAME and time == 0)
            if kind == ENTRY:
                node.horizon, node.epoch = number + 1, time
            elif kind >= INPUT:
                node.horizon, node.mask = time, 1 << number
        return node

    def node(self, term: Term, values: dict[Term, Node]) -> Node:
        """The term, with these values for whatever in it is neither a name nor a function."""
        if isinstance(term, App):
            return self.symbol(term.fn).apply(tuple([self.node(arg, values) for arg in term.args]))
        if not isinstance(term, Name):
            return values[term]
        if term not in self.names:
            node = self.names[term] = Node(NAME, LEAF, ())
            node.name, node.public, node.sort = term, term.is_public, term.sort or ""
            if term.sort == AGENT:
                node.sort = DISHONEST if term.origin == "dishonest" else HONEST
        return self.names[term]

    def term(self, node: Node) -> Term:
        """The ground term in which each variable is a new name."""
        found = self.terms.get(node)
        if found is None:
            if node.kind == APP:
                found = App(node.symbol.name, tuple([self.term(arg) for arg in node.args]))
            else:
                found = node.name or _new_name(node)
            self.terms[node] = found
        return found


def _new_name(node: Node) -> Name:
    index = 2 * node.number + 1 if node.number >= 0 else -2 * node.number
    if node.sort in (AGENT, HONEST, DISHONEST):
        return Name("", AGENT, "dishonest" if node.sort == DISHONEST else "public", index)
    return Name("", node.sort or None, "intruder", index)
