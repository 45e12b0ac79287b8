import pickle
import subprocess
import sys

import pytest
from support.verifying import CASES, Recorder, write

import sayso
from sayso.engine.deciding.tasks import Task
from sayso.engine.recursion import deep_recursion
from sayso.engine.running import announcer
from sayso.engine.running.coordinator import verify_files
from sayso.engine.running.worker import Request, serve
from sayso.engine.settings import Settings
from sayso.search.query import Break, Query
from sayso.storage import save_attack
from sayso.syntax.limits import MAX_NESTING

ECHO = CASES / "echo.sayso"


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        *[("sessions", value) for value in (0, -1, 2.5, "3", True, None)],
        *[("timeout", value) for value in (0, -1, float("nan"), "1")],
        *[("goal", value) for value in (7, [7], [])],
        *[("path", value) for value in (None, 3, b"model")],
        ("logic", "classical"),
        ("jobs", 0),
        ("cluster", ""),
        ("engine", "fast"),
    ],
)
def test_a_bad_argument_is_refused_by_name(argument, value):
    with pytest.raises(sayso.ModelError, match=f"{argument} must be"):
        sayso.verify(**{"path": ECHO, argument: value})


@pytest.mark.parametrize("arguments", [(None, "m"), ("m", 1), ("m", "m", "classical")])
def test_derive_refuses_bad_arguments(arguments):
    with pytest.raises(sayso.ModelError, match="must be"):
        sayso.derive(*arguments)


@pytest.mark.parametrize("engine", ["search", "reference"])
def test_either_engine_derives_and_refuses_contradictions(engine):
    assert sayso.derive("senc(m, k), k", "m", engine=engine).derivable
    assert not sayso.derive("senc(m, k)", "m", engine=engine).derivable
    with pytest.raises(sayso.ModelError):
        sayso.derive("a = b", "a", engine=engine)


def test_a_saved_attack_replays_on_its_model_and_is_rejected_on_the_repaired_one(tmp_path):
    report, saved = sayso.verify(ECHO), tmp_path / "attack.json"
    save_attack(report.model, report.goals[0].attack, str(saved))
    assert sayso.replay(ECHO, saved).sessions == sayso.replay(ECHO, saved, shrink=True).sessions == 2
    with pytest.raises(sayso.Rejection):
        sayso.replay(CASES / "echo_bound.sayso", saved)


def test_a_bad_file_is_reported_in_its_turn_and_stops_no_other(tmp_path):
    missing, listener = str(tmp_path / "missing.sayso"), Recorder()
    error, report = verify_files([missing, ECHO], Settings(), listener)
    assert isinstance(error, sayso.ModelError)
    assert report.goals[0].verdict == "attack"
    assert listener.events == [
        ("failed", missing),
        *((event, str(ECHO)) for event in ("started", "verdict", "finished")),
    ]


def test_a_quick_file_tells_its_verdicts_in_file_order(monkeypatch):
    monkeypatch.setattr(announcer, "_HOLD", 3600)
    told, listener = [], Recorder()
    listener.verdict = lambda file, result: told.append(result)
    (report,) = verify_files([CASES / "nspk.sayso"], Settings(), listener)
    assert tuple(told) == report.goals


def test_the_deepest_terms_allowed_work_here_and_on_a_worker(tmp_path):
    depth = MAX_NESTING - 1

    def wrapped(core):
        return "hash(" * depth + core + ")" * depth

    text = f"""protocol deep
        role R(A) {{ fresh n var x send {wrapped("n")} recv {wrapped("x")} send n secret leak: n }}"""
    report = sayso.verify(write(tmp_path, text), 1)
    assert report.goals[0].verdict == "attack"
    assert sayso.derive("m", wrapped("m")).derivable
    with deep_recursion():
        request = pickle.dumps(Request("deep", Task(Query(Break("leak"), 1, "core"), ((),), 60), report.model))
        assert pickle.loads(serve(request)).run is not None


def test_every_public_name_exists():
    assert all(hasattr(sayso, name) for name in sayso.__all__)
    assert not hasattr(sayso, "no_such_name")


def test_an_ordinary_verification_loads_nothing_heavy():
    script = f"import sys, sayso; sayso.verify({str(ECHO)!r}, jobs=1); print(*sys.modules)"
    loaded = set(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split())
    assert "sayso.engine.running.coordinator" in loaded
    assert loaded.isdisjoint({"distributed", "multiprocessing", "subprocess", "rich", "jinja2", "sayso.reference"})
