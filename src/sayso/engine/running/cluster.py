"""The workers of a Dask cluster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from secrets import token_hex
from time import monotonic, sleep
from typing import Any, Final

from sayso.engine.build import fingerprint
from sayso.engine.running.dask_client import connect, mismatch, own_software, refusal, software
from sayso.engine.running.pool import Pool, Worker, WorkerLost
from sayso.model.diagnostics import ModelError
from sayso.model.records import dataclass

# All in seconds.
_SCHEDULER_PATIENCE: Final = 5.0
_WORKER_PATIENCE: Final = 15.0
_ROLL_CALL_INTERVAL: Final = 1.0

_SERVE: Final = "__import__('importlib').import_module('sayso.engine.running.worker').serve(request)"


@dataclass(frozen=True, slots=True)
class _Remote:
    """One worker process, whatever its number of threads: they would only take turns."""

    client: Any
    address: str

    def submit(self, source: str, request: bytes) -> Any:
        """The task is source text: bytecode suits one Python only, and a name would need Sayso on the scheduler."""
        key = f"sayso-{token_hex(16)}"
        return self.client.submit(eval, source, {"request": request}, key=key, workers=[self.address], pure=False)

    def call(self, request: bytes) -> bytes:
        from distributed import KilledWorker

        try:
            future = self.submit(_SERVE, request)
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
        self._client = connect(address, _SCHEDULER_PATIENCE)
        self._versions: dict[str, Any] = {}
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
                raise refusal(
                    f"the cluster at {self._address} has no workers", f"start one: dask worker {self._address}"
                )
            sleep(_ROLL_CALL_INTERVAL / 10)
        for address in addresses:
            self._try_out(address)
        if unfit := sorted(set(addresses) - set(fit := self._fit(list(addresses)))):
            raise refusal(f"the worker at {unfit[0]} does not run this version of Sayso", "install it on every worker")
        return fit

    def _try_out(self, address: str) -> None:
        """Other versions of Dask and Python often work. Raises `ModelError` if those on the way to this one do not."""
        if address not in self._versions.get("workers", {}):
            self._versions = self._client.get_versions()
        nodes = {
            f"the scheduler at {self._address}": self._versions["scheduler"],
            f"the worker at {address}": self._versions["workers"].get(address),
        }
        for node, versions in nodes.items():
            if versions and software(versions) != own_software():
                try:
                    _Remote(self._client, address).submit("request", b"").result(timeout=_WORKER_PATIENCE)
                except Exception as error:
                    raise mismatch(node, versions, error) from None
                return

    def _fit(self, addresses: list[str]) -> list[str]:
        """Those that run the same code. A path means another part of the tree to any other search."""
        prints = self._client.run(fingerprint, workers=addresses, on_error="ignore") if addresses else {}
        return sorted(address for address, found in prints.items() if found == fingerprint())

    def _roll_call(self) -> Callable[[], None]:
        addresses: list[str] = []
        with suppress(CancelledError, OSError, RuntimeError):
            new = [a for a in self._client.nthreads() if _Remote(self._client, a) not in self._members]
            for address in self._fit(new):
                with suppress(ModelError):
                    self._try_out(address)
                    addresses.append(address)
        return lambda: self._admit(addresses)

    def _admit(self, addresses: list[str]) -> None:
        workers = [_Remote(self._client, address) for address in addresses]
        self._members.update(workers)
        self._idle += workers
        self._roll_call_due = monotonic() + _ROLL_CALL_INTERVAL
