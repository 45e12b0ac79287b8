"""Who plays in a run."""

from __future__ import annotations

from sayso.model.formulas import Part
from sayso.model.terms import Name, Var
from sayso.report.scene import Scene
from sayso.report.told import Player
from sayso.report.wording import listing


def players(scene: Scene) -> tuple[Player, ...]:
    return tuple(_player(scene, session) for session in range(len(scene.run.sessions)))


def _player(scene: Scene, session: int) -> Player:
    role, judged = scene.role(session), scene.run.judged
    actor, *agents = scene.agents(session)
    elsewhere = judged is not None and role.protocol != scene.role(judged).protocol
    peers = [_peer(scene, param, agent) for param, agent in zip(role.params[1:], agents, strict=True)]
    return Player(
        scene.name(session),
        f"run by {scene.namer.show(actor)}{f' in protocol {role.protocol}' if elsewhere else ''}",
        f"with {listing(peers)}" if peers else "",
        session == judged,
    )


def _peer(scene: Scene, param: Var | Name, agent: Part) -> str:
    text = scene.namer.show(agent)
    if isinstance(agent, Name) and agent.origin == "dishonest":
        text = f"dishonest {text}"
    return f"{text} as {param.name}" if isinstance(param, Var) else text
