"""The declarations and roles of a model as text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, groupby

from sayso.model.formulas import And, Exists, Or, Part, Pred, Says, terms_of
from sayso.model.peeling import Peel
from sayso.model.protocol import Claim, Event, Goal, Model, Require
from sayso.model.show import show, show_all
from sayso.model.terms import AGENT, App, Name, Var, subterms
from sayso.model.theory import BUILT_IN, BUILT_IN_KNOWLEDGE, Rule
from sayso.model.variables import role_variables, step_parts
from sayso.syntax.native.algebras import ALGEBRAS, BY_FUNCTION
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.vocabulary import BUILT_IN_SORTS
from sayso.syntax.printer.folding import folded
from sayso.syntax.printer.losses import plans
from sayso.syntax.printer.roles import role_lines
from sayso.syntax.printer.steps import with_sort
from sayso.syntax.printer.worlds import merged


def print_model(model: Model) -> str:
    """Text that reads back as an equal model, with abbreviations written out.

    A model built in Python must be well formed, and laid out as one read from text is:

    - `names` has the constants and agents in any order, then the numerals as `in_order` sorts them, with every
      numeral that is used. `theory.rules` and `knowledge` start with the built-in ones.
    - A role's paths are adjacent, with `branch` counting from 0. Two paths part at an `Assert` and a `Deny` of one
      formula, and the path with the `Assert` comes first. A label on both sides must lie in steps that they share.
      Paths may also part within a test with `and` or `or`, whose operations then have it as their `part_of`.
      So has the `Deny` of a test that binds variables.
    - `Role.fresh` starts with the names that every path makes, in one order; the others follow sorted by name.
    - `goals` follow the order of `roles` and their steps; goals outside roles may stand between two roles' goals.
    - The binders in one message part differ from each other, from every declared name and from the role's variables.
    - For an agent `A`, the public key is `pk(sk(A))`, never `pk(A)`, and the speaker is `A`.
    - `names` starts with the `g` of `use dh`, then the `zero` of `use xor`. The static shares of `use dh` follow the
      built-in `knowledge`.
    - A goal's losses are in the order written, and then by path. The `text` of a later one starts with `later `.

    Raises `ValueError` for an SPDL model, for paths that no `if` could yield, and for steps after an `if` that hold
    a goal and differ between the branches in the members of a list. Likewise for a loss with `free` variables, and for
    one whose moment needs a declaration after such an `if` to differ between the branches. And for worlds that
    differ in the members of a list, or in the moment of a loss.
    """
    if model.language != "sayso":
        raise ValueError("only a .sayso model can be printed")
    model = folded(model) if model.privacy is None else merged(*map(folded, model.worlds))
    parts = _parts(model)
    atoms = {atom for part in parts for term in terms_of(part) for atom in subterms(term) if not isinstance(atom, App)}
    variables = [var for role in model.roles for var in role_variables(role)]
    algebras = {name: each for name, each in ALGEBRAS.items() if each.function.name in model.theory.functions}
    given = {algebra.constant for algebra in algebras.values()}
    shares = sum(len(algebra.knowledge) for algebra in algebras.values())
    predicates = {row.name: len(row.args) for part in parts for row in _rows(part)}
    taken = {*map(show, (*atoms, *variables, *model.names)), *model.theory.functions, *predicates}
    spare_names = (name for name in map("_{}".format, count(1)) if name not in taken)

    lines = [f"protocol {model.name}", "", *(f"use {name}" for name in algebras)]
    lines += _names([name for name in model.names if name not in given], variables)
    if unused := [name for name in model.names if is_numeral(name.text) and name not in atoms]:
        lines.append(f"list {next(spare_names)} = [{show_all(unused)}]")
    lines += (f"predicate {name}/{arity}" for name, arity in predicates.items())
    lines += _theory(model, len(BUILT_IN_KNOWLEDGE) + shares)
    goals = list(model.goals)
    for name, paths in groupby(plans(model, spare_names), lambda plan: plan.path.name):
        lines += _outer_goals(goals, next((i for i, goal in enumerate(goals) if goal.role == name), 0))
        goals = [goal for goal in goals if goal.role != name]
        lines += ["", *role_lines(list(paths), spare_names)]
    return "\n".join([*lines, *_outer_goals(goals, len(goals)), ""])


def _parts(model: Model) -> list[Part]:
    """Every term and assertion of the model. An event is no assertion, so only its arguments count."""
    parts: list[Part] = [*model.facts, *model.knowledge, *(goal.secret for goal in model.goals if goal.secret)]
    parts += (loss.term for goal in model.goals for loss in goal.losses)
    parts += (term for rule in _own_rules(model) for term in (rule.major, *rule.keys))
    for step in (step for role in model.roles for step in role.steps):
        match step:
            case Event(event) | Claim(_, Require(event)):
                parts += event.args
            case _:
                parts += step_parts(step)
    return parts


def _rows(part: Part) -> list[Pred]:
    match part:
        case And(left, right) | Or(left, right):
            return _rows(left) + _rows(right)
        case Exists(_, body) | Says(_, body):
            return _rows(body)
    return [part] if isinstance(part, Pred) else []


def _names(all_names: list[Name], variables: list[Var]) -> Iterator[str]:
    sorted_things: list[Name | Var] = [*all_names, *variables]
    if sorts := sorted({thing.sort for thing in sorted_things if thing.sort} - set(BUILT_IN_SORTS)):
        yield f"sort {', '.join(sorts)}"
    declared = [name for name in all_names if not is_numeral(name.text)]
    for (sort, origin), names in groupby(declared, lambda name: (name.sort, name.origin)):
        qualifier = "" if origin == "public" else f"{origin} "
        texts = show_all(names)
        yield qualifier + (f"agent {texts}" if sort == AGENT else f"const {with_sort(texts, sort)}")


def _theory(model: Model, built_in_terms: int) -> Iterator[str]:
    for function in model.theory.functions.values():
        if function.name not in BUILT_IN.functions and function.name not in BY_FUNCTION:
            yield f"{'private ' * function.private}function {function.name}/{function.arity}"
    yield from map(_rule, _own_rules(model))
    yield from (f"fact {show(fact)}" for fact in model.facts)
    yield from (f"intruder knows {show(term)}" for term in model.knowledge[built_in_terms:])
    if model.logic != "core":
        yield f"logic {model.logic}"


def _own_rules(model: Model) -> list[Rule | Peel]:
    return [*model.theory.rules[len(BUILT_IN.rules) :], *model.theory.peels]


def _rule(rule: Rule | Peel) -> str:
    result = rule.result if isinstance(rule, Peel) else rule.major.args[rule.result]
    return f"rule {show_all((rule.major, *rule.keys))} -> {show(result)}"


def _outer_goals(goals: list[Goal], number: int) -> list[str]:
    """Take the first goals off the list, and write those that stand outside the roles."""
    lines = [
        f"secret {goal.label}: {show(goal.secret)}" if goal.secret else f"privacy {goal.label}"
        for goal in goals[:number]
        if goal.role is None
    ]
    del goals[:number]
    return ["", *lines] if lines else []
