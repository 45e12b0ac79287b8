"""`sayso example`. In the repository, the package's `examples` is a link to the folder at the root."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Final

from sayso.cli.status import Status
from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.report.console import Console
from sayso.syntax.suggest import did_you_mean

_FOLDER: Final = Path(__file__).parent.parent / "examples"


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    examples = _examples()
    if arguments.name is not None:
        out.lines([line] for line in _lines(examples[_find(arguments.name, list(examples))]))
        return Status.YES
    width = max(map(len, examples)) + 2
    for name, path in examples.items():
        out.paragraph((name.ljust(width), "strong"), _lines(path)[0].lstrip("#/ "))
    return Status.YES


def _examples() -> dict[str, Path]:
    """By name. An SPDL model keeps its suffix, which its copy needs too."""
    paths = [path for path in _FOLDER.rglob("*") if path.suffix in (".sayso", ".spdl")]
    if not paths:
        hint = "install Sayso from a wheel, or from a checkout with symbolic links (`git clone -c core.symlinks=true`)"
        raise ModelError(Diagnostic("this installation has no examples", hint=hint))
    paths.sort(key=lambda path: (path.parent, path.stem))
    return {path.relative_to(_FOLDER).as_posix().removesuffix(".sayso"): path for path in paths}


def _find(given: str, names: list[str]) -> str:
    """The suffix may be left out, and so may the folder where that leaves no doubt."""
    spellings: dict[str, str] = {}
    for name in names:
        stem = name.removesuffix(".spdl")
        file = name if name != stem else f"{name}.sayso"
        for spelling in (stem, file, f"examples/{file}", stem.rpartition("/")[2], file.rpartition("/")[2]):
            spellings.setdefault(spelling, name)
    if given in spellings:
        return spellings[given]
    listing = "`sayso example` lists them"
    stems = [spelling for spelling in spellings if "." not in spelling]
    raise ModelError(Diagnostic(f"there is no example `{given}`", hint=did_you_mean(given, stems, listing)))


def _lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").splitlines()
