"""Places in the cleaned text are the editor's places, whatever cleaning changed."""

import re

import pytest
from lsprotocol.types import Position, Range

from sayso.lsp.positions import Text


@pytest.mark.parametrize(("encoding", "size"), [("utf-8", 1), ("utf-16", 2), ("utf-32", 4)])
@pytest.mark.parametrize(
    "before",
    ["", "𝑥 ∃ ", "\ufeff", "a\u200b ", "e\u0301 ", "a\r\n\t", "a\rb ", "a\r\r\n", "a\u2028b\x0c", "a\x85𝑥\xa0"],
)
def test_a_name_is_found_where_the_editor_shows_it(before, encoding, size):
    text = Text("m.sayso", f"{before}name rest", encoding)
    lines = re.split("\r\n?|\n", before)
    line, column = len(lines) - 1, len(lines[-1].encode(encoding if size == 1 else f"{encoding}-le")) // size
    offset = text.source.text.index("name")
    assert text.range(text.source.span(offset, 4)) == Range(Position(line, column), Position(line, column + 4))
    assert text.offset(Position(line, column)) == offset
