"""An editor for the language server: a real client, on the server's standard input and output."""

import asyncio
import re
from contextlib import asynccontextmanager

import psutil
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities
from support.commands import COMMAND

PATIENCE = 120
"""Seconds after which a test that hangs is failed."""


async def until(condition):
    async with asyncio.timeout(PATIENCE):
        while not (found := condition()):
            await asyncio.sleep(0.02)
    return found


@asynccontextmanager
async def editing(options=None):
    client = await ClientServerConfig([*COMMAND, "lsp"]).start()
    capabilities = client_capabilities("visual-studio-code")
    capabilities.workspace.inlay_hint = None
    try:
        await client.initialize_session(types.InitializeParams(capabilities, initialization_options=options))
        yield Editor(client)
    finally:
        if client._server.returncode is None:
            await client.shutdown_session()
        await client.stop()


class Editor:
    def __init__(self, client):
        self.client = client
        self.process = client._server

    def open(self, path, text):
        """The text is never written to the path."""
        return Buffer(self.client, path.as_uri(), text)

    def configure(self, **settings):
        self.client.workspace_did_change_configuration(types.DidChangeConfigurationParams({"sayso": settings}))

    def workers(self):
        return psutil.Process(self.process.pid).children(recursive=True)


class Buffer:
    def __init__(self, client, uri, text):
        self.client, self.uri, self.text, self.version = client, uri, text, 1
        self.name = types.TextDocumentIdentifier(uri)
        client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "sayso", 1, text)))

    def replace(self, old, new):
        assert old in self.text
        self.text, self.version = self.text.replace(old, new), self.version + 1
        name = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        change = types.TextDocumentContentChangeWholeDocument(self.text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))

    def save(self):
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.name))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.name))

    @property
    def marks(self):
        return list(self.client.diagnostics.get(self.uri, ()))

    async def mark(self, pattern, label=None):
        """The diagnostic whose message matches, once there is one."""
        return await until(
            lambda: next((m for m in self.marks if m.code == label and re.search(pattern, m.message)), None)
        )

    def at(self, words):
        """Where the words first stand, counted in UTF-16."""
        lines = re.split("\r\n?|\n", self.text[: self.text.index(words)])
        return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)

    async def hover(self, words):
        found = await self.client.text_document_hover_async(types.HoverParams(self.name, self.at(words)))
        return found.contents.value if found else ""

    async def definition(self, words):
        return await self.client.text_document_definition_async(types.DefinitionParams(self.name, self.at(words)))

    async def completions(self, words):
        items = await self.client.text_document_completion_async(types.CompletionParams(self.name, self.at(words)))
        return {item.label: item for item in items}

    async def hints(self):
        everything = types.Range(types.Position(0, 0), types.Position(len(self.text), 0))
        return await self.client.text_document_inlay_hint_async(types.InlayHintParams(self.name, everything))
