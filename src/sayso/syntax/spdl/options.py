"""`option` lines, which hold Scyther's flags."""

from __future__ import annotations

import re
from typing import Final

from sayso.model.diagnostics import Span
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.tree import Options
from sayso.syntax.suggest import did_you_mean

_SWITCH: Final = re.compile(r"(--match|--max-runs|-m|-r)(?:=|\s*)(\d+)(?!\S)|\S+")
_SUPPORTED: Final = ("--one-role-per-agent", "--auto-claims", "--untyped", "--match=2")
_ON_COMMAND_LINE: Final = {
    **dict.fromkeys(("--max-runs", "-r"), "--max-runs"),
    **dict.fromkeys(("--timer", "-T"), "--timeout"),
    **dict.fromkeys(("--dot-output", "-d"), "--html"),
    **dict.fromkeys(("--xml-output", "-x"), "--json"),
    "--filter": "--goal",
    "--unbounded": "--unbounded",
}


def apply_options(text: str, span: Span, options: Options, notes: Notes) -> None:
    for switch in _SWITCH.finditer(text):
        match switch[1] or switch[0], switch[2]:
            case "--one-role-per-agent", _:
                options.one_role_per_agent = True
            case "--auto-claims" | "-a", _:
                options.auto_claims = True
            case ("--untyped" | "-u", _) | ("--match" | "-m", "2"):
                options.untyped = True
            case "--match" | "-m", "0":
                pass  # Typed matching is the default.
            case "--max-runs" | "-r", str(runs):
                flag = "--unbounded" if runs == "0" else f"--max-runs {runs}"
                message = f"the option `{switch[0]}` has no effect: the bound is not read from the file"
                notes.warn(span, message, f"remove it, and use {flag} on the command line")
            case name, _:
                notes.error(span, f"the option `{switch[0]}` is not supported", _instead(name.partition("=")[0]))


def _instead(name: str) -> str:
    if name in _ON_COMMAND_LINE:
        return f"remove it, and use {_ON_COMMAND_LINE[name]} on the command line"
    if name in ("--match", "-m"):
        return "write `--match=2`, which finds every type flaw"
    return did_you_mean(name, _SUPPORTED, f"remove it; the only options are {', '.join(_SUPPORTED)}")
