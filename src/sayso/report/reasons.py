"""Why an attack breaks its goal."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from sayso.model.formulas import Part, Pred
from sayso.model.protocol import Agreement, Claim, Event, Link, Partners, Recv, Require, Secret, Send
from sayso.model.wildcards import match_row
from sayso.report.scene import Moment, Scene
from sayso.report.wording import count, listing, steps


def why_broken(scene: Scene) -> str:
    claim = next((m for m in reversed(scene.moments) if _is_claim(m) and m.move.session == scene.run.judged), None)
    if claim is None:
        secret = scene.model.goal(scene.label).secret
        assert secret is not None
        return f"The intruder derives {scene.namer.show(secret)}, which should stay secret."
    assert isinstance(claim.step, Claim)
    judged = claim.move.session
    match claim.step.asks:
        case Secret():
            return f"The intruder derives {scene.text(claim)}, which {scene.name(judged)} takes to be secret."
        case Require(unique=unique):
            return _too_few_events(scene, claim, unique)
        case Partners() as partners:
            return " ".join(_missing_partners(scene, judged, partners))
        case Agreement() as agreement:
            return _disagreement(scene, judged, agreement)
        case _:
            return f"{scene.name(judged)} gets to step {claim.number}, which no session should."


def _is_claim(moment: Moment) -> bool:
    return isinstance(moment.step, Claim)


def _too_few_events(scene: Scene, claim: Moment, unique: bool) -> str:
    (needed,) = claim.parts
    assert isinstance(needed, Pred)
    text = scene.text(claim)
    events = [m for m in scene.moments if isinstance(m.step, Event) and _same_name(m.parts[0], needed)]
    equal = [event.number for event in events if _meets(event.parts[0], needed)]
    if unique and equal:
        claims = [m.number for m in scene.moments if _is_claim(m) and m.parts == (needed,) and _is_judged(scene, m)]
        times = "once" if len(equal) == 1 else f"{len(equal)} times"
        return (
            f"{count(len(claims), 'session')} each require their own {text} ({steps(claims)}), "
            f"but it has happened only {times} ({steps(equal)})."
        )
    sentence = f"{scene.name(claim.move.session)} requires {text}, which has not happened."
    if others := [f"{scene.text(event)} (step {event.number})" for event in events]:
        return f"{sentence} There has only been {listing(others)}."
    return sentence


def _meets(event: Part, needed: Pred) -> bool:
    return isinstance(event, Pred) and match_row(needed, event, {})


def _same_name(event: Part, needed: Part) -> bool:
    return isinstance(event, Pred) and isinstance(needed, Pred) and event.name == needed.name


def _is_judged(scene: Scene, claim: Moment) -> bool:
    return not scene.dishonest_peers(claim.move.session)


def _missing_partners(scene: Scene, judged: int, partners: Partners) -> Iterator[str]:
    show = scene.namer.show
    active = list(dict.fromkeys(move.session for move in scene.run.steps))
    for agent in dict.fromkeys(scene.ground(judged, term) for term in partners.agents):
        own = [session for session in active if scene.agents(session)[0] == agent]
        fitting = [session for session in own if scene.run.sessions[session].role in partners.roles]
        expects = f"{scene.name(judged)} expects {show(agent)}"
        if not own:
            yield f"{expects} to have taken part, but {show(agent)} has done nothing."
        elif not fitting:
            runs = listing(map(scene.name, own))
            yield f"{expects} to have taken part in its protocol, but {show(agent)} has only run {runs}."
        elif partners.same_peers and all(set(scene.agents(s)) != set(scene.agents(judged)) for s in fitting):
            runs = listing(f"{scene.name(s)} with {_company(scene, s, agent)}" for s in fitting)
            company = _company(scene, judged, agent)
            yield f"{expects} to have run a session with {company}, but {show(agent)} has only run {runs}."


def _company(scene: Scene, session: int, agent: Part) -> str:
    others = [scene.namer.show(other) for other in scene.agents(session) if other != agent]
    return listing(others) if others else "nobody else"


def _disagreement(scene: Scene, judged: int, agreement: Agreement) -> str:
    """The first fault of the choice of partners that has the fewest."""
    sessions = scene.run.sessions
    roles = list(dict.fromkeys(role for link in agreement.links for role, _ in (link.send, link.recv)))
    players = {
        role: [judged] if role == sessions[judged].role else [n for n, s in enumerate(sessions) if s.role == role]
        for role in (*roles, *agreement.present)
    }
    for role, found in players.items():
        if not found:
            name = scene.model.roles[role].name
            return f"{scene.name(judged)} expects a partner in role {name}, but nobody plays it."
    choices = [players[role] for role in roles]
    moments = {(moment.move.session, moment.move.step): moment for moment in scene.moments}
    faults = min(
        (
            [(link, cast) for link in agreement.links if _fault(scene, moments, link, cast, agreement.ordered)]
            for cast in (dict(zip(roles, choice, strict=True)) for choice in product(*choices))
        ),
        key=len,
    )
    link, cast = faults[0]
    fault = _fault(scene, moments, link, cast, agreement.ordered)
    partners = listing(scene.name(session) for session in cast.values() if session != judged) if len(cast) > 1 else ""
    wanted = "the same messages in the same order" if agreement.ordered else "the same messages"
    closest = f" The closest is {partners}, but" if partners else ""
    return f"{scene.name(judged)} expects its partners to have seen {wanted}.{closest} {fault}."


def _fault(
    scene: Scene, moments: dict[tuple[int, int], Moment], link: Link, cast: dict[int, int], ordered: bool
) -> str | None:
    sender, receiver = cast[link.send[0]], cast[link.recv[0]]
    sent, received = moments.get((sender, link.send[1])), moments.get((receiver, link.recv[1]))
    if received is None:
        line = scene.role(receiver).steps[link.recv[1]].span.line
        what = f"the message of line {line}" if sent is None else f"the message of step {sent.number}"
        return f"{scene.name(receiver)} has not received {what}"
    if sent is None:
        return f"{scene.name(sender)} has not sent what {scene.name(receiver)} receives in step {received.number}"
    if sent.parts != received.parts:
        return f"the message received in step {received.number} is not the one sent in step {sent.number}"
    if _route(scene, sent) != _route(scene, received):
        return (
            f"step {sent.number} is sent as from {' to '.join(_route(scene, sent))}, "
            f"and step {received.number} takes it as from {' to '.join(_route(scene, received))}"
        )
    if ordered and received.number < sent.number:
        return f"the message of step {received.number} arrives before it is sent, in step {sent.number}"
    return None


def _route(scene: Scene, moment: Moment) -> list[str]:
    assert isinstance(moment.step, Send | Recv)
    return [scene.namer.show(scene.ground(moment.move.session, term)) for term in moment.step.route]
