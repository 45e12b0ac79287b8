"""The names in a text and where they are declared, read from its words alone, so that errors do not get in the way."""

from __future__ import annotations

from sayso.lsp.names.index import Index
from sayso.lsp.names.native import NativeIndex
from sayso.lsp.names.spdl import SpdlIndex
from sayso.syntax.load import is_spdl
from sayso.syntax.source import Source


def read_names(source: Source) -> Index:
    return SpdlIndex(source) if is_spdl(source) else NativeIndex(source)
