"""Traces for the tests of privacy, from a script of who moves and what the intruder hands over."""

from support.scripted import model_of

from sayso.checker import check_attack
from sayso.checker.following import Follower
from sayso.checker.frames import Frame
from sayso.logic.contrast import prove_contrast
from sayso.logic.prove import UnprovableError
from sayso.model.terms import AGENT, Name
from sayso.model.traces import Handed, Player, Sent, Trace

ANN = Name("ann", AGENT, "public", 1)
EVE = Name("eve", AGENT, "dishonest", 1)
OWN = Name("own", None, "intruder", 1)


def private(text):
    return model_of(f"privacy same\n{text}")


def play(model, roles, *script, world=0):
    """A bare trace. A move is a session that sends, None for anyone, or (session, function from frame to message).

    Where several runs are possible it takes the first. Parameters that are not declared agents are `ANN`.
    """
    params = {role.name: role.params for role in model.roles}
    cast = tuple(Player(name, tuple(p if isinstance(p, Name) else ANN for p in params[name])) for name in roles)
    follower = Follower(model, world, cast)
    state, moves = follower.start, []
    for move in script:
        states = follower.later([state])
        if isinstance(move, tuple):
            session, make = move
            message = tuple(make(Frame(follower.world, tuple(each.message for each in moves))))
            state = next(after for before in states for after in follower.receives(before, session, message))
            moves.append(Handed(session, message, state.sessions[session].stopped))
        else:
            message, state = next(way for before in states for way in follower.sends(before, move))
            moves.append(Sent(move, message))
    return Trace(world, cast, tuple(moves))


def hand(session, *parts):
    return session, lambda _: parts


def forward(session, move):
    return session, lambda frame: frame.messages[move]


def attack_by(model, trace):
    """The checked attack, or None if the other world has a run that looks alike."""
    try:
        attack = prove_contrast(model, trace, "core")
    except UnprovableError as error:
        assert "no test tells apart" in str(error)
        return None
    check_attack(model, attack, bound=len(trace.cast))
    return attack
