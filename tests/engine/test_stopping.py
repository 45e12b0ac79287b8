"""Time-outs and Ctrl-C, in every phase."""

import pickle
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.verifying import CASES, ENDLESS, FAR_TOO_MANY, OnProgress, Recorder, by_label, summary, write

import sayso
from sayso.engine.running import job
from sayso.engine.running.coordinator import verify_files
from sayso.engine.settings import Settings

PHASES = [
    "sayso.engine.settings.Settings.load",
    "sayso.engine.running.job.justify",
    "sayso.engine.deciding.evidence.prove_attack",
]


def spin(*_, **__):
    while True:
        pass


def press_control_c(*_, **__):
    signal.raise_signal(signal.SIGINT)


@pytest.fixture(autouse=True)
def control_c_works():
    """A shell starts background jobs with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_time_out_keeps_the_cheap_verdicts_and_says_how_far_the_hard_one_got(tmp_path):
    goals = by_label(sayso.verify(write(tmp_path, ENDLESS), FAR_TOO_MANY, timeout=1))
    assert [goal.verdict for goal in goals.values()] == ["attack", "proved", "unknown"]
    assert 1 <= goals["hard"].cleared < FAR_TOO_MANY
    assert goals["hard"].notes[0].message == "time ran out"


def test_each_file_has_its_own_time(tmp_path):
    paths = [write(tmp_path, ENDLESS), CASES / "nsl.sayso"]
    first, second = verify_files(paths, Settings(FAR_TOO_MANY, timeout=1), Recorder())
    assert first.goals[-1].verdict == "unknown"
    assert {goal.verdict for goal in second.goals} == {"proved"}


@pytest.mark.parametrize("phase", PHASES)
def test_a_time_out_stops_any_phase_on_any_thread(monkeypatch, phase):
    monkeypatch.setattr(phase, spin)
    monkeypatch.setattr(job, "_GRACE", 0)
    with ThreadPoolExecutor(1) as threads:
        report = threads.submit(sayso.verify, CASES / "echo.sayso", timeout=0.3).result()
    assert [goal.verdict for goal in report.goals] == ["unknown"]


def test_a_time_out_stops_the_reference_engine(tmp_path):
    report = sayso.verify(write(tmp_path, ENDLESS), FAR_TOO_MANY, timeout=0.1, goal="hard", engine="reference")
    assert report.goals[0].verdict == "unknown"


@pytest.mark.parametrize("phase", PHASES)
def test_control_c_in_any_phase_leaves_every_open_goal_of_every_file_unknown(monkeypatch, phase):
    monkeypatch.setattr(phase, press_control_c)
    listener = Recorder()
    reports = verify_files([CASES / "echo.sayso", CASES / "nsl.sayso"], Settings(), listener)
    assert [[goal.verdict for goal in report.goals] for report in reports] == [["unknown"], ["unknown"]]
    assert [event for event, _ in listener.events] == ["started", "verdict", "finished"] * 2


def test_control_c_keeps_the_verdicts_so_far(tmp_path):
    listener = OnProgress(lambda progress: progress.sessions > 3 and press_control_c())
    (report,) = verify_files([write(tmp_path, ENDLESS)], Settings(FAR_TOO_MANY), listener)
    assert [goal.verdict for goal in report.goals] == ["attack", "proved", "unknown"]
    assert report.goals[-1].notes[0].message == "interrupted"


def test_a_verdict_survives_being_stopped_while_it_is_explained(monkeypatch):
    monkeypatch.setattr("sayso.engine.diagnosis.mismatch.nearest_offers", press_control_c)
    (report,) = verify_files([CASES / "dead_end.sayso"], Settings(), Recorder())
    assert report.goals[0].verdict == "unreached"
    assert "stopped before" in report.goals[0].notes[0].message


def test_a_slow_file_tells_its_verdicts_while_the_search_goes_on(tmp_path):
    listener = OnProgress(lambda _: len(told) == 2 and press_control_c())
    told, listener.verdict = [], lambda file, result: told.append(result.verdict)
    verify_files([write(tmp_path, ENDLESS)], Settings(FAR_TOO_MANY), listener)
    assert told == ["attack", "proved", "unknown"]


def test_control_c_does_not_cut_the_listener_off_in_mid_sentence():
    class Impatient(Recorder):
        def finished(self, report):
            press_control_c()
            super().finished(report)

    listener = Impatient()
    verify_files([CASES / "echo.sayso"], Settings(), listener)
    assert [event for event, _ in listener.events] == ["started", "verdict", "finished"]


def test_control_c_reaches_the_caller_of_the_api_with_the_report(monkeypatch):
    monkeypatch.setattr(PHASES[-1], press_control_c)
    limit = sys.getrecursionlimit()
    with pytest.raises(KeyboardInterrupt) as caught:
        sayso.verify(CASES / "echo.sayso")
    assert caught.value.report.goals[0].verdict == "unknown"
    assert sys.getrecursionlimit() == limit


def test_an_interruption_can_be_pickled_with_its_report():
    report = sayso.verify(CASES / "echo.sayso")
    copy = pickle.loads(pickle.dumps(sayso.Interrupted(report)))
    assert (type(copy), summary(copy.report)) == (sayso.Interrupted, summary(report))
