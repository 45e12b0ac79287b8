"""The command line's grammar."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Final, NoReturn

from sayso.cli.status import Status
from sayso.engine.settings import Settings
from sayso.report.console import Console

_LOGICS: Final = ("core", "extended")
_FIRST_ATTACK: Final = (
    "",
    "A first attack:",
    "  sayso example                          # list the examples",
    "  sayso example two_elections > m.sayso  # copy one",
    "  sayso verify m.sayso                   # read the attack on it",
)
_MODEL_HELP: Final = "a .sayso or SPDL model, or - for standard input"


class Finished(Exception):
    """The command line has been answered without running a command."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


def parse(argv: Sequence[str] | None, out: Console, err: Console) -> argparse.Namespace:
    class Parser(argparse.ArgumentParser):
        """Writes through the consoles, which survive closed pipes and hold back control characters."""

        def __init__(self, **options: Any) -> None:
            # argparse makes a formatter for each argument, and one without a width loads `shutil` to find it out.
            super().__init__(**options, formatter_class=partial(argparse.HelpFormatter, width=80))

        def print_help(self, file: Any = None) -> NoReturn:
            self.formatter_class = argparse.HelpFormatter
            for line in self.format_help().splitlines():
                out.line(line)
            if self.prog in ("sayso", "sayso example"):
                out.lines([line] for line in _FIRST_ATTACK)
            raise Finished(Status.YES)

        def error(self, message: str, hints: Sequence[str] = ()) -> NoReturn:
            err.line(f"{self.prog}: error: {message}")
            for hint in hints or [f"run `{self.prog} --help` for the usage"]:
                err.line(f"  help: {hint}")
            raise Finished(Status.BAD_INPUT)

    parser = Parser(prog="sayso", description="Verify security protocols whose messages carry logical assertions.")
    parser.add_argument("--version", action="store_true", help="show the version and whether the search is compiled")
    words = sys.argv[1:] if argv is None else argv
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary, exits, add_arguments in [entry for entry in _COMMANDS if entry[0] in words[:1]] or _COMMANDS:
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            epilog=f"Exit codes: {exits}.",
            allow_abbrev=False,
        )
        add_arguments(command)
    arguments, rest = parser.parse_known_args(argv)
    if "files" in arguments and not any(word.startswith("-") and word != "-" for word in rest):
        arguments.files += rest  # argparse stops collecting files at the first option.
    elif rest:
        from sayso.cli.scyther_flags import advice

        parser.error(f"unrecognized arguments: {' '.join(rest)}", [hint for word in rest if (hint := advice(word))])
    if arguments.version:
        out.line(_version())
        raise Finished(Status.YES)
    if arguments.command is None:
        parser.error(f"name a command: {', '.join(commands.choices)}")
    if getattr(arguments, "chart_format", None) and arguments.charts is None:
        parser.error("--chart-format needs --charts", ["add `--charts DIR` to say where the charts go"])
    return arguments


def settings_of(arguments: argparse.Namespace) -> Settings:
    """Each option of a command sets the field of its name. Raises `ModelError` on a value that makes no sense."""
    given = {name: getattr(arguments, name) for name in Settings.__match_args__ if name in arguments}
    given |= {repeatable: tuple(given.get(repeatable, ())) for repeatable in ("compromise", "xor")}
    return Settings(**given, goals=tuple(getattr(arguments, "goal", ())))


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    from sayso.engine.build import is_compiled

    try:
        number = version("sayso")
    except PackageNotFoundError:
        number = "from source"
    return f"sayso {number} ({'compiled' if is_compiled() else 'pure Python'})"


