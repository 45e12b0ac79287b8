"""Runs the `sayso` command as a user does: in this process, in a process of its own, or on a terminal."""

import contextlib
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from sayso.cli import main

CASES = Path(__file__).parent.parent / "cases"
COMMAND = [sys.executable, "-m", "sayso"]

QUICK_ATTACK_THEN_ENDLESS = """
protocol endless
private const s, k
role Leaker(A) {
    fresh n
    send n
    secret leaked: n
}
role Source(A) { send senc((s, A, hash(A, s), k), k) }
role Left(A) { var x, y, z  recv senc((x, y), k), senc(z, k)  send senc((y, (z, x)), k) }
role Right(A) { var x, y, z  recv senc((x, (y, z)), k)  send senc(((x, y), z), k), senc((z, y), k) }
role Gate(A) { var x  recv senc((x, hash(x)), k)  unreachable hard }
"""
"""At a high bound its second goal keeps the search busy for longer than any test waits."""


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
    """Both streams go to one terminal. Ctrl-C is pressed once `interrupt_at` has appeared on it."""
    import pty
    import signal
    import termios

    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, columns))
    inherited = {name: value for name, value in os.environ.items() if name not in ("NO_COLOR", "COLUMNS")}
    variables = inherited | {"TERM": "xterm"} | environment
    command = [*COMMAND, *map(str, arguments)]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=device, stderr=device, env=variables) as child:
        os.close(device)
        shown = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(screen, 4096):
                shown += chunk
                if interrupt_at is not None and interrupt_at.encode() in shown:
                    child.send_signal(signal.SIGINT)
                    interrupt_at = None
        os.close(screen)
    return Result(child.returncode, shown.decode().replace("\r\n", "\n"), "")
