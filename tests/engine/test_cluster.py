"""A real Dask scheduler and two worker processes, over TCP on 127.0.0.1."""

import pickle
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import distributed
import psutil
import pytest
from support.privacy_models import DEADLOCK, OPENED, RELAYS
from support.verifying import CASES, ENDLESS, summary, write

import sayso
from sayso.engine.deciding import inquiry
from sayso.engine.running import cluster

NODE = Path(__file__).parent.parent / "support" / "dask_node.py"
ECHO = CASES / "echo.sayso"
BOUND = 6


class Nodes(ExitStack):
    def __init__(self):
        super().__init__()
        self.processes = {}
        (self.address,) = self.start([])

    def start(self, *commands):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        started = [subprocess.Popen([sys.executable, NODE, *command], text=True, **pipes) for command in commands]
        for process in started:
            self.enter_context(process)
            self.callback(process.kill)
        addresses = [process.stdout.readline().strip() for process in started]
        self.processes.update(zip(addresses, started, strict=True))
        return addresses


@pytest.fixture(scope="module")
def nodes():
    with Nodes() as running:
        running.start([running.address], [running.address])
        yield running


@pytest.fixture
def calls(monkeypatch):
    """Cuts the work small, and lists the address of each worker called. `before` may do harm ahead of a call."""

    class Calls(list):
        def before(self, worker):
            pass

    def spy(worker, request, call=cluster._Remote.call):
        made.append(worker.address)
        made.before(worker)
        return call(worker, request)

    made = Calls()
    monkeypatch.setattr(cluster._Remote, "call", spy)
    monkeypatch.setattr(cluster, "_ROLL_CALL_INTERVAL", 0.2)
    monkeypatch.setattr(inquiry, "SHORTEST_SLICE", 0.002)
    return made


def test_the_cluster_gives_the_verdicts_of_one_job_and_uses_both_workers(nodes, calls):
    path = CASES / "nspk.sayso"
    assert summary(sayso.verify(path, cluster=nodes.address)) == summary(sayso.verify(path))
    assert len(set(calls)) == 2


@pytest.mark.parametrize("text", [DEADLOCK, OPENED, RELAYS], ids=["deadlock", "opened", "relays"])
def test_the_cluster_decides_privacy_with_the_notes_of_one_job(nodes, calls, tmp_path, text):
    path = write(tmp_path, text)
    alone, shared = sayso.verify(path, 3), sayso.verify(path, 3, cluster=nodes.address)
    assert summary(shared) == summary(alone)
    assert shared.goals[0].notes == alone.goals[0].notes
    assert calls


def test_the_cluster_listens_on_loopback_only(nodes):
    running = [psutil.Process(process.pid) for process in nodes.processes.values() if process.poll() is None]
    assert {link.laddr.ip for process in running for link in process.net_connections()} == {"127.0.0.1"}


def test_a_worker_killed_in_mid_run_loses_no_part_of_the_search(nodes, calls, tmp_path):
    def kill_the_sixth(worker):
        if len(calls) >= 6 and not killed:
            killed.append(worker.address)
            nodes.processes[worker.address].kill()

    killed, path = [], write(tmp_path, ENDLESS)
    calls.before = kill_the_sixth
    alone, shared = (sayso.verify(path, BOUND, goal="hard", cluster=address) for address in (None, nodes.address))
    assert killed
    nodes.start([nodes.address])
    assert (summary(shared), shared.goals[0].patterns) == (summary(alone), alone.goals[0].patterns)


def test_workers_with_another_version_are_refused(nodes, monkeypatch):
    monkeypatch.setattr(cluster, "fingerprint", lambda: psutil.Process().pid)
    with pytest.raises(sayso.ModelError, match="does not run this version"):
        sayso.verify(ECHO, cluster=nodes.address)


def test_a_task_holds_no_bytecode_and_asks_no_sayso_of_the_scheduler(nodes, monkeypatch):
    def spy(client, function, *arguments, submit=distributed.Client.submit, **options):
        sent.append(pickle.loads(pickle.dumps(function)).__module__)
        return submit(client, function, *arguments, **options)

    sent = []
    monkeypatch.setattr(distributed.Client, "submit", spy)
    sayso.verify(ECHO, cluster=nodes.address)
    assert set(sent) == {"builtins"}


def test_other_versions_are_used_if_they_work_and_refused_by_name_if_not(nodes, monkeypatch):
    def fail(*_):
        raise ModuleNotFoundError("dask._task_spec")

    monkeypatch.setattr("platform.python_version", lambda: "3.99.0")
    assert sayso.verify(ECHO, cluster=nodes.address).goals[0].verdict == "attack"
    monkeypatch.setattr(cluster._Remote, "submit", fail)
    with pytest.raises(sayso.ModelError, match=r"runs Dask .* does not work with Dask .* on Python 3\.99"):
        sayso.verify(ECHO, cluster=nodes.address)


@pytest.mark.parametrize("error", [TypeError("unexpected keyword argument"), OSError("closed"), KeyError("op")])
def test_a_scheduler_that_turns_the_client_away_is_not_called_unreachable(nodes, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(distributed, "Client", fail)
    with pytest.raises(sayso.ModelError, match=f"the scheduler at .* runs Dask {distributed.__version__}"):
        sayso.verify(ECHO, cluster=nodes.address)


def test_a_cluster_without_workers_is_refused_and_one_that_vanishes_costs_only_time(calls, monkeypatch):
    with Nodes() as own:
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "_WORKER_PATIENCE", 0)
            with pytest.raises(sayso.ModelError, match="has no workers"):
                sayso.verify(ECHO, cluster=own.address)
        own.start([own.address])
        calls.before = lambda _: own.processes[own.address].kill()
        assert sayso.verify(ECHO, cluster=own.address).goals[0].verdict == "attack"
    assert calls


def test_an_address_where_nothing_listens_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "_SCHEDULER_PATIENCE", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(sayso.ModelError, match="cannot reach a Dask scheduler"):
            sayso.verify(ECHO, cluster=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.parametrize("address", ["pigeon://127.0.0.1:8786", "127.0.0.1:port", "127.0.0.1"])
def test_a_malformed_address_is_refused_before_a_client_is_made(address, monkeypatch):
    monkeypatch.setattr("distributed.Client", lambda *_, **__: pytest.fail("a client was made"))
    with pytest.raises(sayso.ModelError, match="cannot reach a Dask scheduler"):
        sayso.verify(ECHO, cluster=address)


def test_a_missing_extra_is_a_clear_error(nodes, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(sayso.ModelError, match="`cluster` extra"):
        sayso.verify(ECHO, cluster=nodes.address)
