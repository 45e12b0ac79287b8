"""The files that commands write. Each path is checked before the work starts, and none replaces an input."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from itertools import count
from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.protocol import Model
from sayso.model.runs import Attack
from sayso.report.wording import reason
from sayso.writing import is_stream, write_whole

_MODEL_SUFFIXES: Final = (".sayso", ".spdl")
_CHART_SUFFIXES: Final = {"svg": "svg", "tikz": "tex", "mermaid": "mmd"}
_NAME_PART_BYTES: Final = 100


@contextmanager
def writing(path: str) -> Iterator[None]:
    """Turns a failure to write into an error that names the path."""
    try:
        yield
    except OSError as error:
        hint = "choose a path in a folder that exists and that you may write to"
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            hint = "make room, raise the limit on the size of files, or choose another path"
        raise ModelError(Diagnostic(f"cannot write here: {reason(error)}", Span(path), hint)) from None


def check_output(path: str, inputs: Iterable[str]) -> None:
    """Refuse a path that cannot be written or must not be, leaving what is there as it is."""
    if path in ("", "-"):
        raise ModelError(Diagnostic(f"`{path}` is not the name of a file", hint="name the file to write"))
    if _is_one_of(path, inputs):
        raise ModelError(Diagnostic("this is an input, so it will not be overwritten", Span(path), "name another file"))
    if path.lower().endswith(_MODEL_SUFFIXES):
        hint = "the option takes the name of the file to write, such as `--html report.html`"
        raise ModelError(Diagnostic("this is the name of a model, so it will not be written to", Span(path), hint))
    existed = os.path.exists(path)
    with writing(path):
        if is_stream(path):  # The reader of a pipe would take a trial opening for the whole output.
            if not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            return
        open(path, "ab").close()
        if not existed:
            os.remove(os.path.realpath(path))


class AttackFolder:
    """Gives each attack of one command a file of its own. A later command with the same input reuses the names."""

    def __init__(self, path: str, reserved: Iterable[str]) -> None:
        from tempfile import TemporaryFile

        with writing(path):
            os.makedirs(path, exist_ok=True)
            TemporaryFile(dir=path).close()
        self._path = path
        self._reserved = list(reserved)
        self._taken: set[str] = set()

    def save(self, file: str, model: Model, attack: Attack) -> str:
        """Write the attack, and return its path."""
        from sayso.storage import save_attack

        path = self._free_path(file, model, attack, "json")
        save_attack(model, attack, path)
        return path

    def draw(self, file: str, model: Model, attack: Attack, chart_format: str | None) -> str:
        """Write the attack's chart, and return its path."""
        from sayso.report.figures.figure import figure_of

        chart_format = chart_format or "svg"
        path = self._free_path(file, model, attack, _CHART_SUFFIXES[chart_format])
        text = import_module(f"sayso.report.figures.{chart_format}").draw(figure_of(model, attack))
        with writing(path):
            write_whole(path, text)
        return path

    def _free_path(self, file: str, model: Model, attack: Attack, suffix: str) -> str:
        name = f"{_safe(os.path.splitext(os.path.basename(file))[0])}.{_safe(attack.goal)}"
        reserved = [*self._reserved, *model.sources]
        paths = (os.path.join(self._path, f"{name}.{suffix}" if n == 1 else f"{name}.{n}.{suffix}") for n in count(1))
        # Some file systems do not tell upper case from lower.
        path = next(path for path in paths if path.casefold() not in self._taken and not _is_one_of(path, reserved))
        self._taken.add(path.casefold())
        return path


def _safe(text: str) -> str:
    """Letters, digits, `_` and `-` only, and short enough for any file system."""
    name = re.sub(r"[^\w-]+", "_", text).strip("_-")
    return name.encode()[:_NAME_PART_BYTES].decode(errors="ignore") or "_"


def _is_one_of(path: str, files: Iterable[str]) -> bool:
    """Whether the path leads to one of the files, by whatever spelling or link."""
    return any(_identity(path) == _identity(file) for file in files)


def _identity(path: str) -> tuple[int, int] | str:
    try:
        status = os.stat(0 if path == "-" else path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino
