"""Of the orders in which independent blocks can come, only the least is searched.

A block is free if it is receives and then sends of one session, and nothing depends on when they happen. It can be
moved to any earlier point at which the intruder had its recipes, and an attack stays one. The order looks at roles and
recipes, and at nothing that tells two sessions of one role apart, so it agrees with renumbering them.
"""

from __future__ import annotations

from typing import Final

from sayso.search.privacy.roles.positions import SEND
from sayso.search.privacy.states import Move, State
from sayso.search.privacy.terms.nodes import APP, ENTRY, INPUT, Node

_LESS: Final = -1
_EQUAL: Final = 0
_OTHER: Final = 1
"""Greater, or not settled while a variable is open."""


def is_out_of_order(state: State) -> bool:
    moves = state.moves
    for end in range(2, len(moves)):
        send = moves[end]
        if send.at.kind != SEND or not (send.at.early and send.at.late):
            continue
        first, horizon, asserts = end, 0, False
        while _waits(moves[first - 1], send.session):
            first -= 1
            horizon = max(horizon, moves[first].recipes.horizon)
            asserts = asserts or moves[first].shape.asserts
        if first == end or asserts:
            continue
        for index in range(first - 1, 0, -1):
            move = moves[index]
            if move.session == send.session or move.known < horizon:
                break
            starts_block = _waits(move, move.session) and not _waits(moves[index - 1], move.session)
            if starts_block and _is_less(state, moves[first], move):
                return True
    return False


def _waits(move: Move, session: int) -> bool:
    """Whether it is a receive that a lead puts just before the session's next step."""
    return move.receives and move.session == session and move.at.early and not move.refused


def _is_less(state: State, one: Move, other: Move) -> bool:
    if state.cast[one.session] != state.cast[other.session]:
        return state.cast[one.session] < state.cast[other.session]
    if one.at.moves != other.at.moves:
        return one.at.moves < other.at.moves
    return one.shape is other.shape and _compare(one.recipes, other.recipes) == _LESS


def _compare(one: Node, other: Node) -> int:
    if one is other:
        return _EQUAL
    if one.kind >= INPUT or other.kind >= INPUT:
        return _OTHER
    if one.kind != APP or one.symbol is not other.symbol:
        first, second = _rank(one), _rank(other)
        return _LESS if first < second else _EQUAL if first == second else _OTHER
    for index in range(len(one.args)):
        result = _compare(one.args[index], other.args[index])
        if result != _EQUAL:
            return result
    return _EQUAL


def _rank(recipe: Node) -> tuple[int, int, str]:
    if recipe.kind == APP:
        return 3, 0, recipe.symbol.name
    if recipe.kind == ENTRY:
        return 2, recipe.epoch, ""
    return (0, 0, "") if recipe.name is None else (1, 0, recipe.name.text)
