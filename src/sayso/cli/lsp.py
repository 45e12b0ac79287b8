"""`sayso lsp`."""

from __future__ import annotations

from argparse import Namespace
from importlib import import_module

from sayso.cli.status import Status
from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.report.console import Console


def run(arguments: Namespace, out: Console, err: Console) -> Status:
    try:
        import_module("pygls.lsp.server")
    except ImportError:
        hint = "pip install '.[lsp]' in Sayso's folder, or pip install 'FILE.whl[lsp]' with its wheel"
        raise ModelError(Diagnostic("the language server needs the extra `sayso[lsp]`", hint=hint)) from None
    from sayso.lsp.server import serve

    return Status(serve())
