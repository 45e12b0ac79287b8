"""Plays each protocol once among honest agents, to say why a run cannot finish.

Each receive gets the message with its label. A receive labelled with `!` may be meant for the intruder or a helper,
so a message that does not fit it is passed over, and what it would have bound is unknown from then on.
"""

from __future__ import annotations

from itertools import groupby

from sayso.model.formulas import Eq, terms_of
from sayso.model.protocol import Assert, Claim, Recv, Secret, Send, Step, Transaction
from sayso.model.records import dataclass, field
from sayso.model.terms import AGENT, App, Name, Term, Var, subterms
from sayso.model.theory import Theory
from sayso.syntax.spdl.causes import Clash, explain_clash, false_equation, report_deadlock, report_unsent
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.fitting import first_clash, value_of
from sayso.syntax.spdl.links import Links, Place, is_loose
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.transcript import UNKNOWN, Transcript


@dataclass
class _Player:
    role: int
    draft: Draft
    values: dict[Var, Term]
    step: int = 0
    failed: bool = False
    unsent: set[Term] = field(default_factory=set)
    """Its fresh values that it has not sent in any form."""

    def value(self, term: Term) -> Term:
        return value_of(term, self.values)

    @property
    def active(self) -> bool:
        return not self.failed and self.step < len(self.draft.steps)


def rehearse(drafts: list[Draft], links: Links, theory: Theory, notes: Notes) -> list[Transcript]:
    protocols = groupby(enumerate(drafts), lambda entry: entry[1].protocol.name)
    return [_Rehearsal([_player(*role) for role in roles], links, theory, notes).play() for _, roles in protocols]


def _player(role: int, draft: Draft) -> _Player:
    fresh: dict[Var, Term] = {var: Name(var.name, var.sort, "fresh", role) for var in draft.fresh}
    agents: dict[Var, Term] = {var: Name(var.name, AGENT) for var in draft.params}
    return _Player(role, draft, agents | fresh, unsent=set(fresh.values()))


class _Rehearsal:
    def __init__(self, players: list[_Player], links: Links, theory: Theory, notes: Notes) -> None:
        self._players = {player.role: player for player in players}
        self._links = links
        self._theory = theory
        self._notes = notes
        self._sent: dict[Place, Term] = {}
        self._waiting: dict[Place, _Player] = {}
        """By the send that each waits for."""
        self._transcript = Transcript()

    def play(self) -> Transcript:
        ready = list(reversed(self._players.values()))
        while ready or self._give_up_waiting(ready):
            player = ready.pop()
            while player.active:
                place = (player.role, player.step)
                send = self._links.send_of.get(place)
                if send is not None and send not in self._sent:
                    self._waiting[send] = player
                    break
                self._take(player, player.draft.steps[player.step], None if send is None else self._sent[send])
                self._transcript.order.append((place, send))
                player.step += 1
                if place in self._waiting:
                    ready.append(self._waiting.pop(place))
        self._find_deadlock()
        return self._transcript

    def _give_up_waiting(self, ready: list[_Player]) -> bool:
        """Let one role that waits for a `!` message go on without it."""
        for send, player in self._waiting.items():
            if is_loose(player.draft.labels[player.step]):
                self._sent[send] = UNKNOWN
                ready.append(self._waiting.pop(send))
                return True
        return False

    def _take(self, player: _Player, step: Step, incoming: Term | None) -> None:
        match step:
            case Send((part,)):
                message = self._sent[player.role, player.step] = player.value(next(terms_of(part)))
                self._transcript.sent[player.role, player.step] = message
                pieces = set(subterms(message))
                player.unsent = set() if UNKNOWN in pieces else player.unsent - pieces
            case Claim(_, Secret(Name() | Var() | App() as secret)):
                self._transcript.secrets[player.role, player.step] = player.value(secret)
            case Recv((part,)):
                self._receive(player, step, next(terms_of(part)), incoming or UNKNOWN)
            case Transaction((Assert(Eq(pattern, term)), *_)):
                value = player.value(term)
                if cause := false_equation([player.value(pattern), value], self._theory):
                    self._notes.warn(step.span, f"in the `match` on line {step.span.line}, {cause.message}", cause.hint)
                self._fit(player, step, pattern, value, quietly=cause is not None)

    def _receive(self, player: _Player, step: Step, pattern: Term, message: Term) -> None:
        unsent = next((part for part in subterms(player.value(pattern)) if part in player.unsent), None)
        if isinstance(unsent, Name):
            player.failed = True
            report_unsent(unsent, player.draft, [p.draft for p in self._players.values()], step.span, self._notes)
        elif not is_loose(player.draft.labels[player.step]):
            self._fit(player, step, pattern, message)
        elif first_clash(pattern, message, values := dict(player.values)) is None:
            player.values = values

    def _fit(self, player: _Player, step: Step, pattern: Term, term: Term, *, quietly: bool = False) -> None:
        found = first_clash(pattern, term, player.values)
        if found is not None:
            player.failed = True
            if not quietly:
                explain_clash(
                    Clash(player.draft, step, *found, [player.value(pattern), term]), self._theory, self._notes
                )

    def _find_deadlock(self) -> None:
        awaited = {player.role: send[0] for send, player in self._waiting.items()}
        while awaited:
            path = [next(iter(awaited))]
            while path[-1] in awaited:
                path.append(awaited.pop(path[-1]))
            if (first := path.index(path[-1])) < len(path) - 1:
                players = [self._players[role] for role in path[first:-1]]
                report_deadlock([(player.draft, player.step) for player in players], self._notes)
