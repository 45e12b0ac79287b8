"""A role that is written in several blocks.

Scyther joins them into one role. Their author may as well have meant alternatives, so a session may play a block
alone too. `Niagree` and `Nisynch` tie each message to one place, so a model with those gets one reading: the blocks
apart, unless that could hide an attack on the joined role.
"""

from __future__ import annotations

from collections.abc import Callable

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.protocol import Agreement, Claim, Model, Partners, Step
from sayso.model.records import replace
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.tree import Block, File, Statement


def settle_blocks(file: File, notes: Notes, lower: Callable[[File, Notes], Model]) -> Model:
    repeated = [blocks for statement in file.body for blocks in _repeated(statement).values()]
    if not repeated:
        return lower(file, notes)
    joined = lower(replace(file, body=[_join(statement) for statement in file.body]), notes.copy())
    try:
        apart = lower(file, notes)
    except ModelError:  # A later block goes on with the values of an earlier one.
        apart = None
    if apart is not None and not _agreements(apart):
        model, reading = _both(apart, joined), "here a session may also play one block alone"
    elif apart is not None and not _shares_fresh(apart) and _compared(apart) == _compared(joined):
        model, reading = apart, "here each block is a role of its own"
    else:
        model, reading = joined, "so does Sayso"
    return replace(model, warnings=(*(_warning(blocks, reading) for blocks in repeated), *model.warnings))


def _repeated(protocol: Statement) -> dict[str, list[Block]]:
    if not isinstance(protocol, Block):
        return {}
    blocks: dict[str, list[Block]] = {word.text: [] for word in protocol.params}
    for statement in protocol.body:
        if isinstance(statement, Block) and statement.name.text in blocks:
            blocks[statement.name.text].append(statement)
    return {name: own for name, own in blocks.items() if len(own) > 1}


def _join(protocol: Statement) -> Statement:
    """The joined role stands at its last block, where all that it uses is declared."""
    if not isinstance(protocol, Block):
        return protocol
    repeated, body = _repeated(protocol), []
    for statement in protocol.body:
        if not isinstance(statement, Block) or (blocks := repeated.get(statement.name.text)) is None:
            body.append(statement)
        elif statement is blocks[-1]:
            head = next((block for block in blocks if block.keyword.text == "singular role"), blocks[0])
            body.append(replace(head, body=[inner for block in blocks for inner in block.body], joined=True))
    return replace(protocol, body=body)


def _agreements(model: Model) -> list[tuple[Span, Agreement]]:
    claims = (step for role in model.roles for step in role.steps if isinstance(step, Claim))
    return [(claim.span, claim.asks) for claim in claims if isinstance(claim.asks, Agreement)]


def _compared(model: Model) -> set[tuple[Span, frozenset[Span], int]]:
    """For each agreement: the receives that it compares, and how many sessions must take part."""
    return {
        (
            span,
            frozenset(model.roles[link.recv[0]].steps[link.recv[1]].span for link in asks.links),
            len({*asks.present, *(role for link in asks.links for role, _ in (link.send, link.recv))}),
        )
        for span, asks in _agreements(model)
    }


def _shares_fresh(apart: Model) -> bool:
    names = [(role.protocol, role.name, var.name) for role in apart.roles for var in role.fresh]
    return len(set(names)) < len(names)


def _both(apart: Model, joined: Model) -> Model:
    """The blocks, and after them each joined role as one more branch with the same goals."""
    roles = list(apart.roles)
    for role in joined.roles:
        blocks = [block for block in apart.roles if (block.protocol, block.name) == (role.protocol, role.name)]
        if len(blocks) > 1:
            labels = iter([step.label for block in blocks for step in block.steps if isinstance(step, Claim)])
            steps = [replace(step, label=next(labels)) if isinstance(step, Claim) else step for step in role.steps]
            roles.append(replace(role, steps=tuple(steps), branch=len(blocks)))
    witnesses = tuple(index for index, role in enumerate(roles) if not role.protocol.startswith("@"))

    def widen(step: Step) -> Step:
        if isinstance(step, Claim) and isinstance(step.asks, Partners):
            return replace(step, asks=replace(step.asks, roles=witnesses))
        return step

    return replace(apart, roles=tuple(replace(role, steps=tuple(map(widen, role.steps))) for role in roles))


def _warning(blocks: list[Block], reading: str) -> Diagnostic:
    name = blocks[-1].name
    spans = [block.name.span for block in blocks]
    places = [f"line {span.line}" + (f" of {span.file}" if span.file != name.span.file else "") for span in spans]
    message = (
        f"role `{name.text}` has {len(blocks)} blocks, on {', '.join(places[:-1])} and {places[-1]}; "
        f"Scyther runs them one after the other, and {reading}"
    )
    hint = "merge them into one block; for alternatives, give each a role or a protocol of its own"
    return Diagnostic(message, name.span, hint, "warning")
