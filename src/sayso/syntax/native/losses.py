"""From the `despite` of each goal to its losses, one for each path on which a value can be lost."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sayso.model.protocol import Loss, Role
from sayso.model.records import NamedTuple
from sayso.model.terms import AGENT, App, Name, Term, Var, fits, subterms, variables
from sayso.model.variables import role_variables
from sayso.syntax.native.expressions import Expressions
from sayso.syntax.native.locals import HOW_TO_BIND, RoleNames
from sayso.syntax.native.tree import Node
from sayso.syntax.suggest import did_you_mean


class Value(NamedTuple):
    term: Term
    earliest: int
    """It is not lost before this many steps, even if its variables have values."""


class Timeline:
    """What one path holds, and after how many of its steps."""

    def __init__(self, names: RoleNames) -> None:
        self.names = names
        self.declared: dict[str, Value] = {}
        """Each `fresh`, `var`, `choose` and `let`."""
        self.bound: dict[Var, int] = {}
        self.lost: dict[int, Value] = {}
        """What the goals on this path give away of the session's own, by the offset of each loss in the text."""

    def along(self, path: Role) -> Timeline:
        """For one way through the tests, on which a variable of the other side of an `or` gets no value."""
        timeline, kept = Timeline(self.names), {*path.params, *path.fresh, *role_variables(path)}
        timeline.declared, timeline.lost = self.declared, self.lost
        timeline.bound = {var: steps for var, steps in self.bound.items() if var in kept}
        return timeline

    def moment(self, value: Value) -> int | None:
        """After how many steps the value can be lost. None if one of its variables never has a value."""
        needed = variables(value.term)
        if not all(var in self.bound for var in needed):
            return None
        return max([value.earliest, *(self.bound[var] for var in needed)])


def written_losses(goal: Node, is_function: Callable[[str], bool]) -> list[Node]:
    """The nodes of a goal's losses. `later (a, b)` reads as a call, and is one only if there is such a function."""
    losses = []
    for loss in goal.parts[-1].parts if goal.parts[-1].kind == "despite" else []:
        body = loss.parts[0]
        is_call = loss.kind == "loss" and body.kind == "call" and len(body.parts) > 1
        if is_call and body.parts[0].text == "later" and not is_function("later"):
            items = body.parts[1:]
            body = items[0] if len(items) == 1 else Node("tuple", items, body.parts[0].end, body.end)
            losses.append(Node("later_loss", [body], loss.start, loss.end))
        else:
            losses.append(loss)
    return losses


class Losses:
    """Is told every path first, as a goal may name a role that comes after it."""

    def __init__(self, expressions: Expressions) -> None:
        self._budget = expressions.budget
        self._problems = expressions.problems
        self._vocabulary = expressions.vocabulary
        self._paths: dict[str, list[tuple[int, Role, Timeline]]] = {}

    def add_path(self, index: int, role: Role, timeline: Timeline) -> None:
        self._paths.setdefault(role.name, []).append((index, role, timeline))

    def of_goal(self, goal: Node, role: str) -> tuple[Loss, ...]:
        losses: list[Loss] = []
        for node in written_losses(goal, self._vocabulary.callables.__contains__):
            with self._problems.gathering():
                if node.kind.startswith("later"):
                    self._check_later(node, goal)
                found = list(self._of_every_session(node) if len(node.parts) == 2 else self._own(node, role))
                if not found and not self._problems.failures:
                    raise self._problems.error(
                        node, f"`{_text(node)}` never has a value, so nothing is lost", HOW_TO_BIND
                    )
                if found and all(_is_public(loss.term) for loss in found):
                    hint = "name what is secret, such as `sk(A)` for an agent's key, or a fresh name"
                    self._problems.warn(node, f"`{_text(node)}` is public, so losing it changes nothing", hint)
                losses += found
        return tuple(losses)

    def _check_later(self, node: Node, goal: Node) -> None:
        if len(node.parts) == 2:
            message = "a value of every session of a role takes no `later`"
            hint = f"leave `later` out, or write `later {node.parts[1].text}` for a value of the judged session"
            raise self._problems.error(node, message, hint)
        if goal.kind != "secret":
            keyword = goal.kind.removesuffix("_unique")
            message = f"`later` is only for a `secret`: a loss after this `{keyword}` could not break it"
            raise self._problems.error(node, message, "leave `later` out to lose the value at once, or drop this loss")

    def _own(self, node: Node, role: str) -> Iterator[Loss]:
        text, span = _text(node), self._problems.span(node)
        self._budget.spend(len(self._paths.get(role, ())), node)
        for index, path, timeline in self._paths.get(role, ()):
            value = timeline.lost.get(node.start)
            if value and (after := timeline.moment(value)) is not None:
                unless = _other_parameters(value.term, path) if node.kind == "loss" else ()
                yield Loss(text, index, after, value.term, unless=unless, span=span)

    def _of_every_session(self, node: Node) -> Iterator[Loss]:
        role, name = node.parts
        if role.text not in self._paths:
            hint = did_you_mean(role.text, self._paths, f"the roles are {', '.join(self._paths)}")
            raise self._problems.error(role, f"unknown role `{role.text}`", hint)
        paths = self._paths[role.text]
        names = paths[0][2].names
        if not any(name.text in timeline.declared for _, _, timeline in paths):
            if name.text in names.written:
                message = f"`{name.text}` is a parameter of `{role.text}`, and everyone knows all agent names"
                raise self._problems.error(name, message, "name a `fresh`, `var` or `let` of that role")
            hint = did_you_mean(name.text, names.written, "name a `fresh`, `var` or `let` of that role")
            raise self._problems.error(name, f"the role `{role.text}` declares no `{name.text}`", hint)
        names.used.add(name.text)
        for index, _, timeline in paths:
            value = timeline.declared.get(name.text)
            self._budget.spend(sum(1 for _ in subterms(value.term)) if value else 1, node)
            if value and (after := timeline.moment(value)) is not None:
                yield Loss(_text(node), index, after, value.term, everyone=True, span=self._problems.span(node))


def _other_parameters(term: Term, path: Role) -> tuple[tuple[Term, Term], ...]:
    """For the private key of a parameter, that parameter paired with each other one."""
    if not (isinstance(term, App) and term.fn == "sk" and term.args[0] in path.params):
        return ()
    others: list[Term] = list(path.params)
    others.remove(term.args[0])
    return tuple((term.args[0], other) for other in others)


def _is_public(term: Term) -> bool:
    match term:
        case App("pk", (App("sk", (owner,)),)):
            return fits(owner, AGENT)
    return fits(term, AGENT) or (isinstance(term, Name) and term.is_public)


def _text(node: Node) -> str:
    """A loss or a term as written, but for its layout."""
    texts = [_text(part) for part in node.parts]
    match node.kind:
        case "call":
            return f"{texts[0]}({', '.join(texts[1:])})"
        case "tuple":
            return f"({', '.join(texts)})"
        case "later_loss":
            return f"later {'.'.join(texts)}"
    return node.text or ".".join(texts)
