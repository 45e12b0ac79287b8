"""The workers of a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic, sleep
from typing import Any, Final

from sayso.engine.build import fingerprint
from sayso.engine.running.pool import Pool, Worker, WorkerLost
from sayso.model.diagnostics import Diagnostic, ModelError

# All in seconds.
_SCHEDULER_PATIENCE: Final = 5.0
_WORKER_PATIENCE: Final = 15.0
_ROLL_CALL_INTERVAL: Final = 1.0


@dataclass(frozen=True, slots=True)
class _Remote:
    """One worker process, whatever its number of threads: they would only take turns."""

    client: Any
    address: str

    def call(self, request: bytes) -> bytes:
        from distributed import KilledWorker

        # Dask sends a local function by value, so the scheduler needs no Sayso of its own.
        def sayso_task(request: bytes) -> bytes:
            from sayso.engine.running.worker import serve

            return serve(request)

        try:
            future = self.client.submit(sayso_task, request, workers=[self.address], pure=False)
            while True:
                with suppress(TimeoutError):
                    reply: bytes = future.result(timeout=_ROLL_CALL_INTERVAL)
                    return reply
                if self.address not in self.client.nthreads():
                    future.cancel()
                    raise WorkerLost
        except (KilledWorker, CancelledError, OSError, RuntimeError) as error:
            raise WorkerLost from error

    def abort(self) -> None:
        """Dask cannot stop a running task. The worker is of use again once the task ends."""


class Cluster(Pool):
    """Takes in workers that join later. Should every worker be lost, the coordinator goes on searching by itself."""

    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._client = _connect(address)
        self._members: set[Worker] = set()
        self._roll_call_due = monotonic() + _ROLL_CALL_INTERVAL
        try:
            self._admit(self._first_workers())
        except BaseException:
            self.close()
            raise

    def grow(self) -> None:
        if monotonic() >= self._roll_call_due:
            self._roll_call_due = float("inf")
            self._in_background(self._roll_call)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_ROLL_CALL_INTERVAL / 2)

    def _forget(self, worker: Worker) -> None:
        self._members.discard(worker)

    def _first_workers(self) -> list[str]:
        deadline = monotonic() + _WORKER_PATIENCE
        while not (addresses := self._client.nthreads()):
            if monotonic() > deadline:
                raise _error(
                    f"the cluster at {self._address} has no workers", f"start one: dask worker {self._address}"
                )
            sleep(_ROLL_CALL_INTERVAL / 10)
        if unfit := sorted(set(addresses) - set(fit := self._fit(list(addresses)))):
            raise _error(f"the worker at {unfit[0]} does not run this version of Sayso", "install it on every worker")
        return fit

    def _fit(self, addresses: list[str]) -> list[str]:
        """Those that run the same code. A path means another part of the tree to any other search."""
        prints = self._client.run(fingerprint, workers=addresses, on_error="ignore") if addresses else {}
        return sorted(address for address, found in prints.items() if found == fingerprint())

    def _roll_call(self) -> Callable[[], None]:
        addresses: list[str] = []
        with suppress(CancelledError, OSError, RuntimeError):
            addresses = self._fit([a for a in self._client.nthreads() if _Remote(self._client, a) not in self._members])
        return lambda: self._admit(addresses)

    def _admit(self, addresses: list[str]) -> None:
        workers = [_Remote(self._client, address) for address in addresses]
        self._members.update(workers)
        self._idle += workers
        self._roll_call_due = monotonic() + _ROLL_CALL_INTERVAL


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host
    except ImportError:
        hint = "install Sayso with its `cluster` extra: pip install '.[cluster]' in its folder"
        raise _error("a cluster needs Dask, which is not installed", hint) from None
    try:
        get_address_host(address)  # A client that meets a malformed address hangs when it is disposed of.
        return Client(address, timeout=_SCHEDULER_PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        hint = "give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786"
        raise _error(f"cannot reach a Dask scheduler at {address}: {error}", hint) from None


def _error(message: str, hint: str) -> ModelError:
    return ModelError(Diagnostic(message, hint=hint))
