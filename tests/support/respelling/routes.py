"""Routes by which a value that a .sayso text writes out can reach its place during a run instead.

None adds a session or tells the intruder anything. The role may be unable to justify the result, which is then refused.
"""

from typing import NamedTuple

from support.respelling.outline import GOALS, TABLE_STEPS, Place, after, at_top, before, callee, instead, nodes


class _Value(NamedTuple):
    place: Place
    text: str
    name: str
    """The variable that is to hold it."""
    declaration: str
    check: str
    """Nothing, or a test that always passes and tells the role what the variable holds."""


def _values(model, rng, fits):
    """A few of the terms that have a value before their step, speakers above all. `fits` selects among the places."""
    places = [
        place
        for place in model.places
        if place.role and model.is_term(place.node) and place.step.kind != "let" and _can_vary(model, place)
        if place.valued.issuperset(model.variables(place.node)) and fits(place)
    ]
    name = model.new("w")
    for place in rng.choices(places, [20 if place.is_speaker else 1 for place in places], k=3) if places else ():
        text, sort = model[place.node], ""
        if place.node.text in place.agents:
            if place.is_speaker and rng.random() < 0.6:
                text = f"pk({text})"
            elif _shows_sort(model, place) or rng.random() < 0.5:
                sort = ": agent"
        check = f"assert {name} = {text}" * (place.step.kind != "recv" or rng.random() < 0.3)
        yield _Value(place, text, name, f"var {name}{sort}", check * (rng.random() < 0.8))


def _shows_sort(model, place):
    """`pk(x)` abbreviates only if `x` is declared to be an agent, and a define may put its argument there."""
    return callee(place.parent) in ("pk", *model.defines)


def _can_vary(model, place):
    hidden = place.hidden.intersection(model.variables(place.node))
    return not hidden and (place.node.text in place.agents or not _shows_sort(model, place))


def _is_ground(model):
    return lambda place: not model.variables(place.node)


def _from_top(model, value, steps, declare=""):
    return model.edit(at_top(value.place.role, steps), instead(value.place.node, value.name), declare=declare)


def checked_afterwards(model, rng):
    """A receive takes any value, and an `assert` lets only the written one pass."""
    for place, text, name, declaration, _ in _values(model, rng, lambda place: place.step.kind == "recv"):
        test = after(place.step, f"assert {name} = {text}")
        yield model.edit(before(place.step, declaration), instead(place.node, name), test)


def from_intruder(model, rng):
    def is_public(place):
        node = place.node.parts[1] if callee(place.node) == "pk" else place.node
        params = [name.text for name in place.role.parts[1].parts]
        return node.text.isdigit() or node.text in model.public or node.text in params

    for value in _values(model, rng, is_public):
        yield _from_top(model, value, f"{value.declaration} recv {value.name} assert {value.text} = {value.name}")


def in_envelope(model, rng):
    """The intruder holds one envelope, which only roles can open, of a function that nothing else uses."""
    wrap, key = model.new("wrap"), model.new("key")
    for value in _values(model, rng, _is_ground(model)):
        declare = f"function {wrap}/2 rule {wrap}(m, k), k -> m private const {key}"
        steps = f"{value.declaration} recv {wrap}({value.name}, {key}) {value.check}"
        yield _from_top(model, value, steps, f"{declare} intruder knows {wrap}({value.text}, {key})")


def from_fact(model, rng):
    table = model.new("table")
    for value in _values(model, rng, _is_ground(model)):
        steps = f"{value.declaration} assert {table}({value.name}) {value.check}"
        yield _from_top(model, value, steps, f"predicate {table}/1 fact {table}({value.text})")


def through_own_row(model, rng):
    table, key = model.new("table"), model.new("row")
    for place, text, name, declaration, check in _values(model, rng, lambda place: place.step.kind not in TABLE_STEPS):
        steps = f"fresh {key} insert {table}({key}, {text}) {declaration} assert {table}({key}, {name}) {check}"
        yield model.edit(before(place.step, steps), instead(place.node, name), declare=f"predicate {table}/2")


def chosen(model, rng):
    for value in _values(model, rng, lambda place: place.node.text.isdigit() or place.node.text in model.constants):
        yield _from_top(model, value, f"choose {value.name} in [{model[value.place.node]}]")


def as_parameter(model, rng):
    """Goals are judged only where all parameters are honest, so a role with goals gets no dishonest one."""

    def fits(place):
        if place.node.text in model.agents - model.honest:
            return not any(node.kind in GOALS for node in nodes(place.role))
        return place.node.text in (*model.honest, *(name.text for name in place.role.parts[1].parts))

    for place, _, name, _, _ in _values(model, rng, fits):
        params, agent = place.role.parts[1], place.node.text
        test = at_top(place.role, f"assert {name} = {agent}")
        yield model.edit(after(params, f", {name}"), test, instead(place.node, name))
        if agent not in (param.text for param in params.parts):
            yield model.edit(after(params, f", {agent}"))
        elif agent in model.honest:
            yield model.edit(*(instead(param, name) for param in params.parts if param.text == agent), test)


ROUTES = (checked_afterwards, from_intruder, in_envelope, from_fact, through_own_row, chosen, as_parameter)
