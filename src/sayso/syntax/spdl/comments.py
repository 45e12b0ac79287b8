"""Comments that end earlier in an editor, and here, than they do for Scyther."""

from __future__ import annotations

import re
from typing import Final

from sayso.syntax.source import Source
from sayso.syntax.spdl.notes import Notes

_PIECE: Final = re.compile(r'(?P<comment>(?://|#).*)|(?P<block>(?s:/\*.*?(?:\*/|\Z)))|"[^"\n]*"|[^\s/#"]+')


def warn_of_open_comments(source: Source, notes: Notes) -> None:
    """Only a line feed ends a comment in Scyther. One warning serves for the file, as one fix does."""
    if not source.odd_ends:
        return
    comment, last_line = None, 0
    for piece in _PIECE.finditer(source.text):
        span = source.span(piece.start(), len(piece[0]))
        if span.line > last_line and piece["comment"]:
            comment, last_line = span, span.line
            while last_line in source.odd_ends:
                last_line += 1
        elif comment is not None and span.line <= last_line and piece.lastgroup is None:
            message = (
                "this comment ends at a lone carriage return (CR) or the like; "
                f"Scyther lets it run on to the next line feed, and so skips the code on line {span.line}"
            )
            notes.warn(comment, message, "save the file with LF or CRLF line ends")
            return
