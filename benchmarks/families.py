"""Inputs that grow, and the two figures that need no second tool: start-up and the gain from a second core."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Final

from benchmarks.measure import SAYSO, Measurement, goals, measure, patterns, verify
from benchmarks.table import Table, cost, cost_columns

_CHECKOUT: Final = Path(__file__).resolve().parent.parent
_START_UP_RUNS: Final = 21


def certified_ballot(certificates: int) -> str:
    """A model in which one ballot carries this many certificates, each ruling out a different decoy."""
    decoys = range(2, certificates + 2)
    lists = [", ".join(map(str, [0, 1, *(other for other in decoys if other != decoy)])) for decoy in decoys]

    def proofs(ballot: str) -> str:
        return ", ".join(f"(exists x, r. senc(x, r) = {ballot} and x in [{members}])" for members in lists)

    return f"""protocol certified_ballot
role Voter(V, T) {{
    choose v in [0, 1]
    fresh k: key
    event cast(V, senc(v, k))
    send sign(senc(v, k), sk(V)), {proofs("senc(v, k)")}
    secret vote: exists x, r. senc(x, r) = senc(v, k) and x = v
}}
role Tallier(T, V) {{
    var c
    recv sign(c, sk(V)), {proofs("c")}
    require genuine: cast(V, c)
}}
"""


def equality_chain(assumptions: int) -> tuple[str, str]:
    """A message and a goal that follows only from all of its assumptions together."""
    links = (
        f"exists x, r, s. senc(x, r) = senc(m, k{i}) and senc(x, s) = senc(m, k{i + 1})" for i in range(assumptions)
    )
    goal = f"exists x, r, s. senc(x, r) = senc(m, k0) and senc(x, s) = senc(m, k{assumptions})"
    return ", ".join(f"({link})" for link in links), goal


def by_sessions(example: str, cap: float, bounds: Iterable[int] = (2, 4, 6, 8, 10)) -> None:
    model = str(_CHECKOUT / "examples" / f"{example}.sayso")
    _verifications(f"{example} by sessions", "sessions", bounds, lambda sessions: verify(model, sessions, cap))


def by_certificates(cap: float, counts: Iterable[int] = (1, 2, 4, 8, 16, 32)) -> None:
    with TemporaryDirectory() as folder:
        model = Path(folder, "ballot.sayso")

        def run(certificates: int) -> Measurement:
            model.write_text(certified_ballot(certificates), encoding="utf-8")
            return verify(str(model), 5, cap)

        _verifications("One ballot by certificates, 5 sessions", "certificates", counts, run)


def by_assumptions(cap: float, counts: Iterable[int] = (100, 1_000, 10_000)) -> None:
    table = Table("derive by assumptions", "assumptions", *cost_columns(), "derivable")
    with TemporaryDirectory() as folder:
        message = Path(folder, "message.txt")
        for count in counts:
            given, goal = equality_chain(count)
            message.write_text(given, encoding="utf-8")
            run = measure([*SAYSO, "derive", "--from", f"@{message}", goal], cap)
            table.row(count, *cost(run), {0: "yes", 1: "no"}.get(-1 if run.status is None else run.status, "no answer"))


def start_up(cap: float, rounds: int = _START_UP_RUNS) -> None:
    """The two commands take turns, after a first round that fills the caches and is not counted."""
    script = Path(sys.executable).with_name("sayso")
    sayso = [str(script)] if script.is_file() else SAYSO
    commands = [sys.executable, "-c", "pass"], [*sayso, "verify", str(_CHECKOUT / "tests" / "cases" / "echo.sayso")]
    empty, echo = zip(*[[measure(command, cap) for command in commands] for _ in range(rounds + 1)][1:], strict=True)
    table = Table(f"Start-up, {rounds} runs of each", "command", "least CPU ms", "median CPU ms", "most CPU ms", "MB")
    for name, runs in (("python -c pass", empty), ("sayso verify echo.sayso", echo)):
        times = (f"{1000 * pick([run.cpu for run in runs]):.1f}" for pick in (min, median, max))
        table.row(f"`{name}`", *times, f"{max(run.megabytes for run in runs):.0f}")
    if all(run.status == 1 and "attack" in run.output for run in echo):
        ratio = median(run.cpu for run in echo) / median(run.cpu for run in empty)
        print(f"\nSayso takes {ratio:.1f} times the CPU time of an empty Python, by the medians.")
    else:
        print("\nSayso did not report the attack on echo.sayso, so these times say nothing.")


def by_jobs(model: Path, goal: str, sessions: int, cap: float, rounds: int) -> None:
    """One job and two take turns, so that a drift in the machine's speed falls on both."""

    def run(jobs: int) -> Measurement:
        return verify(str(model), sessions, cap, f"--goal={goal}", jobs=jobs)

    runs = _verifications(f"{goal} of {model.name} by jobs, {sessions} sessions", "jobs", (1, 2) * rounds, run)
    if all(map(goals, runs)):
        print(f"\n{speed_up([run.wall for run in runs[::2]], [run.wall for run in runs[1::2]])}")


def speed_up(one_job: Sequence[float], two_jobs: Sequence[float]) -> str:
    ratios = [one / two for one, two in zip(one_job, two_jobs, strict=True)]
    return (
        f"Two jobs are {sum(one_job) / sum(two_jobs):.2f} times as fast as one in total, "
        f"and {min(ratios):.2f} to {max(ratios):.2f} times in single rounds."
    )


def _verifications(
    title: str, size_column: str, sizes: Iterable[int], run: Callable[[int], Measurement]
) -> list[Measurement]:
    """A row for each size, up to the first that meets the cap."""
    table = Table(title, size_column, *cost_columns(), "patterns", "verdicts")
    runs = []
    for size in sizes:
        runs.append(last := run(size))
        verdicts = Counter(goal["verdict"] for goal in goals(last) or ())
        summary = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
        table.row(size, *cost(last), patterns(last), summary or "no answer")
        if last.status is None:
            break
    return runs
