"""The benchmark command. It measures the Sayso that the running Python has installed."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Final

from benchmarks import comparison, deepsec, expected, families, proverif
from benchmarks.measure import SAYSO, measure

_FAMILIES: Final[dict[str, Callable[[float], None]]] = {
    "foo": partial(families.by_sessions, "foo"),
    "helios": partial(families.by_sessions, "helios"),
    "certificates": families.by_certificates,
    "derive": families.by_assumptions,
    "start-up": families.start_up,
}


def _file(text: str) -> Path:
    if not os.path.isfile(text):
        raise ArgumentTypeError(f"{text} is not a file")
    return Path(text)


def _program(text: str) -> Path:
    if not (os.path.isfile(text) and os.access(text, os.X_OK)):
        raise ArgumentTypeError(f"{text} is not an executable file")
    return Path(text)


def _folder_with(pattern: str, text: str) -> Path:
    if not any(Path(text).glob(pattern)):
        raise ArgumentTypeError(f"there is no {Path(pattern).suffix} file in {text}")
    return Path(text)


def _bounded_model(text: str) -> tuple[Path, int]:
    model, _, sessions = text.rpartition(":")
    if not (model and sessions.isdecimal()):
        raise ArgumentTypeError(f"{text} lacks its bound; write MODEL:SESSIONS")
    if deepsec.privacy_goal(_file(model)) is None:
        raise ArgumentTypeError(f"{model} has no privacy goal")
    return Path(model), int(sessions)


def _table(text: str) -> tuple[str, expected.Expectations]:
    try:
        return text, expected.read(_file(text))
    except (OSError, ValueError) as error:
        raise ArgumentTypeError(f"{text}: {error}") from error


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    add = partial(commands.add_parser, formatter_class=RawDescriptionHelpFormatter)
    scyther = add("compare", help="run Sayso and Scyther on a folder; exits with 1 if verdicts differ")
    scyther.add_argument("folder", type=partial(_folder_with, "*.spdl"), help="its .spdl files, without subfolders")
    scyther.add_argument("scyther", type=_program, help="an optimised Scyther binary")
    unbounded = add("proverif", help="the same with ProVerif", description=proverif.__doc__)
    unbounded.add_argument("folder", type=partial(_folder_with, "**/*.sayso"), help="its .sayso files, with subfolders")
    unbounded.add_argument(
        "--omit", action="append", default=[], metavar="NAME", help="leave out the model of this row; may be repeated"
    )
    privacy = add("deepsec", help="the same with DeepSec, on privacy goals", description=deepsec.__doc__)
    privacy.add_argument("models", nargs="+", type=_bounded_model, metavar="MODEL:SESSIONS")
    for command in (unbounded, privacy):
        command.add_argument("--translator", required=True, type=_file, help="the script described above")
        command.add_argument("--program", required=True, type=_program, help="the other tool's binary")
    growing = add("families", help="run inputs that grow, and time start-up", epilog=expected.__doc__)
    growing.add_argument("--only", action="append", default=[], choices=list(_FAMILIES), help="may be repeated")
    growing.add_argument("--table", type=_table, help="run its models instead; exits with 1 if one fails")
    jobs = add("jobs", help="run one hard goal on one job and on two")
    jobs.add_argument("model", type=Path)
    jobs.add_argument("goal")
    jobs.add_argument("--rounds", type=int, default=10, help="how often each is run (default: 10)")
    for command in (scyther, unbounded, jobs):
        command.add_argument("--sessions", type=int, default=5, help="the bound (default: 5)")
    for command in commands.choices.values():
        command.add_argument("--cap", type=float, default=60, help="seconds for one tool on one model (default: 60)")
    return parser


def _run(given: Namespace) -> bool:
    if given.command == "compare":
        return comparison.compare(given.folder, given.scyther, given.sessions, given.cap)
    if given.command == "proverif":
        return proverif.compare(given.folder, given.translator, given.program, given.sessions, given.cap, given.omit)
    if given.command == "deepsec":
        return deepsec.compare(given.models, given.translator, given.program, given.cap)
    if given.command == "jobs":
        families.by_jobs(given.model, given.goal, given.sessions, given.cap, given.rounds)
        return True
    for name in given.only if given.only or given.table else _FAMILIES:
        _FAMILIES[name](given.cap)
    return not given.table or expected.by_table(given.table[0], given.table[1], given.cap)


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.cap <= 0:
        parser.error("--cap must be more than 0")
    if arguments.command == "jobs" and arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.command == "proverif" and (absent := set(arguments.omit) - set(proverif.models(arguments.folder))):
        parser.error(f"--omit: {arguments.folder} has no model called {', '.join(sorted(absent))}")
    version = measure([*SAYSO, "--version"], cap=60)
    if version.status != 0:
        parser.error(f"Sayso is not installed for {sys.executable}; run `make demo`, then use .venv/bin/python")
    print(f"# {version.output.strip()}, Python {sys.version.split()[0]}")
    return 0 if _run(arguments) else 1


if __name__ == "__main__":
    sys.exit(main())
