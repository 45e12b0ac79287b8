"""What the manual says is the same in a .sayso text, or only abbreviates.

Each function yields the texts that it can make of an `Outline`.
"""

import re

from support.respelling.outline import (
    FORMULAS,
    GOALS,
    TABLE_STEPS,
    after,
    at_top,
    before,
    binders,
    callee,
    edited,
    free_names,
    instead,
    nodes,
)


def speaker(model, rng):
    for place in model.places:
        if place.is_speaker and place.node.text in place.agents:
            yield model.edit(instead(place.node, rng.choice(("pk({})", "pk(sk({}))")).format(place.node.text)))


def public_key(model, rng):
    for place in model.places:
        if callee(place.parent) == "pk" and place.node.text in place.agents:
            yield model.edit(instead(place.node, f"sk({place.node.text})"))


def _listed(model, parts):
    return ", ".join(model[part] for part in parts)


def hash_of_tuple(model, rng):
    for node, *_ in model.places:
        if callee(node) == "hash" and len(node.parts) > 2:
            yield model.edit(instead(node, f"hash(({_listed(model, node.parts[1:])}))"))
        elif callee(node) == "hash" and node.parts[1].kind == "tuple":
            yield model.edit(instead(node, f"hash({_listed(model, node.parts[1].parts)})"))


def tuples(model, rng):
    for node in model.all("tuple"):
        first, *rest = node.parts
        if len(rest) > 1:
            yield model.edit(instead(node, f"({model[first]}, ({_listed(model, rest)}))"))
        elif rest[0].kind == "tuple":
            yield model.edit(instead(node, f"({_listed(model, [first, *rest[0].parts])})"))


def brackets(model, rng):
    """Brackets that follow the manual's precedence, which is read off the text and not off the tree."""
    for found in re.finditer(r"(?<=\. )\w+ says \w+\([\w, ]*\)(?= and )", model.text):
        yield model.edit((*found.span(), f"({found[0]})"))
    for node in model.all(*FORMULAS):
        yield model.edit(instead(node, f"({model[node]})"))


def nested_exists(model, rng):
    for node in model.all("exists"):
        if len(names := node.parts[0].parts) > 1:
            yield model.edit(instead(node.parts[0], ". exists ".join(name.text for name in names)))


def _renamed(model, formula, new):
    """The edits that rename the first variable of an `exists`."""
    old = formula.parts[0].parts[0]
    return [instead(name, new) for name in (old, *free_names(formula.parts[1])) if name.text == old.text]


def bound_name(model, rng):
    for node in model.all("exists"):
        yield model.edit(*_renamed(model, node, model.new("y")))


def list_order(model, rng):
    for node in model.all("members"):
        members = [*node.parts, rng.choice(node.parts)]
        yield model.edit(instead(node, f"[{_listed(model, rng.sample(members, len(members)))}]"))


def named_list(model, rng):
    name = model.new("l")
    for node in model.all("membership", "choose"):
        if not model.variables(members := node.parts[-1]):
            yield model.edit(instead(members, name), declare=f"list {name} = {model[members]}")


def let(model, rng):
    """A `let` ends a transaction, so for a table step it goes to the top of the role."""
    name = model.new("w")
    for place in model.places:
        variables = set(model.variables(place.node))
        if place.role and model.is_term(place.node) and not variables & {"_", *place.hidden}:
            line = f"let {name} = {model[place.node]}"
            if place.step.kind not in TABLE_STEPS:
                yield model.edit(before(place.step, line), instead(place.node, name))
            elif not variables:
                yield model.edit(at_top(place.role, line), instead(place.node, name))


def define(model, rng):
    """A bound variable of the body takes the name of an argument, which it must not capture."""
    name = model.new("d")
    for node, *_ in rng.sample(model.places, min(8, len(model.places))):
        arguments = model.variables(node)
        if "_" in arguments:
            continue
        params = {argument: f"{name}_{number}" for number, argument in enumerate(arguments)}
        edits = [instead(use, params[use.text]) for use in free_names(node) if use.text in params]
        if node.kind == "exists" and arguments and not any(arguments[0] in binders(inner) for inner in nodes(node)):
            edits += _renamed(model, node, arguments[0])
        body = edited(model[node], *((start - node.start, end - node.start, new) for start, end, new in edits))
        declaration = f"define {name}({', '.join(params.values())}) = {body}"
        yield model.edit(instead(node, f"{name}({', '.join(arguments)})"), declare=declaration)


