"""Importing is most of the cost of an easy model, so what a plain run imports is pinned here."""

import os
import subprocess
import sys

import pytest
from support.commands import case

SPDL = """
protocol echo(I, R) {
    role I { fresh n: Nonce; send_1(I, R, {n}pk(R)); claim(I, Secret, n); }
    role R { var x: Nonce; recv_1(I, R, {x}pk(R)); send_!2(R, I, x); }
}
"""
LIBRARIES = """
    __future__ argparse atexit bisect collections.abc contextlib enum errno functools gc importlib.machinery itertools
    locale marshal mmap re signal threading time typing zlib
"""
"""These, and whatever they import themselves."""
UNUSED_LAYERS = (
    "sayso.checker.privacy",
    "sayso.cli.outputs",
    "sayso.engine.diagnosis.unreached",
    "sayso.logic.solver",
    "sayso.reference",
    "sayso.report.json_lines",
    "sayso.report.page",
    "sayso.search.privacy",
    "sayso.storage",
    "sayso.syntax.printer",
)
MOST_MODULES = 145
"""Of Sayso's own, outside the search, which is one library once it is compiled."""


def loaded_by(statement, cache):
    script = f"import sys; {statement}; print(); print(*sys.modules)"
    environment = {**os.environ, "XDG_CACHE_HOME": str(cache)}
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment, check=True)
    return set(output.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("language", ["sayso", "spdl"])
def test_a_plain_verification_imports_only_what_it_needs(tmp_path, language):
    (tmp_path / "echo.spdl").write_text(SPDL)
    model = case("echo") if language == "sayso" else str(tmp_path / "echo.spdl")
    verify = f"from sayso.__main__ import main; assert main(['verify', '--jobs=1', {model!r}]) == 1"
    assert "lark" in loaded_by(verify, tmp_path)  # The first run makes the parser's tables.
    loaded = loaded_by(verify, tmp_path)
    ours = {name for name in loaded if name.partition(".")[0] == "sayso"}
    assert loaded - ours <= loaded_by(f"import {', '.join(LIBRARIES.split())}", tmp_path)
    assert "sayso.report.story" in ours
    assert not [name for name in ours if name.startswith(UNUSED_LAYERS)]
    assert len([name for name in ours if not name.startswith("sayso.search")]) <= MOST_MODULES
