"""Data that is slow to make, kept in a folder that only this user can write to."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from zlib import crc32


def load(name: str, key: bytes) -> bytes | None:
    """What was stored under this name and key, unless it is missing, damaged or not to be trusted."""
    if (path := _path(name, key)) is None:
        return None
    try:
        with open(path, "rb") as file:
            if not _is_private(os.fstat(file.fileno())):
                return None
            checksum, data = file.read(4), file.read()
    except OSError:
        return None
    return data[len(key) :] if _checksum(data) == checksum and data.startswith(key) else None


def store(name: str, key: bytes, data: bytes) -> None:
    """Write the file under another name and then rename it, so that no reader sees half of it."""
    from tempfile import mkstemp

    if (path := _path(name, key)) is None:
        return
    with suppress(OSError):
        descriptor, draft = mkstemp(dir=os.path.dirname(path))
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(_checksum(key + data) + key + data)
            os.replace(draft, path)
        except OSError:
            os.unlink(draft)


def _path(name: str, key: bytes) -> str | None:
    folder = _private_folder()
    return None if folder is None else os.path.join(folder, f"{name}-{_checksum(key).hex()}")


def _private_folder() -> str | None:
    """The cache folder, or None if there is none to trust: some files are pickles, and loading a pickle runs code."""
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    if not os.path.isabs(base):
        return None
    folder = os.path.join(base, "sayso")
    try:
        os.makedirs(folder, mode=0o700, exist_ok=True)
        return folder if _is_private(os.stat(folder)) else None
    except OSError:
        return None


def _is_private(status: os.stat_result) -> bool:
    return sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o022)


def _checksum(data: bytes) -> bytes:
    return crc32(data).to_bytes(4)
