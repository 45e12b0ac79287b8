"""Respellings of SPDL text that has one protocol, and one statement on each line.

Each function yields the texts that it can make of one.
"""

import re
from typing import NamedTuple

from support.respelling.outline import edited, new_name

_EVENT = re.compile(r"^ *(send|recv|read|claim|match|not match)(?:_([!\w]+))?\((?=.*\);$)", re.MULTILINE)
_BLOCK = re.compile(r"^  role \w+ \{\n.*?^  \}\n", re.MULTILINE | re.DOTALL)
_LABEL = re.compile(r"\b(send_|recv_|read_)(!?)(\w+)")
_NAME = re.compile(r" *(\w*)")


class _Term(NamedTuple):
    kind: str
    """`name`, `call`, `group`, or `sealed`, whose last part is the key."""
    start: int
    end: int
    parts: list


def _term(text, at):
    start, end = _NAME.match(text, at).span(1)
    if text[end] not in "({":
        return _Term("name", start, end, [])
    parts = _terms(text, end + 1)
    if text[end] == "{":
        key = _term(text, parts[-1].end + 1)
        return _Term("sealed", start, key.end, [*parts, key])
    return _Term("call" if end > start else "group", start, parts[-1].end + 1, parts)


def _terms(text, at):
    parts = [_term(text, at)]
    while text[parts[-1].end] == ",":
        parts.append(_term(text, parts[-1].end + 1))
    return parts


def _payloads(text):
    """Each event with its terms, leaving out sender and recipient, or the role and kind of a claim."""
    for event in _EVENT.finditer(text):
        yield event, _terms(text, event.end())[0 if "match" in event[1] else 2 :]


def _within(terms):
    for term in terms:
        yield term
        yield from _within(term.parts)


def _subterms(text):
    return [(event, term) for event, terms in _payloads(text) for term in _within(terms)]


def _written(text, *terms):
    return text[terms[0].start : terms[-1].end]


def macro(text, rng):
    name, top = new_name(text, "abbr"), re.search("^(macro|protocol)", text, re.MULTILINE).start()
    for event, term in _subterms(text):
        line = f"macro {name} = {_written(text, term)};\n"
        at = event.start() if "abbr" in _written(text, term) or rng.random() < 0.5 else top
        yield edited(text, (at, at, line), (term.start, term.end, name))


def application(text, rng):
    """`f(m)` is `{m}f`."""
    for _, term in _subterms(text):
        if term.kind == "call":
            function = text[term.start : term.parts[0].start - 1]
            yield edited(text, (term.start, term.end, f"{{{_written(text, *term.parts)}}}{function}"))


def grouping(text, rng):
    """A list of terms is a pair of the first and the rest."""
    lists = [terms for event, terms in _payloads(text) if event[1] in ("send", "recv", "read")]
    lists += [term.parts[:-1] if term.kind == "sealed" else term.parts for _, term in _subterms(text)]
    for terms in filter(None, lists):
        rest = terms[rng.randrange(len(terms)) :]
        yield edited(text, (rest[0].start, rest[-1].end, f"({_written(text, *rest)})"))
        if terms[-1].kind == "group":
            yield edited(text, (terms[-1].start, terms[-1].end, _written(text, *terms[-1].parts)))


def matched(text, rng):
    """A part of a sent message goes through a variable. A `match` is a step, so it never comes first in a role."""
    name = new_name(text, "w")
    for event, term in _subterms(text):
        if event[1] == "send" and _LABEL.search(text, text.rindex("  role ", 0, event.start()), event.start()):
            steps = f"    var {name}: Ticket;\n    match({name}, {_written(text, term)});\n"
            yield edited(text, (event.start(), event.start(), steps), (term.start, term.end, name))


def message_labels(text, rng):
    old = list(dict.fromkeys(found[3] for found in _LABEL.finditer(text)))
    new = dict(zip(old, rng.sample([*old, new_name(text, "msg")], len(old)), strict=True))
    yield _LABEL.sub(lambda found: found[1] + found[2] + new[found[3]], text)


def claim_label(text, rng):
    for found in re.finditer(r"\bclaim(?=\()", text):
        yield edited(text, (*found.span(), f"claim_{new_name(text, 'goal')}"))


def _role(block):
    return block.split()[1]


def block_order(text, rng):
    """The blocks of one role may run one after the other, so those keep their order."""
    blocks = _BLOCK.findall(text)
    for _ in range(3):
        own = {_role(block): [other for other in blocks if _role(other) == _role(block)] for block in blocks}
        turns = zip(_BLOCK.finditer(text), rng.sample(blocks, len(blocks)), strict=True)
        yield edited(text, *((*place.span(), own[_role(block)].pop(0)) for place, block in turns))


def header_order(text, rng):
    header = re.search(r"protocol \w+\((.*?)\)", text)
    yield edited(text, (*header.span(1), ", ".join(reversed(header[1].split(", ")))))


def local_name(text, rng):
    """The blocks of one role share their names. A macro may mention a name from outside."""
    blocks, new = list(_BLOCK.finditer(text)), new_name(text, "local")
    for block in blocks:
        own = [other for other in blocks if _role(other[0]) == _role(block[0])]
        for name in re.findall(r"(?:var|fresh) (\w+)", block[0]):
            if not re.search(rf"macro .*\b{name}\b", text):
                yield edited(text, *((*other.span(), re.sub(rf"\b{name}\b", new, other[0])) for other in own))


def synonym(text, rng):
    words = {r"\brecv(?=_)": "read", r"\bfresh\b": rng.choice(("const", "secret")), "^secret(?! const)": "secret const"}
    for old, new in words.items():
        for found in re.finditer(old, text, re.MULTILINE):
            yield edited(text, (*found.span(), new))
    yield text.replace(", Secret,", ", SKR,")


def idle_statement(text, rng):
    for block in _BLOCK.finditer(text):
        role, end = _role(block[0]), block.end() - len("  }\n")
        yield edited(text, (end, end, rng.choice((f"    knows sk({role});\n", "    /* send_0(A, B, c); */ # }\n"))))


SPDL = (
    *(macro, application, grouping, matched, message_labels, claim_label, block_order, header_order, local_name),
    *(synonym, idle_statement),
)


def with_second_block(text, rng):
    """Another model, not a respelling: one role gets a second block, with labels of its own and no goals."""
    block = rng.choice(list(_BLOCK.finditer(text)))
    twin = re.sub(r"^ *claim(?!.*Running).*\n", "", _LABEL.sub(r"\1!twin\3", block[0]), flags=re.MULTILINE)
    at = rng.choice(block.span())
    return edited(text, (at, at, twin))
