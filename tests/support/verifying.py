"""Models and listeners for the tests of the engine."""

from pathlib import Path
from time import sleep

from sayso.engine.running.listener import Silent

CASES = Path(__file__).parent.parent / "cases"
PROBES = Path(__file__).parent.parent / "probes"

# Each session of a Peel role moves the question about `hard` one layer out, so the search triples with the bound.
ENDLESS = """
protocol endless
private const k
const seed, f, g, h
role Owner(A) {
    fresh n, m
    send hash(n), m, senc((f, g, h, seed), k)
    secret leaked: m
    secret hidden: n
    secret hard: senc(n, k)
}
role PeelF(A) { var x recv senc((f, x), k) send senc(x, k) }
role PeelG(A) { var x recv senc((g, x), k) send senc(x, k) }
role PeelH(A) { var x recv senc((h, x), k) send senc(x, k) }
role Wrap(A) { var x recv senc(x, k) send senc((f, x), k) }
"""
FAR_TOO_MANY = 60


def write(folder, text, name="model.sayso"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def by_label(report):
    return {goal.label: goal for goal in report.goals}


def summary(report):
    """What must not depend on how the work was divided."""
    return [(goal.label, goal.verdict, goal.cleared, goal.attack and goal.attack.sessions) for goal in report.goals]


def eventually(condition):
    """Whether the condition comes true, given far longer than it could need."""
    for _ in range(1200):
        if condition():
            return True
        sleep(0.05)
    return False


class OnProgress(Silent):
    def __init__(self, action):
        self.progress = action


class Recorder(Silent):
    def __init__(self):
        self.events = []

    def started(self, file, model, logic):
        self.events.append(("started", file))

    def verdict(self, file, result):
        self.events.append(("verdict", file))

    def finished(self, report):
        self.events.append(("finished", report.file))

    def failed(self, file, error):
        self.events.append(("failed", file))
