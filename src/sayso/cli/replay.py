"""`sayso replay`."""

from __future__ import annotations

from argparse import Namespace

from sayso.api import replay_model
from sayso.checker import Rejection
from sayso.cli.arguments import settings_of
from sayso.cli.outputs import AttackFolder, check_output
from sayso.cli.status import Status
from sayso.report.console import Console
from sayso.report.story import tell_attack
from sayso.report.terminal import write_story
from sayso.report.wording import count
from sayso.storage import save_attack


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    model = settings_of(arguments).load(arguments.model)
    if arguments.save is not None:
        check_output(arguments.save, [arguments.attack, *model.sources])
    reserved = filter(None, [arguments.attack, arguments.save])
    charts = None if arguments.charts is None else AttackFolder(arguments.charts, reserved)
    try:
        attack = replay_model(model, arguments.attack, shrink=arguments.shrink)
    except Rejection as rejection:
        out.line(("rejected", "bad"), f": {rejection}")
        return Status.NO
    size = f"with {count(attack.sessions, 'session')}, {attack.logic} logic"
    out.line(("accepted", "good"), ": an attack on ", (attack.goal, "strong"), f" {size}")
    write_story(out, tell_attack(model, attack))
    if arguments.save is not None:
        save_attack(model, attack, arguments.save)
        out.line(f"Saved as {arguments.save}")
    if charts is not None:
        out.line(f"Saved as {charts.draw(arguments.model, model, attack, arguments.chart_format)}")
    return Status.YES
