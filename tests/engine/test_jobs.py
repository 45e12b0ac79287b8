"""Worker processes."""

import os
import pickle
import signal
import subprocess
import sys

import psutil
import pytest
from support.privacy_models import BARRIER, DEADLOCK, OPENED, RELAYS
from support.verifying import CASES, ENDLESS, FAR_TOO_MANY, OnProgress, Recorder, by_label, eventually, summary, write

import sayso
from sayso.engine.deciding import inquiry
from sayso.engine.deciding.tasks import Task
from sayso.engine.running import coordinator, pool, processes
from sayso.engine.running.attempt import can_be_attempted
from sayso.engine.running.coordinator import Verification, verify_files
from sayso.engine.running.pool import Pool, WorkerLost
from sayso.engine.running.worker import serve
from sayso.engine.settings import Settings

BOUND = 7


@pytest.fixture
def errands(monkeypatch):
    """Starts workers at once and cuts the work small, so that easy models are shared out. Lists what they are sent."""
    sent, send, start = [], Pool._send, Verification._start_workers

    def start_and_wait(self):
        start(self)
        while self._pool is not None and self._pool.size < 2:
            self._pool.collect(1)

    monkeypatch.setattr(Pool, "_send", lambda *arguments: sent.append(send(*arguments)) or sent[-1])
    monkeypatch.setattr(Verification, "_start_workers", start_and_wait)
    monkeypatch.setattr(coordinator, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(inquiry, "SHORTEST_SLICE", 0.001)
    monkeypatch.setattr(inquiry, "LONGEST_SLICE", 0.002)
    return sent


def workers_of(pid=None):
    return [
        child for child in psutil.Process(pid).children() if "sayso.engine.running.worker" in " ".join(child.cmdline())
    ]


def test_two_jobs_give_the_verdicts_and_attack_sizes_of_one_in_the_same_order(errands):
    paths, alone, shared = sorted(CASES.glob("*.sayso")), Recorder(), Recorder()
    expected = verify_files(paths, Settings(3), alone)
    assert not errands
    assert list(map(summary, verify_files(paths, Settings(3, jobs=2), shared))) == list(map(summary, expected))
    assert shared.events == alone.events
    assert any(isinstance(errand.reply, sayso.Report) for errand in errands)
    assert not workers_of()


def test_workers_know_of_powers_and_losses(tmp_path, errands):
    text = """protocol p use dh
    role I(A, B) {
        fresh x var Y send sign(exp(g, x), sk(A)) recv sign((exp(g, x), Y), sk(B))
        secret forward: exp(Y, x) secret bad_dice: exp(Y, x) despite R.y
    }
    role R(B, A) { fresh y var X recv sign(X, sk(A)) send sign((X, exp(g, y)), sk(B)) secret static: exp(X, sk(B)) }"""
    path = write(tmp_path, text)
    alone = sayso.verify(path, 3, compromise=["later"])
    assert summary(sayso.verify(path, 3, jobs=2, compromise=["later"])) == summary(alone)
    assert errands
    assert [goal.verdict == "attack" for goal in alone.goals] == [False, True, True]


@pytest.mark.parametrize("text", [BARRIER, DEADLOCK, OPENED, RELAYS], ids=["barrier", "deadlock", "opened", "relays"])
def test_workers_decide_privacy_with_the_notes_of_one_job(tmp_path, errands, text):
    path = write(tmp_path, text)
    alone, shared = sayso.verify(path, 3), sayso.verify(path, 3, jobs=2)
    assert summary(shared) == summary(alone)
    assert shared.goals[0].notes == alone.goals[0].notes
    assert errands


def test_files_that_a_worker_cannot_finish_at_one_go_come_back_to_the_coordinator(tmp_path, errands):
    paths = [CASES / "echo.sayso", write(tmp_path, ENDLESS), write(tmp_path, "protocol", "bad.sayso")]
    _, endless, bad = verify_files(paths, Settings(FAR_TOO_MANY, timeout=1, jobs=2), Recorder())
    assert [goal.verdict for goal in endless.goals] == ["attack", "proved", "unknown"]
    assert isinstance(bad, sayso.ModelError)


def test_only_files_that_another_process_can_read_again_are_sent_whole():
    assert can_be_attempted(str(CASES / "echo.sayso"))
    assert not any(map(can_be_attempted, ["-", "/dev/stdin", "/dev/fd/0", str(CASES)]))


def test_one_goal_is_split_into_subtrees_that_add_up_to_the_whole(tmp_path, errands):
    path = write(tmp_path, ENDLESS)
    alone, shared = (sayso.verify(path, BOUND, goal="hard", jobs=jobs) for jobs in (1, 2))
    assert summary(shared) == summary(alone)
    assert shared.goals[0].patterns == alone.goals[0].patterns
    assert any(errand.reply.rest for errand in errands if errand.reply)


def test_brief_work_starts_no_worker(monkeypatch):
    monkeypatch.setattr(coordinator, "_WORTH_WORKERS", 3600)
    monkeypatch.setattr(processes, "Processes", None)
    assert sayso.verify(CASES / "echo.sayso", jobs=2).goals[0].verdict == "attack"


def test_a_killed_worker_loses_no_part_of_the_search(tmp_path, errands, monkeypatch):
    path, call = write(tmp_path, ENDLESS), processes._Process.call

    def die_once(worker, request):
        if len(errands) > 10 and not killed:
            killed.append(worker)
            worker.abort()
        return call(worker, request)

    killed = []
    monkeypatch.setattr(processes._Process, "call", die_once)
    alone, shared = (sayso.verify(path, BOUND, goal="hard", jobs=jobs) for jobs in (1, 2))
    assert any(errand.is_lost for errand in errands)
    assert (summary(shared), shared.goals[0].patterns) == (summary(alone), alone.goals[0].patterns)


def test_a_goal_that_kills_every_worker_is_unknown(tmp_path, errands, monkeypatch):
    def die(worker, request):
        raise WorkerLost

    monkeypatch.setattr(processes._Process, "call", die)
    monkeypatch.setattr(inquiry, "_MOST_LOSSES", 1)
    (goal,) = sayso.verify(write(tmp_path, ENDLESS), BOUND, goal="hard", jobs=2).goals
    assert goal.verdict == "unknown"
    assert "lost" in goal.notes[0].message


def test_workers_stuck_on_a_file_whose_time_is_up_do_not_hold_up_the_next(tmp_path, errands, monkeypatch):
    def freeze(worker, request, call=processes._Process.call):
        if b"hard" in request:
            worker._process.send_signal(signal.SIGSTOP)
        return call(worker, request)

    monkeypatch.setattr(processes._Process, "call", freeze)
    monkeypatch.setattr(pool, "_OVERDUE", 0)
    paths = [write(tmp_path, ENDLESS), CASES / "echo.sayso"]
    stuck, next_one = verify_files(paths, Settings(FAR_TOO_MANY, timeout=1, jobs=2), Recorder())
    assert (stuck.goals[-1].verdict, next_one.goals[0].verdict) == ("unknown", "attack")


def test_what_python_prints_while_it_starts_does_not_disturb_a_worker(tmp_path, errands, monkeypatch):
    noise = "import os\nos.write(1, b'a line\\nand \\xff half of one')\nprint('kept in a buffer')\n"
    write(tmp_path, noise, "sitecustomize.py")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert sayso.verify(write(tmp_path, ENDLESS), BOUND, goal="hard", jobs=2).goals[0].verdict == "safe"
    assert any(errand.reply for errand in errands)
    assert not any(errand.is_lost for errand in errands)


def test_a_worker_that_runs_out_of_memory_leaves_its_file_unknown_and_no_other(tmp_path, errands, monkeypatch):
    def exhaust(task, explorer, perform=Task.perform):
        if b"hard" in pickle.dumps(task):
            raise MemoryError
        return perform(task, explorer)

    monkeypatch.setattr(Task, "perform", exhaust)
    monkeypatch.setattr(processes._Process, "call", lambda _, request: serve(request))
    starved, other = verify_files([write(tmp_path, ENDLESS), CASES / "echo.sayso"], Settings(jobs=2), Recorder())
    assert (starved.goals[-1].verdict, other.goals[0].verdict) == ("unknown", "attack")
    assert "memory ran out" in starved.goals[-1].notes[0].message
    assert any(errand.lacked_memory for errand in errands)


def test_the_search_goes_on_alone_when_there_is_no_room_for_a_thread(tmp_path, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(coordinator, "_WORTH_WORKERS", 0)
    monkeypatch.setattr("threading.Thread.start", refuse)
    assert by_label(sayso.verify(write(tmp_path, ENDLESS), 4, jobs=2))["hard"].verdict == "safe"
    assert not workers_of()


def test_the_search_goes_on_alone_when_no_worker_can_start(tmp_path, monkeypatch):
    monkeypatch.setattr(coordinator, "_WORTH_WORKERS", 0)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-such-python"))
    assert by_label(sayso.verify(write(tmp_path, ENDLESS), 4, jobs=2))["hard"].verdict == "safe"


def test_control_c_leaves_no_worker_behind(tmp_path, errands):
    def interrupt(_):
        if errands:
            raise KeyboardInterrupt

    (report,) = verify_files([write(tmp_path, ENDLESS)], Settings(FAR_TOO_MANY, jobs=2), OnProgress(interrupt))
    assert report.goals[-1].verdict == "unknown"
    assert not workers_of()


def test_a_script_without_a_main_guard_runs_once_and_its_workers_die_with_it(tmp_path):
    model = write(tmp_path, ENDLESS)
    text = f"""import sayso
from sayso.engine.running.pool import Pool
print("began", flush=True)
Pool.search = lambda *arguments, send=Pool.search: print("sent", flush=True) or send(*arguments)
sayso.verify({str(model)!r}, {FAR_TOO_MANY}, jobs=2)
"""
    command = [sys.executable, write(tmp_path, text, "script.py")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as script:
        try:
            assert [script.stdout.readline() for _ in range(3)] == ["began\n", "sent\n", "sent\n"]
            workers = workers_of(script.pid)
        finally:
            script.kill()
    assert len(workers) == 2
    assert eventually(lambda: not any(map(is_running, workers)))


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
