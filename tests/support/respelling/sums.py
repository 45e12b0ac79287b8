"""Other ways to write a sum. Each function yields the texts that it can make of an `Outline`."""

from support.respelling.outline import TABLE_STEPS, after, before, callee, instead


def _sums(model):
    """Each sum, with its summands as written."""
    places = [place for place in model.places if callee(place.node) == "xor"]
    return [(place, [model[part] for part in place.node.parts[1:]]) for place in places]


def _written(summands, rng):
    return f"xor({', '.join(rng.sample(summands, len(summands)))})"


def permuted_summands(model, rng):
    for place, summands in _sums(model):
        yield model.edit(instead(place.node, _written(summands, rng)))


def nested_summands(model, rng):
    for place, summands in _sums(model):
        first, *rest = rng.sample(summands, len(summands))
        yield model.edit(instead(place.node, _written([first, _written([*rest, "zero"], rng)], rng)))


def cancelling_pair(model, rng):
    for place, summands in _sums(model):
        extra = rng.choice([*sorted(place.valued), "hash(7)"])
        yield model.edit(instead(place.node, _written([extra, _written([extra, *summands], rng)], rng)))


def summands_behind_let(model, rng):
    name = model.new("w")
    for place, (first, *rest) in _sums(model):
        if place.role and place.step.kind not in TABLE_STEPS and place.valued.issuperset(model.variables(place.node)):
            step = f"let {name} = {_written([*rest, '7'], rng)}"
            yield model.edit(before(place.step, step), instead(place.node, _written([first, name, "7"], rng)))


def moved_across(model, rng):
    """Two terms are equal exactly when their sum is `zero`."""
    for place in model.places:
        is_test = place.node.kind == "equality" and place.parent.kind in TABLE_STEPS
        if is_test and "_" not in model.variables(place.node) and _sums(model):
            yield model.edit(instead(place.node, f"{_written([model[p] for p in place.node.parts], rng)} = zero"))


def masked_message(model, rng):
    """A public summand on a term that is sent or received hides nothing and demands nothing."""
    for place in model.places:
        if place.parent.kind in ("send", "recv") and model.is_term(place.node) and _sums(model):
            yield model.edit(instead(place.node, _written([model[place.node], rng.choice(("7", "hash(7)"))], rng)))


def changed_variable(model, rng):
    """An unsorted variable that a receive binds becomes a new one plus a mask, which may be a secret."""
    name = model.new("w")
    for step in model.all("var") if _sums(model) else ():
        old = model[step].removeprefix("var ")
        role = next(role for role in model.roles if role.start < step.start < role.end)
        places = [place for place in model.places if place.role is role and place.node.text == old]
        if places and places[0].step.kind == "recv" and not any(place.is_speaker for place in places):
            mask = rng.choice([*sorted(model.constants - model.agents), "hash(7)"])
            edits = (instead(place.node, _written([name, mask], rng)) for place in places)
            yield model.edit(instead(step, f"var {name}"), *edits)


def summand_in_variable(model, rng):
    """A summand of a received sum is any value, and an `assert` lets only the written one pass."""
    name = model.new("w")
    for place, (first, *rest) in _sums(model):
        if place.step.kind == "recv" and place.valued.issuperset(model.variables(place.node.parts[1])):
            edits = before(place.step, f"var {name}"), after(place.step, f"assert {name} = {first}")
            yield model.edit(*edits, instead(place.node, _written([name, *rest], rng)))


SUMS = (
    *(permuted_summands, nested_summands, cancelling_pair, summands_behind_let),
    *(moved_across, masked_message, changed_variable, summand_in_variable),
)
