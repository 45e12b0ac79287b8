"""Whether a run that can happen breaks, or gets to, its goal."""

from __future__ import annotations

from itertools import product

from sayso.checker.proofs import check_proof
from sayso.checker.rejection import Rejection, place, require
from sayso.checker.replay import Replay, is_honest
from sayso.model.formulas import Logic, Part
from sayso.model.proofs import Proof
from sayso.model.protocol import (
    Agreement,
    Claim,
    Event,
    Goal,
    Link,
    Model,
    Partners,
    Property,
    Recv,
    Require,
    Secret,
    Send,
    Unreachable,
)
from sayso.model.runs import Attack, Run


def check_attack(model: Model, attack: Attack, bound: int | None = None) -> None:
    """Raise `Rejection` unless the run can happen, has at most `bound` sessions, and breaks its goal."""
    require(bound is None or attack.sessions <= bound, f"it has {attack.sessions} sessions, and the bound is {bound}")
    world = _world(model, attack.run)
    goal = _goal(world, attack.goal)
    replay = Replay(world, attack.run, attack.logic, goal.losses)
    with place(f"goal {goal.label}"):
        if goal.privacy:
            from sayso.checker.privacy import check_privacy

            check_privacy(model, attack, replay)
            return
        require(attack.trace is None and not attack.tests, "only a privacy goal takes a trace and tests")
        if goal.secret is not None:
            require(attack.run.judged is None, "it is judged for no session")
            _check_leak(replay, goal.secret, attack.proof)
            return
        session, step, asks = _judged_claim(replay, goal.label)
        if not isinstance(asks, Secret) or asks.so_far:
            require(replay.times[session, step] == len(attack.run.moves) - 1, "the run must end with the claim")
        if isinstance(asks, Secret):
            _check_leak(replay, replay.value(session, asks.part), attack.proof)
        else:
            require(attack.proof is None, "only a secret takes a proof")
            _check_broken(replay, goal.label, session, asks)


def check_reach(model: Model, label: str, run: Run, logic: Logic) -> None:
    """Raise `Rejection` unless the run can happen and its judged session gets to the goal."""
    world = _world(model, run)
    goal = _goal(world, label)
    replay = Replay(world, run, logic, goal.losses)
    if goal.secret is None:
        with place(f"goal {label}"):
            _judged_claim(replay, label)


def _world(model: Model, run: Run) -> Model:
    require(run.world in (0, 1), "there is no such world")
    return model.world(run.world)


def _goal(model: Model, label: str) -> Goal:
    require(any(goal.label == label for goal in model.goals), f"the model has no goal {label}")
    return model.goal(label)


def _judged_claim(replay: Replay, label: str) -> tuple[int, int, Property]:
    """The judged session, the step at which it claims the goal, and what it asks there."""
    session = replay.run.judged
    if session is None or not 0 <= session < len(replay.run.sessions):
        raise Rejection("no session is judged")
    require(_is_judged(replay, session), f"{replay.describe(session)} has a dishonest parameter")
    for index, step in enumerate(replay.role(session).steps):
        if isinstance(step, Claim) and step.label == label and (session, index) in replay.times:
            return session, index, step.asks
    raise Rejection(f"{replay.describe(session)} does not get to it")


def _is_judged(replay: Replay, session: int) -> bool:
    return all(map(is_honest, replay.agents(session)))


def _check_leak(replay: Replay, secret: Part, proof: Proof | None) -> None:
    if proof is None:
        raise Rejection("there is no proof of the secret")
    check_proof(replay.intruder, proof, secret)


def _check_broken(replay: Replay, label: str, session: int, asks: Property) -> None:
    match asks:
        case Require():
            _check_require(replay, label, session, asks)
        case Partners():
            require(not _has_partners(replay, session, asks), "each partner has acted")
        case Agreement():
            require(not _has_agreement(replay, session, asks), "there are sessions that agree on every message")
        case _:
            require(isinstance(asks, Unreachable), "no run breaks this kind of goal")


def _check_require(replay: Replay, label: str, judged: int, asks: Require) -> None:
    wanted = replay.value(judged, asks.event)
    events = claims = 0
    for session, step in replay.steps():
        match step:
            case Event(event):
                events += asks.accepts(wanted, replay.value(session, event))
            case Claim(name, Require(event)) if name == label and _is_judged(replay, session):
                claims += replay.value(session, event) == wanted
    if asks.unique:
        require(claims > events, "the event {} has happened once for each claim", wanted)
    else:
        require(events == 0, "the event {} has happened", wanted)


def _has_partners(replay: Replay, judged: int, asks: Partners) -> bool:
    peers = set(replay.agents(judged))
    actors = {
        replay.agents(session)[0]
        for session, _ in replay.times
        if replay.run.sessions[session].role in asks.roles
        and (not asks.same_peers or set(replay.agents(session)) == peers)
    }
    return all(replay.value(judged, agent) in actors for agent in asks.agents)


def _has_agreement(replay: Replay, judged: int, asks: Agreement) -> bool:
    sessions = replay.run.sessions
    if not {sessions[session].role for session, _ in replay.times}.issuperset(asks.present):
        return False
    roles = sorted({role for link in asks.links for role, _ in (link.send, link.recv)})
    candidates = [
        [judged] if role == sessions[judged].role else [i for i, s in enumerate(sessions) if s.role == role]
        for role in roles
    ]
    casts = (dict(zip(roles, choice, strict=True)) for choice in product(*candidates))
    return any(all(_link_holds(replay, cast, link, asks.ordered) for link in asks.links) for cast in casts)


def _link_holds(replay: Replay, cast: dict[int, int], link: Link, ordered: bool) -> bool:
    send, recv = ((cast[role], step) for role, step in (link.send, link.recv))
    if send not in replay.times or recv not in replay.times:
        return False
    in_time = not ordered or replay.times[send] < replay.times[recv]
    return in_time and _contents(replay, *send) == _contents(replay, *recv)


def _contents(replay: Replay, session: int, index: int) -> list[Part]:
    step = replay.role(session).steps[index]
    if not isinstance(step, Send | Recv):
        raise Rejection("a link joins steps that carry no message")
    return [replay.value(session, part) for part in (*step.route, *step.message)]
