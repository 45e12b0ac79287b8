"""Running out of memory is no defect, and costs no other file."""

import errno
import subprocess
import sys

import pytest
from support.commands import case, sayso

SHORTAGES = [
    MemoryError(),
    OSError(errno.ENOMEM, "Cannot allocate memory"),
    RuntimeError("can't start new thread"),
    ImportError("x.so: failed to map segment from shared object"),
    SystemError("error return without exception set"),
]
PHASES = [
    "sayso.engine.settings.Settings.load",
    "sayso.engine.deciding.tasks.Task.perform",
    "sayso.engine.deciding.evidence.prove_attack",
    "sayso.engine.running.job.Job.next_inquiry",
]


def exhaust(*_, **__):
    raise MemoryError


@pytest.mark.parametrize(
    ("phase", "error"), [*((phase, MemoryError()) for phase in PHASES), *((PHASES[1], error) for error in SHORTAGES)]
)
def test_the_file_is_unknown_and_the_batch_goes_on(monkeypatch, phase, error):
    def fail_once(*_, **__):
        monkeypatch.undo()
        raise error

    monkeypatch.setattr(phase, fail_once)
    result = sayso("verify", case("echo"), case("echo"), "--json", "--jobs", 1)
    (first,), (second,) = (line["goals"] for line in result.lines)
    assert (first["verdict"], second["verdict"], result.code, result.err) == ("unknown", "attack", 1, "")
    assert "memory ran out" in first["notes"][0]["message"]


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_an_attack_too_large_to_tell_keeps_its_verdict(monkeypatch, options):
    for module in ("terminal", "json_lines"):
        monkeypatch.setattr(f"sayso.report.{module}.tell_attack", exhaust)
    result = sayso("verify", case("echo"), case("nsl"), *options, "--jobs", 1)
    assert result.code == 1
    assert "memory ran out" in result.out
    assert "proved" in result.out


def test_a_page_too_large_to_make_is_an_error_after_the_verdicts(monkeypatch, tmp_path):
    monkeypatch.setattr("sayso.report.page.render_page", exhaust)
    result = sayso("verify", case("echo"), "--json", "--html", tmp_path / "r.html")
    assert (result.code, len(result.lines)) == (2, 1)
    assert "memory ran out" in result.err


def test_a_question_that_takes_too_much_is_undecided(monkeypatch):
    monkeypatch.setattr("sayso.logic.derive.answer", exhaust)
    result = sayso("derive", "--from", "m", "m")
    assert result.code == 3
    assert "memory ran out" in result.err


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_a_search_that_fills_the_address_space_leaves_it_to_the_next_file():
    script = """import psutil, resource, sys
from sayso.cli import main
from sayso.search import searcher

def hoard(model, real=searcher.Searcher):
    searcher.Searcher, kept = real, []
    while True:
        kept.append([kept, str(len(kept))])

searcher.Searcher = hoard
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (50 << 20),) * 2)
sys.exit(main(sys.argv[1:]))
"""
    command = [sys.executable, "-c", script, "verify", case("nsl"), case("echo"), "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (1, "")
    assert "memory ran out" in done.stdout