def _verify(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", metavar="FILE", help=_MODEL_HELP)
    add("--sessions", "--max-runs", "-r", type=int, default=5, metavar="K", help="most sessions in a run (default: 5)")
    add("--unbounded", action="store_true", help="raise the bound until each goal is broken or proved; may never end")
    add("--strict", action="store_true", help="exit with 3 if there is any warning or caveat")
    add("--goal", action="append", default=[], metavar="LABEL", help="verify only this goal; may be repeated")
    add("--logic", choices=_LOGICS, help="the intruder's logic (default: the model's own, else core)")
    add("--timeout", type=float, metavar="SECONDS", help="time for each file; open goals become `unknown`")
    add("--json", action="store_true", help="print one line of JSON for each file")
    add("--html", metavar="FILE", help="also write a report with charts, as one page")
    add("--save-attacks", metavar="DIR", help="save each attack there, for `sayso replay`")
    _chart_options(command)
    add("--jobs", type=int, metavar="N", help="most processes to use (default: one for each usable core)")
    add("--cluster", metavar="ADDRESS", help="search on the workers of this Dask scheduler")
    _engine_option(command)
    _compromise_option(command)
    _spdl_options(command)


def _derive(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    indirect = "@FILE reads it from a file, and - from standard input"
    add("--from", dest="given", required=True, metavar="MESSAGE", help=f"all that is known; {indirect}")
    add("goal", metavar="GOAL", help=f"a term or an assertion; {indirect}")
    add("--logic", choices=_LOGICS, default="core", help="the rules to use (default: core)")
    add("--json", action="store_true", help="print the answer as one line of JSON")
    _engine_option(command)


def _replay(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("model", metavar="MODEL", help=_MODEL_HELP)
    add("attack", metavar="ATTACK.json", help="a file written by `sayso verify --save-attacks`")
    add("--shrink", action="store_true", help="make the attack's terms small before showing it")
    add("--save", metavar="FILE", help="write the attack as shown to this file")
    _chart_options(command)
    _compromise_option(command)
    _spdl_options(command)


def _lint(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help=_MODEL_HELP)
    command.add_argument("--strict", action="store_true", help="exit with 3 if there is any warning")
    _xor_option(command.add_argument)


def _example(command: argparse.ArgumentParser) -> None:
    command.add_argument("name", nargs="?", metavar="NAME", help="the example to print; without it, all are listed")


def _lsp(command: argparse.ArgumentParser) -> None:
    command.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")


def _chart_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--charts", metavar="DIR", help="write each attack's chart there, as a file of its own")
    add("--chart-format", choices=("svg", "tikz", "mermaid"), help="the format for --charts (default: svg)")


def _engine_option(command: argparse.ArgumentParser) -> None:
    help_text = "`reference` runs the paper's own algorithms, for small inputs (default: search)"
    command.add_argument("--engine", choices=("search", "reference"), default="search", help=help_text)


def _compromise_option(command: argparse.ArgumentParser) -> None:
    help_text = "lose long-term keys: those of each goal's own agent, or everybody's after a secret; may be repeated"
    command.add_argument("--compromise", action="append", default=[], choices=("actor", "later"), help=help_text)


def _spdl_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("options for SPDL models").add_argument
    add("--untyped", "-u", action="store_true", help="let variables hold any term, to find type-flaw attacks")
    add("--match", "-m", dest="untyped", type=_is_untyped, default=False, metavar="0|2", help="2 is --untyped")
    add("--auto-claims", "-a", action="store_true", help="replace the model's claims by generated ones")
    add("--one-role-per-agent", action="store_true", help="consider only runs in which each agent keeps to one role")
    _xor_option(add)


def _xor_option(add: Callable[..., object]) -> None:
    help_text = "read this function of an SPDL model as exclusive or; may be repeated"
    add("--xor", action="append", default=[], metavar="NAME", help=help_text)


def _is_untyped(match: str) -> bool:
    if match not in ("0", "2"):
        raise argparse.ArgumentTypeError(f"use 0 (typed) or 2 (--untyped, which finds every type flaw), not {match!r}")
    return match == "2"


_COMMANDS: Final = (
    (
        "verify",
        "find a smallest attack on each goal, or show that there is none",
        "0 every goal holds, 1 an attack, 2 bad input, 3 a goal is unreached or unknown, or --strict met a warning",
        _verify,
    ),
    ("derive", "decide whether a goal follows from a message", "0 derivable, 1 not derivable, 2 bad input", _derive),
    ("replay", "check a saved attack against a model", "0 accepted, 1 rejected, 2 bad input", _replay),
    (
        "lint",
        "check models for mistakes without verifying them",
        "0 no errors, 2 errors, 3 --strict met a warning",
        _lint,
    ),
    ("example", "list the example models, or print one", "0 done, 2 no such example", _example),
    (
        "lsp",
        "run the language server for an editor, on standard input and output",
        "0 shut down by the editor, 1 ended otherwise, 2 the extra [lsp] is not installed",
        _lsp,
    ),
)
