"""Other ways to write `or`. Each function yields the texts that it can make of an `Outline`."""

from support.respelling.outline import FORMULAS, GOALS, instead, nodes


def _sides(model, node):
    return [f"({model[part]})" for part in node.parts]


def _tests(model, steps, kinds):
    """Each step whose whole test is joined by one of these words, and only compares values that it has."""
    for place in model.places:
        if place.parent is place.step and place.step.kind in steps and place.node.kind in kinds:
            plain = not any(node.kind in ("exists", "says") for node in nodes(place.node))
            if plain and place.valued.issuperset(model.variables(place.node)):
                yield place, *_sides(model, place.node)


def _has_goal(node):
    return any(inner.kind in GOALS for inner in nodes(node))


def nested_ifs(model, rng):
    for place, one, other in _tests(model, ["if"], ["and", "or"]):
        if not _has_goal(place.step):
            then, otherwise, *_ = [*(model[branch] for branch in place.step.parts[1:]), "{ }"]
            inner = f"{{ if {other} {then} else {otherwise} }}"
            arms = (inner, otherwise) if place.node.kind == "and" else (then, inner)
            yield model.edit(instead(place.step, f"if {one} {arms[0]} else {arms[1]}"))


def de_morgan(model, rng):
    for place, one, other in _tests(model, ["assert", "deny"], ["and", "or"]):
        forms = {
            ("deny", "or"): f"deny {one} deny {other}",
            ("deny", "and"): f"if {one} {{ deny {other} }}",
            ("assert", "or"): f"if {one} {{ }} else {{ assert {other} }}",
            ("assert", "and"): f"assert {other} assert {one}",
        }
        yield model.edit(instead(place.step, forms[place.step.kind, place.node.kind]))


def sides_as_roles(model, rng):
    """A role gets past `assert a or b`, or `deny a and b`, in the two ways that two roles do."""
    for place, one, other in [*_tests(model, ["assert"], ["or"]), *_tests(model, ["deny"], ["and"])]:
        if not _has_goal(role := place.role):
            head, tail = model.text[role.parts[0].end : place.step.start], model.text[place.step.end : role.end]
            second = f"role {model.new('Other')}{head}{place.step.kind} {other}{tail}"
            yield model.edit(instead(place.step, f"{place.step.kind} {one}"), declare=second)


def said_term(model, rng):
    for node in model.all("says"):
        if model.is_term(said := node.parts[1]):
            yield model.edit(instead(said, f"({model[said]} = {model[said]})"))


def _unsealed(model, *kinds):
    """The formulas of messages and secrets that are not below a `says`, where only the very words will do."""
    sealed = {id(inner) for node in model.all("says") for inner in nodes(node.parts[1])}
    places = (place for place in model.places if place.step.kind in ("send", "recv", "secret"))
    return [place.node for place in places if place.node.kind in kinds and id(place.node) not in sealed]


def swapped_sides(model, rng):
    for node in _unsealed(model, "or"):
        yield model.edit(instead(node, f"({' or '.join(reversed(_sides(model, node)))})"))


def distributed(model, rng):
    for node in _unsealed(model, "and", "exists"):
        for place, part in enumerate(node.parts):
            if part.kind == "or":
                around = f"exists {model[node.parts[0]]}." if node.kind == "exists" else None
                around = around or f"{_sides(model, node)[1 - place]} and"
                sides = (f"({around} {side})" for side in _sides(model, part))
                yield model.edit(instead(node, f"({' or '.join(sides)})"))


def idle_side(model, rng):
    """A side that is absurd, or the same again, changes nothing."""
    for node in _unsealed(model, *FORMULAS):
        idle = rng.choice(("7 = 8", "7 in [8]", "(exists z9. z9 = hash(z9))", f"({model[node]})"))
        yield model.edit(instead(node, f"({' or '.join(rng.sample([f'({model[node]})', idle], 2))})"))


CASES = nested_ifs, de_morgan, sides_as_roles, said_term, swapped_sides, distributed, idle_side
