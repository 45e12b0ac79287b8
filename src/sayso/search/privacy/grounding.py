"""Turns a state into a trace: each variable gets a name of its own."""

from __future__ import annotations

from itertools import count
from typing import final

from sayso.model.protocol import Model
from sayso.model.skeletons import filled
from sayso.model.terms import AGENT, App, Name, Term
from sayso.model.traces import Handed, Player, Sent, Trace
from sayso.search.grounding import DISHONEST_NAMES, HONEST_NAMES
from sayso.search.privacy.space import Space
from sayso.search.privacy.states import NOBODY, Possibility, State


def ground(space: Space, state: State, lead: Possibility) -> Trace:
    namer = Namer(space.model)
    messages = [[namer.term(space.store.term(n)) for n in lead.frame.value(move.recipes).args] for move in state.moves]
    agents = [agent for agent in messages[0] if isinstance(agent, Name)]
    cast: list[Player] = []
    for role in state.cast:
        program = space.programs.roles[role]
        cast.append(Player(program.name, tuple(agents[: len(program.params)])))
        agents = agents[len(program.params) :]
    moves: list[Sent | Handed] = []
    for move, terms in zip(state.moves[1:], messages[1:], strict=True):
        starts = move.shape.starts
        message = tuple([filled(part, terms[starts[n] : starts[n + 1]]) for n, part in enumerate(move.shape.skeletons)])
        if move.receives:
            moves.append(Handed(move.session, message, move.refused))
        else:
            moves.append(Sent(None if move.session == NOBODY else move.session, message))
    return Trace(lead.world, tuple(cast), tuple(moves))


@final
class Namer:
    """Gives a text to each name that the search made up."""

    def __init__(self, model: Model) -> None:
        self.used = {name.text for name in model.names}
        self.terms: dict[Term, Term] = {}
        self.made = 0

    def term(self, term: Term) -> Term:
        if term not in self.terms:
            if isinstance(term, App):
                self.terms[term] = App(term.fn, tuple([self.term(arg) for arg in term.args]))
            else:
                self.terms[term] = self._name(term) if isinstance(term, Name) and not term.text else term
        return self.terms[term]

    def _name(self, name: Name) -> Name:
        if name.sort != AGENT:
            self.made += 1
            return Name(f"own_{name.sort or 'value'}", name.sort, "intruder", self.made)
        stock = DISHONEST_NAMES if name.origin == "dishonest" else HONEST_NAMES
        for number in count(1):
            for text in stock if number == 1 else [f"{stem}{number}" for stem in stock]:
                if text not in self.used:
                    self.used.add(text)
                    return Name(text, AGENT, name.origin, 1)
        raise AssertionError("the names do not run out")
