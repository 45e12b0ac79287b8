"""The needs that waited for a variable, once nothing else is open. The earliest goes first, as it may bind the rest."""

from __future__ import annotations

from typing import Final, final

from sayso.search.algebra.anchors import Anchors, IntoBase
from sayso.search.algebra.peeling import Peeling
from sayso.search.algebra.powers import Power
from sayso.search.algebra.sums import Span, Summand
from sayso.search.state.cells import Cell, factors, summed, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import GiveUp, Need, Option, Pattern
from sayso.search.terms.positions import Position
from sayso.search.terms.taking import Chain

_MOST_NEEDS: Final = 3000
_TOO_LONG: Final = f"one branch of the search for sums and layers took more than {_MOST_NEEDS} steps"
_GUESSED: Final = "a role gives away a variable that its messages do not determine, such as one of two in a sum"


def leftovers(pattern: Pattern, anchors: Anchors) -> list[Option] | None:
    """None if no such need is left."""
    waiting = [need for need in pattern.needs if not need.done]
    ready: list[Need] = [n for n in waiting if isinstance(n, Peeling) or (isinstance(n, Span) and n.pending is None)]
    if ready and len(pattern.needs) > _MOST_NEEDS:
        return [GiveUp(_TOO_LONG)]
    if not ready and (options := anchors.options()) is not None:
        return options
    ready = ready or [need for need in waiting if isinstance(need, Chain | Span)]
    for need in reversed(ready):  # The newest first, so that a change of variable is followed up before it is undone.
        if not any(pattern.order.precedes(_deadline(other), _start(need)) for other in ready):
            if isinstance(need, Chain):
                return _stuck(pattern, need, anchors)
            assert isinstance(need, Span | Peeling)
            return need.last_options(pattern)
    return None


def _deadline(need: Need) -> Node:
    if isinstance(need, Chain):
        return need.target.moment
    if isinstance(need, Peeling):
        return need.seeker.moment
    assert isinstance(need, Span)
    return need.moment


def _start(need: Need) -> Node:
    assert isinstance(need, Chain | Span | Peeling)
    return need.send or _deadline(need)


def _stuck(pattern: Pattern, chain: Chain, anchors: Anchors) -> list[Option]:
    """All that comes before the send is settled, so the variable is as it first came in with a receive.

    There the intruder knew it, or made it from its anchor with known exponents, or it cancelled out.
    """
    variable, vocabulary = value(chain.holder), pattern.vocabulary
    if chain.beside is not None:
        terms = factors(summed([variable, chain.beside], vocabulary.zero))
        if variable not in terms:
            return [Redirect(chain, summed(terms, vocabulary.zero))]
    for anchor in anchors.anchors(variable):
        # As a factor the variable is itself what is sought, whatever its exponents.
        return [IntoBase(chain, anchor)] if chain.beside is None else [IntoBase(chain, anchor), AsFactor(chain)]
    if not vocabulary.theory.has_sums or any(value(known.term) is variable for known in pattern.known):
        return []
    return [GiveUp(_GUESSED)] if isinstance(chain.target, Summand) else [Guess(chain), GiveUp(_GUESSED)]


@final
class Redirect(Option):
    """The variable cancels out of its sum, so look in what is left of that."""

    def __init__(self, chain: Chain, whole: Cell) -> None:
        self.chain = chain
        self.whole = whole

    def apply(self, pattern: Pattern) -> bool:
        pattern.finish(self.chain)
        pattern.needs.append(Chain(self.chain.target, self.whole, self.chain.send, None))
        return True


@final
class AsFactor(Option):
    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    def apply(self, pattern: Pattern) -> bool:
        chain, position = self.chain, Position(self.chain.holder)
        position.residue = chain.beside
        pattern.finish(chain)
        return not isinstance(chain.target, Power) and chain.target.arrive(pattern, position, chain.send, True)


@final
class Guess(Option):
    """Any value fits the variable, so let it be what is sought. Only SPDL and losses can give one away like this."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    def apply(self, pattern: Pattern) -> bool:
        chain, zero = self.chain, pattern.vocabulary.zero
        pattern.finish(chain)
        return pattern.bindings.unify(summed([chain.holder, chain.beside or zero], zero), chain.target.term)
