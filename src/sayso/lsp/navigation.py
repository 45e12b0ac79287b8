"""Answers about the place where the cursor is."""

from __future__ import annotations

import re
from textwrap import dedent
from typing import Final

from lsprotocol import types

from sayso.lsp.document import Document
from sayso.lsp.findings import Standing
from sayso.lsp.marks import location, place
from sayso.lsp.names.index import Kind, Symbol

_ICON: Final = types.CompletionItemKind
_ICONS: Final[dict[Kind, types.CompletionItemKind]] = {
    "value": _ICON.Variable,
    "callable": _ICON.Function,
    "sort": _ICON.Class,
    "role": _ICON.Module,
    "keyword": _ICON.Keyword,
}


def definition(document: Document, position: types.Position) -> types.Location | None:
    symbol = document.names.meaning_at(document.text.offset(position))
    return None if symbol is None or symbol.span is None else location(document, symbol.span)


def hover(document: Document, position: types.Position, *, markdown: bool) -> types.Hover | None:
    """What the name under the cursor is, and then all about the goal on this line."""
    block = _fenced if markdown else str
    parts = []
    if (symbol := document.names.meaning_at(document.text.offset(position))) is not None:
        parts.append(f"`{symbol.name}`: {_described(symbol)}")
        if symbol.declaration:
            parts.append(block(symbol.declaration))
    parts += [block(dedent(goal.story).rstrip() or goal.headline) for goal in _goals_at(document, position)]
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    return types.Hover(types.MarkupContent(kind, "\n\n".join(parts))) if parts else None


def completions(document: Document, position: types.Position) -> list[types.CompletionItem]:
    """Each replaces the word so far, whose start an editor would misjudge in names such as `n'`."""
    offset = document.text.offset(position)
    word = document.names.word_at(offset)
    start = position if word is None else document.text.range(document.text.source.span(word.start)).start
    return [
        types.CompletionItem(
            symbol.name,
            kind=_ICONS[symbol.kind],
            detail=_described(symbol),
            documentation=symbol.declaration or None,
            sort_text=f"{rank:05}",
            text_edit=types.TextEdit(types.Range(start, position), symbol.name),
        )
        for rank, symbol in enumerate(document.names.offers_at(offset))
    ]


def _goals_at(document: Document, position: types.Position) -> list[Standing]:
    places = [(goal, place(document, goal.span)) for goal in document.goals.values()]
    on_line = [(goal, where) for goal, where in places if where.start.line == position.line]
    return [goal for goal, where in on_line if where.start <= position <= where.end] or [goal for goal, _ in on_line]


def _described(symbol: Symbol) -> str:
    return f"{symbol.what} of role {symbol.scope.role}" if symbol.scope.role else symbol.what


def _fenced(text: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}text\n{text}\n{fence}"
