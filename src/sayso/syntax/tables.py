"""What lark makes of a grammar, as plain data. A change to its layout needs a new `grammar._LAYOUT`."""

from __future__ import annotations

import re
from typing import Any

from lark import Lark
from lark.grammar import Rule
from lark.lexer import PatternStr


def extract(lark: Lark, starts: tuple[str, ...]) -> dict[str, Any]:
    """Each state maps a symbol to the next state, or to `~n` for a reduction by the rule at index `n`."""
    table = lark.parse_interactive(start=starts[0]).parser_state.parse_conf.parse_table
    reductions = {rule: ~index for index, rule in enumerate(lark.rules)}
    states = [
        {str(symbol): reductions.get(target, target) for symbol, (_, target) in table.states[state].items()}
        for state in range(len(table.states))
    ]
    return {
        "states": states,
        "starts": {start: (table.start_states[start], table.end_states[start]) for start in starts},
        "rules": [_reduction(rule) for rule in lark.rules],
        **_lexer(lark),
    }


def _reduction(rule: Rule) -> tuple[str, int, str, tuple[tuple[int, bool], ...] | None, bool]:
    """The symbol, its number of parts, the tree's name, the parts to keep, and whether an only child replaces it.

    A part is kept as its index and whether its children take its place. None keeps every part as it is.
    """
    kept = tuple(
        (index, not part.is_term and part.name.startswith("_"))
        for index, part in enumerate(rule.expansion)
        if rule.options.keep_all_tokens or not getattr(part, "filter_out", False)
    )
    symbol, size = str(rule.origin.name), len(rule.expansion)
    is_plain = len(kept) == size and not any(is_inlined for _, is_inlined in kept)
    return symbol, size, str(rule.alias or symbol), None if is_plain else kept, rule.options.expand1 and not rule.alias


def _lexer(lark: Lark) -> dict[str, Any]:
    """Terminals are tried in lark's order. A literal that a pattern also matches is found through that pattern."""
    terminals = sorted(lark.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name))
    literals = [terminal for terminal in terminals if isinstance(terminal.pattern, PatternStr)]
    keywords = {
        (str(other.name), str(literal.pattern.value)): str(literal.name)
        for literal in literals
        for other in terminals
        if other not in literals
        and other.priority == literal.priority
        and re.fullmatch(other.pattern.to_regexp(), literal.pattern.value)
    }
    scanned = [terminal for terminal in terminals if terminal.name not in keywords.values()]
    return {
        "literals": {str(literal.pattern.value): str(literal.name) for literal in literals},
        "keywords": keywords,
        "scanner": "|".join(f"(?P<{terminal.name}>{terminal.pattern.to_regexp()})" for terminal in scanned),
        "ignored": {str(name) for name in lark.lexer_conf.ignore},
    }
