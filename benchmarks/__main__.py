"""The benchmark command. It measures the Sayso that the running Python has installed."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Final

from benchmarks import families
from benchmarks.comparison import compare
from benchmarks.measure import SAYSO, measure

_FAMILIES: Final[dict[str, Callable[[float], None]]] = {
    "foo": partial(families.by_sessions, "foo"),
    "helios": partial(families.by_sessions, "helios"),
    "certificates": families.by_certificates,
    "derive": families.by_assumptions,
    "start-up": families.start_up,
}


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    against = commands.add_parser("compare", help="run Sayso and Scyther on a folder; exits with 1 if verdicts differ")
    against.add_argument("folder", type=Path, help="its .spdl files are used; subfolders are not")
    against.add_argument("scyther", type=Path, help="an optimised Scyther binary")
    growing = commands.add_parser("families", help="run inputs that grow, and time start-up")
    growing.add_argument("--only", action="append", choices=list(_FAMILIES), help="may be repeated")
    jobs = commands.add_parser("jobs", help="run one hard goal on one job and on two")
    jobs.add_argument("model", type=Path)
    jobs.add_argument("goal")
    jobs.add_argument("--rounds", type=int, default=10, help="how often each is run (default: 10)")
    for command in (against, jobs):
        command.add_argument("--sessions", type=int, default=5, help="the bound (default: 5)")
    for command in (against, growing, jobs):
        command.add_argument("--cap", type=float, default=60, help="seconds for one process (default: 60)")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.cap <= 0:
        parser.error("--cap must be more than 0")
    if arguments.command == "jobs" and arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.command == "compare" and not any(arguments.folder.glob("*.spdl")):
        parser.error(f"there is no .spdl file in {arguments.folder}")
    if arguments.command == "compare" and not (arguments.scyther.is_file() and os.access(arguments.scyther, os.X_OK)):
        parser.error(f"{arguments.scyther} is not an executable file")
    version = measure([*SAYSO, "--version"], cap=60)
    if version.status != 0:
        parser.error(f"Sayso is not installed for {sys.executable}; run `make demo`, then use .venv/bin/python")
    print(f"# {version.output.strip()}, Python {sys.version.split()[0]}")
    if arguments.command == "compare":
        return 0 if compare(arguments.folder, arguments.scyther, arguments.sessions, arguments.cap) else 1
    if arguments.command == "jobs":
        families.by_jobs(arguments.model, arguments.goal, arguments.sessions, arguments.cap, arguments.rounds)
    else:
        for name in arguments.only or _FAMILIES:
            _FAMILIES[name](arguments.cap)
    return 0


if __name__ == "__main__":
    sys.exit(main())