def joined_asserts(model, rng):
    for block in model.all("block"):
        for one, other in zip(block.parts, block.parts[1:], strict=False):
            if one.kind == other.kind == "assert":
                yield model.edit((one.start, other.end, f"assert ({model[one.parts[0]]}) and {model[other.parts[0]]}"))


def as_branch(model, rng):
    """A test that opens a transaction becomes an `if` around the rest of the role."""
    for place in model.places:
        step, test = place.step, place.node
        if step.kind not in ("assert", "deny") or place.parent is not step:
            continue
        steps = place.role.parts[-1].parts
        simple = test.kind in ("equality", "membership") or callee(test) in model.predicates
        if step in steps and simple and place.valued.issuperset(set(model.variables(test)) - {"_"}):
            earlier = steps[: steps.index(step)]
            if not earlier or earlier[-1].kind not in TABLE_STEPS:
                opening = f"if {model[test]} {{" + " } else {" * (step.kind == "deny")
                yield model.edit(instead(step, opening), after(steps[-1], "}"))


def paths_as_roles(model, rng):
    """The two paths of an `if` become two roles, unless both would hold one goal."""
    for role in model.roles:
        steps = role.parts[-1].parts
        for step in steps:
            shared = (node for other in steps if other is not step for node in nodes(other))
            if step.kind != "if" or any(node.kind in GOALS for node in shared):
                continue
            test, *branches = step.parts
            bodies = [model[branch][1:-1] if branch.kind == "block" else model[branch] for branch in branches] + [""]
            head, tail = model.text[role.parts[0].end : step.start], model.text[step.end : role.end]
            other = f"role {model.new('Else')}{head}deny {model[test]} {bodies[1]}{tail}"
            yield model.edit(instead(step, f"assert {model[test]} {bodies[0]}"), declare=other)


def else_if(model, rng):
    """What failed once fails again, so the added branch is never taken."""
    for node in model.all("if"):
        if len(node.parts) == 2:
            yield model.edit(after(node, "else { }"))
        elif not any(step.kind in GOALS for step in nodes(node.parts[1])):
            yield model.edit(before(node.parts[2], f"if {model[node.parts[0]]} {model[node.parts[1]]} else"))


def wildcard(model, rng):
    """In an `assert`, a wildcard is a variable that nothing else mentions."""
    name = model.new("w")
    for place in model.places:
        if place.node.text == "_" and place.step.kind == "assert" and place.parent is place.step.parts[0]:
            yield model.edit(at_top(place.role, f"var {name}"), instead(place.node, name))


def defaults(model, rng):
    for node in model.all("fresh", "logic"):
        if model[node] == "logic core" or model[node].endswith(": nonce"):
            yield model.edit(instead(node, model[node].removesuffix(": nonce") * (node.kind == "fresh")))


def declaration_order(model, rng):
    items = [model[item] for item in rng.sample(model.items, len(model.items))]
    yield "\n".join([model.text[: model.tree.parts[0].end], *items])


def symbols(model, rng):
    signs = {"exists": "∃", "and": "∧", "or": "∨", "in": "∈", "=": "⋈", "->": "→"}
    yield re.sub(r"\b(exists|and|or|in)\b|=|->", lambda found: rng.choice((found[0], signs[found[0]])), model.text)


def layout(model, rng):
    spaces = (" ", " ", "\n", "\t", "\r\n", "\N{NO-BREAK SPACE}")
    yield re.sub(r"\s+", lambda _: rng.choice(spaces), model.text) + " # send s\n"


NOTATIONS = (
    *(speaker, public_key, hash_of_tuple, tuples, brackets, nested_exists, bound_name, list_order, named_list),
    *(let, define, joined_asserts, as_branch, paths_as_roles, else_if, wildcard, defaults, declaration_order, symbols),
)
LAST = (layout,)
"""These leave a text that the others cannot edit."""
