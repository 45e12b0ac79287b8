"""SIGTERM, sent as `timeout` and batch schedulers send it."""

import json
import os
import signal
import subprocess

import psutil
import pytest
from support.commands import COMMAND, ENDLESS_BOUND, QUICK_ATTACK_THEN_ENDLESS, case, sayso, write
from support.verifying import eventually

from sayso.engine.running import signals
from sayso.report import json_lines, page

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals")


def terminating(action):
    def terminate_first(*arguments, **options):
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
        return action(*arguments, **options)

    return terminate_first


@pytest.mark.parametrize("jobs", [1, 2])
def test_sigterm_to_the_process_and_its_group_keeps_every_report_even_if_ctrl_c_is_ignored(tmp_path, jobs):
    files = [case("echo"), write(tmp_path, "endless.sayso", QUICK_ATTACK_THEN_ENDLESS)]
    options = ["--sessions", ENDLESS_BOUND, "--jobs", jobs, "--timeout", 100, "--json", "--html", tmp_path / "r.html"]
    command = ["sh", "-c", 'trap "" INT; exec "$@"', "sh", *COMMAND, "verify", *files, *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as child:
        first = child.stdout.readline()
        assert jobs == 1 or eventually(psutil.Process(child.pid).children)
        workers = psutil.Process(child.pid).children()
        child.terminate()
        os.killpg(child.pid, signal.SIGTERM)
        reports = [json.loads(line) for line in [first, *child.stdout]]
    assert [report["goals"][-1]["verdict"] for report in reports] == ["attack", "unknown"]
    assert "interrupted" in (tmp_path / "r.html").read_text()
    assert child.returncode == 1
    assert eventually(lambda: not any(worker.is_running() for worker in workers))


def test_a_signal_and_its_echo_cut_no_line_short(monkeypatch):
    monkeypatch.setattr(signals, "_ECHO", 3600)
    monkeypatch.setattr(json_lines, "report", terminating(json_lines.report))
    result = sayso("verify", case("echo"), case("nsl"), "--json", "--jobs", 1)
    assert [line["goals"][0]["verdict"] for line in result.lines] == ["attack", "unknown"]


def test_a_signal_waits_for_the_page(monkeypatch, tmp_path):
    monkeypatch.setattr(signals, "_ECHO", 3600)
    monkeypatch.setattr(page, "render_page", terminating(page.render_page))
    sayso("verify", case("echo"), "--html", tmp_path / "r.html")
    assert "</html>" in (tmp_path / "r.html").read_text()


def test_a_second_request_is_not_held_back(monkeypatch):
    monkeypatch.setattr(signals, "_ECHO", 0)
    with signals.stopped_by(signal.SIGTERM), pytest.raises(signals.Terminated), signals.interrupt_deferred():
        terminating(pytest.fail)()


def test_sigterm_outside_a_search_ends_quietly_and_the_handler_is_put_back(monkeypatch):
    monkeypatch.setattr("sayso.api.lint", terminating(pytest.fail))
    result = sayso("lint", case("echo"))
    assert (result.code, result.err) == (143, "")
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
