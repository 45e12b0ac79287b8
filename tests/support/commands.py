"""Runs the `sayso` command as a user does: in this process, in a process of its own, or on a terminal."""

import contextlib
import io
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from sayso.cli import main

CASES = Path(__file__).parent.parent / "cases"
COMMAND = [sys.executable, "-m", "sayso"]

_BITS = 20
_INCREMENTS = "\n".join(
    f"role Carry{n}(A) {{ var rest  recv senc(({'1, ' * n}0, rest), k)  send senc(({'0, ' * n}1, rest), k) }}"
    for n in range(_BITS)
)
QUICK_ATTACK_THEN_ENDLESS = f"""protocol counter
private const k
role Leaker(A) {{ fresh n  send n  secret leaked: n }}
role Zero(A) {{ send senc(({"0, " * _BITS}2), k) }}
{_INCREMENTS}
role Full(A) {{ recv senc(({"1, " * _BITS}2), k)  unreachable hard }}
"""
"""The attack on `hard` counts through a million sessions, so no search finds it or rules it out while a test waits."""
ENDLESS_BOUND = 2 ** (_BITS + 1)


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


def case(name):
    return str(CASES / f"{name}.sayso")


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return str(folder / name)


def sayso(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return Result(code, out.getvalue(), err.getvalue())


def process(*arguments, stdin=b"", stdout=subprocess.PIPE, **environment):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | environment,
        timeout=120,
    )
    return Result(done.returncode, (done.stdout or b"").decode(), done.stderr.decode())


def on_terminal(*arguments, columns=80, interrupt_at=None, **environment):
    """Both streams go to one terminal. Ctrl-C is pressed once it shows the pattern `interrupt_at`."""
    import pty
    import signal
    import termios

    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, columns))
    inherited = {name: value for name, value in os.environ.items() if name not in ("NO_COLOR", "COLUMNS")}
    variables = inherited | {"TERM": "xterm"} | environment
    command = [*COMMAND, *map(str, arguments)]
    # A shell starts a background job with Ctrl-C ignored, and a child would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=device, stderr=device, env=variables)
    signal.signal(signal.SIGINT, before)
    with child:
        os.close(device)
        shown = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(screen, 4096):
                shown += chunk
                if interrupt_at is not None and re.search(interrupt_at.encode(), shown, re.S):
                    child.send_signal(signal.SIGINT)
                    interrupt_at = None
        os.close(screen)
    return Result(child.returncode, shown.decode().replace("\r\n", "\n"), "")
