"""Other ways to write a power or a loss. Each function yields the texts that it can make of an `Outline`."""

from support.respelling.outline import GOALS, TABLE_STEPS, after, before, callee, instead, nodes


def _powers(model):
    return [place for place in model.places if callee(place.node) == "exp"]


def swapped_exponents(model, rng):
    for node, *_ in _powers(model):
        if callee(inner := node.parts[1]) == "exp":
            first, second = inner.parts[2], node.parts[2]
            yield model.edit(instead(first, model[second]), instead(second, model[first]))


def raised_on_both_sides(model, rng):
    """Two terms are equal exactly when their powers by one exponent are."""
    for place in model.places:
        if place.node.kind == "equality" and place.parent.kind in TABLE_STEPS and _powers(model):
            yield model.edit(*(instead(side, f"exp({model[side]}, 7)") for side in place.node.parts))


def blinded_message(model, rng):
    """A public exponent on a term that is sent or received hides nothing and demands nothing."""
    for place in model.places:
        if place.parent.kind in ("send", "recv") and model.is_term(place.node) and _powers(model):
            yield model.edit(instead(place.node, f"exp({model[place.node]}, 7)"))


def share_in_variable(model, rng):
    """The base of a power goes through a row of the session's own."""
    table, key, name = model.new("table"), model.new("row"), model.new("w")
    for place in _powers(model):
        base = place.node.parts[1]
        if place.step.kind not in (*TABLE_STEPS, "let") and place.valued.issuperset(model.variables(base)):
            steps = f"fresh {key} insert {table}({key}, {model[base]}) var {name} assert {table}({key}, {name})"
            edits = before(place.step, f"{steps} assert {name} = {model[base]}"), instead(base, name)
            yield model.edit(*edits, declare=f"predicate {table}/2")


def _losses(model):
    """Each loss, with its goal."""
    goals = [goal for goal in model.all(*GOALS) if goal.parts[-1].kind == "despite"]
    return [(goal, loss) for goal in goals for loss in goal.parts[-1].parts]


def _terms_lost(model):
    """In the tree, `later (a, b)` is still a call."""
    terms = [(goal, loss.parts[0]) for goal, loss in _losses(model) if len(loss.parts) == 1]
    return [(goal, term) for goal, term in terms if callee(term) != "later"]


def loss_order(model, rng):
    for node in model.all("despite"):
        losses = [model[loss] for loss in (*node.parts, rng.choice(node.parts))]
        yield model.edit(instead(node, f"despite {', '.join(rng.sample(losses, len(losses)))}"))


def loss_behind_let(model, rng):
    name = model.new("w")
    for goal, term in _terms_lost(model):
        yield model.edit(before(goal, f"let {name} = {model[term]}"), instead(term, name))


def loss_in_wrapping(model, rng):
    """Not for `sk`, whose loss alone depends on the other parameters."""
    for _, term in _terms_lost(model):
        if callee(term) != "sk" and not model.all("let"):
            yield model.edit(instead(term, rng.choice(("(7, {})", "senc({}, 7)", "sign({}, 7)")).format(model[term])))


def loss_as_send(model, rng):
    """With one goal, `Role.x` of a fresh name is a send, and the loss of a constant is the intruder's knowledge."""
    for _, loss in _losses(model) if len(model.all(*GOALS)) == 1 else ():
        names = [part.text for part in loss.parts]
        if loss.kind == "loss" and len(names) == 1 and names[0] in model.constants:
            yield model.edit(instead(loss, "7"), declare=f"intruder knows {names[0]}")
        for role in (role for role in model.roles if role.parts[0].text == names[0] and len(names) == 2):
            steps = [step for step in nodes(role) if step.kind == "fresh"]
            steps = [step for step in steps if names[1] in (name.text for name in step.parts[0].parts)]
            if steps:
                yield model.edit(instead(loss, "7"), *(after(step, f"send {names[1]}") for step in steps))


KEYS = (
    *(swapped_exponents, raised_on_both_sides, blinded_message, share_in_variable),
    *(loss_order, loss_behind_let, loss_in_wrapping, loss_as_send),
)
