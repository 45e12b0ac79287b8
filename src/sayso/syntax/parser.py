"""Lark's LALR parser for a grammar, cached."""

from __future__ import annotations

import io
import pkgutil
import sys
from typing import Any

import lark
from lark import Lark

from sayso.syntax import cache


def build_parser(package: str, grammar_file: str, **lark_options: Any) -> Lark:
    """The parser for a grammar that ships in a package.

    The options are stored with the tables, so they must be plain data: no transformer and no callbacks.
    """
    grammar = (pkgutil.get_data(package, grammar_file) or b"").decode()
    options = {**lark_options, "parser": "lalr"}
    key = repr((grammar, sorted(options.items()), lark.__version__, sys.version_info[:2])).encode()
    if (saved := cache.load(grammar_file, key)) is not None:
        return Lark.load(io.BytesIO(saved))
    parser, tables = Lark(grammar, **options), io.BytesIO()
    parser.save(tables)
    cache.store(grammar_file, key, tables.getvalue())
    return parser
