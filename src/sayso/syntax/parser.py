"""LALR parsers, with their tables cached in a folder that only this user can write to."""

from __future__ import annotations

import hashlib
import io
import os
import pkgutil
import sys
import tempfile
from contextlib import suppress
from typing import Any

import lark
from lark import Lark


def build_parser(package: str, grammar_file: str, **lark_options: Any) -> Lark:
    """The parser for a grammar that ships in a package.

    The options are stored with the tables, so they must be plain data: no transformer and no callbacks.
    """
    grammar = (pkgutil.get_data(package, grammar_file) or b"").decode()
    options = {**lark_options, "parser": "lalr"}
    folder = _private_folder()
    if folder is None:
        return Lark(grammar, **options)
    key = repr((grammar, sorted(options.items()), lark.__version__, sys.version_info[:2]))
    path = os.path.join(folder, f"{grammar_file}-{hashlib.sha256(key.encode()).hexdigest()[:32]}")
    parser = _load(path)
    if parser is None:
        parser = Lark(grammar, **options)
        _store(parser, path)
    return parser


def _private_folder() -> str | None:
    """The cache folder, or None if there is none to trust: the tables are pickles, and loading a pickle runs code."""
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


def _load(path: str) -> Lark | None:
    try:
        with open(path, "rb") as file:
            if not _is_private(os.fstat(file.fileno())):
                return None
            checksum, tables = file.read(hashlib.sha256().digest_size), file.read()
    except OSError:
        return None
    return Lark.load(io.BytesIO(tables)) if hashlib.sha256(tables).digest() == checksum else None


def _store(parser: Lark, path: str) -> None:
    """Write the tables under another name and then rename them, so that no reader sees half a file."""
    tables = io.BytesIO()
    parser.save(tables)
    with suppress(OSError):
        descriptor, draft = tempfile.mkstemp(dir=os.path.dirname(path))
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(hashlib.sha256(tables.getvalue()).digest() + tables.getvalue())
            os.replace(draft, path)
        except OSError:
            os.unlink(draft)
