"""Small pieces of English, and text that is safe to show."""

from __future__ import annotations

from collections.abc import Iterable


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[str]) -> str:
    """`a, b and c`, each item once."""
    *rest, last = dict.fromkeys(items)
    return f"{', '.join(rest)} and {last}" if rest else last


def steps(numbers: Iterable[int]) -> str:
    """`step 2`, or `steps 1 and 3`."""
    ordered = sorted(set(numbers))
    return f"step{'' if len(ordered) == 1 else 's'} {listing(map(str, ordered))}"


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def printable(text: str) -> str:
    """The text with an escape in place of each character that could steer a terminal or reorder a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    """Printable lines of at most `width` characters, which break between short terms and not inside them."""
    characters = list(printable(text))
    opened: list[int] = []
    for index, character in enumerate(characters):
        if character in "([{":
            opened.append(index)
        elif character in ")]}" and opened and index - (start := opened.pop()) < min(width * 2 // 3, 40):
            characters[start:index] = ["\0" if inner == " " else inner for inner in characters[start:index]]
    from textwrap import TextWrapper

    lines = TextWrapper(width, subsequent_indent=indent, break_on_hyphens=False).wrap("".join(characters))
    return [line.replace("\0", " ") for line in lines]
