"""Writing a file so that a failure costs nothing that was there, wherever the path leads."""

from __future__ import annotations

import errno
import os
import re
import stat
from contextlib import suppress
from typing import Final

_DESCRIPTOR: Final = re.compile(r"/(?:dev|proc/(?P<process>\d+))/fd/(?P<number>\d+)")
_MOST_LINKS: Final = 40


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Replace the file at the end of any links, whole or not at all; or write into a pipe or a device."""
    path, data = os.fspath(path), text.encode(errors="backslashreplace")
    if is_stream(path) or not _replace(os.path.realpath(path), data):
        descriptor = _descriptor(path)
        with open(path if descriptor is None else descriptor, "wb", closefd=descriptor is None) as file:
            file.write(data)


def is_stream(path: str) -> bool:
    """Whether the path leads to a pipe, a device or an open descriptor, none of which may be replaced."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return False
    return not stat.S_ISDIR(mode) and (not stat.S_ISREG(mode) or _descriptor(path) is not None)


def _descriptor(path: str) -> int | None:
    """The descriptor that a path such as /dev/stdout stands for. Opening it anew would erase what it has written."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(path))
        found = _DESCRIPTOR.fullmatch(os.path.join(folder, os.path.basename(path)))
        if found and found["process"] in (None, str(os.getpid())):
            return int(found["number"])
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _replace(target: str, data: bytes) -> bool:
    """Returns False if the file can only be written in place: its folder is closed to us, or it is a mount point."""
    draft = os.path.join(os.path.dirname(target), f".sayso-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            file.write(data)
        os.replace(draft, target)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
            raise
        return False
    finally:
        with suppress(OSError):
            os.remove(draft)
    return True
