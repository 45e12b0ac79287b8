"""Files as people save them, turned into clean text that knows its lines."""

from __future__ import annotations

import codecs
import os
import re
import sys
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import Final

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.records import dataclass, field
from sayso.syntax.limits import MAX_FILE_BYTES, over_limit

STANDARD_INPUT: Final = "<stdin>"

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
LINE_END: Final = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")
_ODD_SPACE: Final = re.compile(r"[^\S \t\n]")
_INVISIBLE: Final = dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_SAVE_AS_UTF8: Final = "save the model as plain text in UTF-8"


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    warnings: tuple[Diagnostic, ...] = ()
    odd_ends: frozenset[int] = field(default=frozenset(), compare=False)
    """The lines that ended without a line feed in the file, as with a lone carriage return."""

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self._lines[:-1]), initial=0))

    def span(self, offset: int, length: int = 1) -> Span:
        """The place of `text[offset:offset + length]`."""
        line = bisect_right(self._line_starts, offset)
        return Span(self.name, line, offset - self._line_starts[line - 1] + 1, length, self._lines[line - 1])


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read and decode a file, or standard input for `-`."""
    path = os.fspath(path)
    name = STANDARD_INPUT if path == "-" else path
    try:
        data = _read_bytes(path)
    except (OSError, ValueError) as error:
        raise ModelError(_unreadable(name, error)) from None
    return decode(name, _within_limit(name, data))


def unsaved_source(name: str, text: str) -> Source:
    """The text that an editor holds for this file, read as if it had been saved."""
    return _without_zeros(_source(name, _within_limit(name, text.encode(errors="replace")).decode()))


def _within_limit(name: str, data: bytes) -> bytes:
    if len(data) > MAX_FILE_BYTES:
        message = f"the file is larger than {MAX_FILE_BYTES:,} bytes, which is the limit"
        raise over_limit(message, Span(name), "check that this is the model, and not some other file")
    return data


def decode(name: str, data: bytes) -> Source:
    """Decode UTF-8, UTF-16 or UTF-32. Anything else is read as Windows-1252, with a warning."""
    encoding = _unicode_encoding(data)
    try:
        source = _source(name, data.decode(encoding))
    except UnicodeDecodeError as error:
        if encoding != "UTF-8":
            message = f"the file starts as {encoding} text but is damaged at byte {error.start}"
            raise ModelError(Diagnostic(message, Span(name), _SAVE_AS_UTF8)) from None
        source = _decode_legacy(name, data, error.start)
    return _without_zeros(source)


def _without_zeros(source: Source) -> Source:
    if "\0" in source.text:
        span = source.span(source.text.index("\0"))
        raise ModelError(Diagnostic("there is a zero byte here, so this is not a text file", span, _SAVE_AS_UTF8))
    return source


def clean(text: str) -> str:
    """The text as it looks: one kind of line end, plain spaces, nothing invisible, and accents composed."""
    text = LINE_END.sub("\n", text.translate(_INVISIBLE)).rstrip("\x1a")
    text = _ODD_SPACE.sub(" ", text)
    if text.isascii():
        return text
    import unicodedata

    return unicodedata.normalize("NFC", text)


def describe_character(character: str) -> str:
    """The character for a message, with its code and name unless it is plain ASCII."""
    if character.isascii() and character.isprintable():
        return f"`{character}`"
    import unicodedata

    code = f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip()
    return f"`{character}` ({code})" if character.isprintable() else code


def _source(name: str, raw: str, *warnings: Diagnostic) -> Source:
    ends = LINE_END.findall(raw.translate(_INVISIBLE))
    return Source(name, clean(raw), warnings, frozenset(line for line, end in enumerate(ends, 1) if end[-1] != "\n"))


def _read_bytes(path: str) -> bytes:
    if path != "-":
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    if sys.stdin is None:
        raise OSError("standard input is closed")
    return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)


def _unreadable(name: str, error: OSError | ValueError) -> Diagnostic:
    if os.path.isdir(name):
        return Diagnostic("this is a folder, not a model", Span(name), "name the .sayso or .spdl files inside it")
    if isinstance(error, FileNotFoundError):
        return Diagnostic("there is no such file", Span(name), "check the path and its spelling")
    reason = getattr(error, "strerror", None) or str(error)
    return Diagnostic(f"cannot read the file: {reason.lower()}", Span(name), "check the path and its permissions")


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte beside each ASCII character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) // 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return "UTF-8"


def _decode_legacy(name: str, data: bytes, first_bad: int) -> Source:
    """Read as Windows-1252 each byte that is not UTF-8, so that a file edited in both keeps all its characters."""

    def legacy(byte: re.Match[str]) -> str:
        return byte[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")

    raw = re.sub("[\udc80-\udcff]", legacy, data.decode(errors="surrogateescape"))
    span = Source(name, clean(raw)).span(len(clean(data[:first_bad].decode())))
    warning = Diagnostic("the file is not UTF-8, so it was read as Windows-1252", span, _SAVE_AS_UTF8, "warning")
    return _source(name, raw, warning)
