"""The messages of the Language Server Protocol, each handed to the part that answers it."""

from __future__ import annotations

import os
import signal
import sys
from importlib import metadata
from typing import Final

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from sayso.lsp import marks, navigation
from sayso.lsp.document import Document
from sayso.lsp.options import DEFAULTS, configured
from sayso.lsp.positions import Text
from sayso.model.diagnostics import ModelError


def _version() -> str:
    return next((found.version for found in metadata.distributions(name="sayso")), "")


class _Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, because pygls applies partial edits by lines that also end at a form feed and the like.
        super().__init__("sayso", _version(), types.TextDocumentSyncKind.Full)
        self.documents: dict[str, Document] = {}
        self.settings = DEFAULTS
        self.was_shut_down = False

    def show(self, document: Document) -> None:
        found = marks.diagnostics(document)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(document.uri, found, document.version))
        workspace = self.client_capabilities.workspace
        if workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support:
            self.workspace_inlay_hint_refresh(None)

    def configure(self, given: object) -> None:
        try:
            settings = configured(self.settings, given)
        except ModelError as error:
            message = f"Sayso keeps its earlier settings: {error.diagnostics[0].message}"
            self.window_show_message(types.ShowMessageParams(types.MessageType.Error, message))
            return
        if settings != self.settings:
            self.settings = settings
            for document in self.documents.values():
                document.check(settings)


_server: Final = _Server()


def serve() -> int:
    """Speak on standard input and output until the editor leaves. Returns the exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for the thread that reads the input.
    _server.start_io(sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    return 0 if _server.was_shut_down else 1


@_server.feature(types.INITIALIZE)
def _initialize(params: types.InitializeParams) -> None:
    _server.configure(params.initialization_options)


@_server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
def _reconfigure(params: types.DidChangeConfigurationParams) -> None:
    _server.configure(params.settings)


@_server.feature(types.SHUTDOWN)
def _shut_down(_: None) -> None:
    _server.was_shut_down = True
    for document in _server.documents.values():
        document.stop()


@_server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _open(params: types.DidOpenTextDocumentParams) -> None:
    item, workspace = params.text_document, _server.workspace
    if (earlier := _server.documents.get(item.uri)) is not None:
        earlier.stop()
    encoding = types.PositionEncodingKind(workspace.position_encoding or "utf-16").value
    text = Text(workspace.get_text_document(item.uri).path, item.text, encoding)
    document = _server.documents[item.uri] = Document(item.uri, text, item.version, _server.show)
    document.check(_server.settings)


@_server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _change(params: types.DidChangeTextDocumentParams) -> None:
    if (document := _server.documents.get(params.text_document.uri)) is not None:
        document.edit(_server.workspace.get_text_document(document.uri).source, params.text_document.version)
        document.check(_server.settings)


@_server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _save(params: types.DidSaveTextDocumentParams) -> None:
    if (document := _server.documents.get(params.text_document.uri)) is not None:
        document.is_edited = False
        document.check(_server.settings)


@_server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _close(params: types.DidCloseTextDocumentParams) -> None:
    if (document := _server.documents.pop(params.text_document.uri, None)) is not None:
        document.stop()
        _server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(document.uri, []))


@_server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
def _hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
    document = _server.documents.get(params.text_document.uri)
    return None if document is None else marks.hints(document, params.range)


@_server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> types.Location | None:
    document = _server.documents.get(params.text_document.uri)
    return None if document is None else navigation.definition(document, params.position)


@_server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    document, able = _server.documents.get(params.text_document.uri), _server.client_capabilities.text_document
    markdown = bool(able and able.hover and types.MarkupKind.Markdown in (able.hover.content_format or ()))
    return None if document is None else navigation.hover(document, params.position, markdown=markdown)


@_server.feature(types.TEXT_DOCUMENT_COMPLETION)
def _completions(params: types.CompletionParams) -> list[types.CompletionItem] | None:
    document = _server.documents.get(params.text_document.uri)
    return None if document is None else navigation.completions(document, params.position)
