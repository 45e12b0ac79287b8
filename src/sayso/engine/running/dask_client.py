"""Getting a client for a Dask scheduler, or saying why there is none."""

from __future__ import annotations

import asyncio
import platform
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from sayso.model.diagnostics import Diagnostic, ModelError


def connect(address: str, patience: float) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        hint = "install Sayso with its `cluster` extra: pip install '.[cluster]' in its folder"
        raise refusal("a cluster needs Dask, which is not installed", hint) from None
    try:
        get_address_host(address)  # A client that meets a malformed address hangs when it is disposed of.
    except (ValueError, TypeError) as error:
        raise _unreachable(address, error) from None
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=patience, set_as_default=False)
    except Exception as error:  # Another version of Dask may answer with any error, or hang up.
        if (versions := _scheduler_versions(address, patience / 5)) is not None:
            raise mismatch(f"the scheduler at {address}", versions, error) from None
        if isinstance(error, OSError):
            raise _unreachable(address, error) from None
        hint = f"if it is a Dask scheduler, give it the versions that run here: {own_software()}"
        raise refusal(f"the server at {address} answers, but cannot be used: {error}", hint) from None


def software(versions: Mapping[str, Any]) -> str:
    """What a node runs, from Dask's record of its versions."""
    packages = versions.get("packages", {})
    python = ".".join(str(packages.get("python")).split(".")[:2])
    return f"Dask {packages.get('distributed')} on Python {python}"


def own_software() -> str:
    import distributed

    return software({"packages": {"distributed": distributed.__version__, "python": platform.python_version()}})


def mismatch(node: str, versions: Mapping[str, Any], error: BaseException) -> ModelError:
    message = f"{node} runs {software(versions)}, and does not work with {own_software()} here"
    return refusal(f"{message}: {str(error) or type(error).__name__}", "install the same versions on every machine")


def refusal(message: str, hint: str) -> ModelError:
    return ModelError(Diagnostic(message, hint=hint))


def _unreachable(address: str, error: Exception) -> ModelError:
    hint = "give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786"
    return refusal(f"cannot reach a Dask scheduler at {address}: {error}", hint)


def _scheduler_versions(address: str, patience: float) -> Mapping[str, Any] | None:
    """Asked without a client, which says more to a scheduler than every version understands."""
    from distributed import Security, rpc

    async def ask() -> Mapping[str, Any]:
        async with rpc(address, timeout=patience, connection_args=Security().get_connection_args("client")) as node:
            return dict(await node.versions())

    try:
        with ThreadPoolExecutor(1) as thread:  # The caller's thread may have an event loop of its own.
            return thread.submit(lambda: asyncio.run(asyncio.wait_for(ask(), 2 * patience))).result()
    except Exception:
        return None
