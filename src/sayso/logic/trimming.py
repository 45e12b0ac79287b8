"""Ways to make the values of a run smaller that zapping does not find. Each may or may not leave an attack."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sayso.model.records import dataclass, replace
from sayso.model.runs import Lose, Run
from sayso.model.terms import EXP, XOR, ZERO, App, Name, Term, distinct_subterms, make, match, power
from sayso.model.theory import Theory


@dataclass(frozen=True, slots=True)
class Trim:
    term: Term
    instead: Term | None = None
    """What takes the term's place everywhere. Without it the term is dropped, as an exponent or a factor of `fn`."""
    fn: str | None = None

    def apply(self, run: Run) -> Run:
        new: dict[Term, Term] = {}
        for term in distinct_subterms(run_values(run), set()):
            if self.instead is not None and term == self.term:
                new[term] = self.instead
            elif not isinstance(term, App):
                new[term] = term
            elif term.fn == self.fn == EXP:
                new[term] = power(new[term.args[0]], [new[other] for other in term.args[1:] if other != self.term])
            else:
                new[term] = make(term.fn, [new[arg] for arg in term.args if (arg, term.fn) != (self.term, self.fn)])
        return changed_run(run, new.__getitem__)


def trims(theory: Theory, run: Run) -> Iterator[Trim]:
    """Drop an exponent or a factor that holds no secret, so may be the intruder's, or a layer that a rule can peel."""
    terms = list(distinct_subterms(run_values(run), set()))
    own: set[Term] = set()
    for term in terms:
        if own.issuperset(term.args) if isinstance(term, App) else isinstance(term, Name) and term.is_public:
            own.add(term)
    for term in terms:
        if isinstance(term, App) and term.fn == EXP:
            yield from (Trim(exponent, fn=EXP) for exponent in term.args[1:] if exponent in own)
        elif isinstance(term, App) and term.fn == XOR:
            for factor in filter(own.__contains__, term.args):
                yield from (Trim(factor, fn=XOR), Trim(factor, ZERO))
        for peel in theory.peels:
            if match(_at(peel.major, peel.kept[: peel.depth]), term, {}):
                yield Trim(term, _at(term, peel.kept[peel.depth :]))


def _at(term: Term, place: tuple[int, ...]) -> Term:
    for index in place:
        assert isinstance(term, App)
        term = term.args[index]
    return term


def run_values(run: Run) -> list[Term]:
    """What the sessions hold, and what they lose."""
    lost = [move.term for move in run.moves if isinstance(move, Lose)]
    return [*(value for session in run.sessions for value in session.values.values()), *lost]


def changed_run(run: Run, change: Callable[[Term], Term]) -> Run:
    """The run with the change made to each of its `run_values`."""
    sessions = [replace(s, values={var: change(value) for var, value in s.values.items()}) for s in run.sessions]
    moves = [replace(move, term=change(move.term)) if isinstance(move, Lose) else move for move in run.moves]
    return replace(run, sessions=tuple(sessions), moves=tuple(moves))
