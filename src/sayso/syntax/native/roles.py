"""From a role as written to one `Role` for each path through it."""

from __future__ import annotations

from itertools import chain

from sayso.model.formulas import Formula, Part, Pred, free_variables
from sayso.model.protocol import (
    Abbreviation,
    Choose,
    Claim,
    Delete,
    Event,
    Insert,
    Knows,
    Operation,
    Recv,
    Require,
    Role,
    Secret,
    Send,
    Step,
    Transaction,
    Unreachable,
)
from sayso.model.records import replace
from sayso.model.terms import AGENT, NONCE, Name, Term, Var, fits
from sayso.model.variables import step_variables
from sayso.syntax.limits import MAX_BRANCHES, too_many_branches
from sayso.syntax.native.binders import Binders
from sayso.syntax.native.expressions import Expressions, Scope
from sayso.syntax.native.locals import Locals, RoleNames
from sayso.syntax.native.losses import Timeline, Value, written_losses
from sayso.syntax.native.paths import paths
from sayso.syntax.native.splits import Splits
from sayso.syntax.native.tree import Node
from sayso.syntax.native.ways import count_ways, plain_paths

_TABLE_STEPS = ("assert", "deny", "insert", "delete", "if_true", "if_false")
_MESSAGE_STEPS = ("send", "anonymous_send", "recv")
_BINDING_STEPS = ("recv", "assert", "if_true", "choose", "let")


def lower_role(
    role: Node, expressions: Expressions, splits: Splits, untyped: bool
) -> tuple[list[Role], list[Timeline], list[Abbreviation]]:
    name, params, block = role.parts
    problems = expressions.problems
    names = RoleNames(role, expressions.vocabulary)
    binders = Binders(expressions.vocabulary.declared, names.written)
    span = problems.source.span(role.start, params.end + 1 - role.start)
    roles: list[Role] = []
    timelines: list[Timeline] = []
    lets: list[tuple[str, Term]] = []
    for steps in paths(block.parts, problems):
        spent = expressions.budget.spent
        path = _Path(expressions, names, binders, splits, untyped)
        splits.start_path()
        agents = path.parameters(params)
        for step in steps:
            path.take(step)
            if len(roles) + path.ways > MAX_BRANCHES:
                raise too_many_branches(problems.span(step))
        expressions.budget.spend((path.ways - 1) * (expressions.budget.spent - spent), name)
        whole = Role(name.text, agents, tuple(path.fresh), tuple(path.finish()), span=span)
        for plain in plain_paths(whole, Binders(expressions.vocabulary.declared, names.written)):
            roles.append(replace(plain, branch=len(roles)))
            timelines.append(path.timeline if path.ways == 1 else path.timeline.along(plain))
        lets += path.lets
    abbreviations = [Abbreviation(let, (), body, name.text) for let, body in dict.fromkeys(lets)]
    return _order_fresh(roles), timelines, abbreviations


def shared_sort(members: frozenset[Name]) -> str | None:
    """The sort of a variable that `choose` declares."""
    sorts = {member.sort for member in members}
    return sorts.pop() if len(sorts) == 1 else None


def _order_fresh(roles: list[Role]) -> list[Role]:
    """Put first the fresh names that every path makes, as the first path orders them, then the others by name."""
    shared = set(roles[0].fresh).intersection(*(role.fresh for role in roles))
    first = [var for var in roles[0].fresh if var in shared]
    return [replace(r, fresh=(*first, *sorted(set(r.fresh) - shared, key=lambda var: var.name))) for r in roles]


class _Path:
    def __init__(
        self, expressions: Expressions, role: RoleNames, binders: Binders, splits: Splits, untyped: bool
    ) -> None:
        names = Locals(role)
        self.timeline = Timeline(role)
        self.fresh: list[Var] = []
        self.lets: list[tuple[str, Term]] = []
        self.ways = 1
        """How many paths its tests make of it."""
        self._expressions = expressions
        self._vocabulary = expressions.vocabulary
        self._problems = expressions.problems
        self._names = names
        self._scope = Scope(names.resolve, binders)
        self._pattern_scope = Scope(names.resolve_in_pattern, binders)
        self._splits = splits
        self._untyped = untyped
        self._steps: list[Step] = []
        self._operations: list[Operation] = []
        """Those of the transaction that is still open."""

    def parameters(self, params: Node) -> tuple[Var | Name, ...]:
        self._vocabulary.check_count(params, len(params.parts))
        self._expressions.budget.spend(len(params.parts), params)
        agents: list[Var | Name] = []
        for name in params.parts:
            with self._problems.gathering():
                agents.append(self._names.parameter(name, acts=name is params.parts[0]))
        self.timeline.bound.update((agent, 0) for agent in agents if isinstance(agent, Var))
        return tuple(agents)

    def take(self, step: Node) -> None:
        if step.kind not in _TABLE_STEPS:
            self._end_transaction()
            self._splits.other_step(step)
        failures, eithers = self._problems.failures, self._expressions.either.met
        with self._problems.gathering():
            self._expressions.budget.spend(1, step)
            if step.kind in _TABLE_STEPS:
                for operation in self._table_step(step):
                    self._operations.append(operation)
                    self._splits.operation(operation)
                    self.ways *= count_ways(operation)
            elif step.kind in ("fresh", "var"):
                self._declare(step)
            elif step.kind == "let":
                self._let(*step.parts)
            else:
                self._add(self._step(step))
                self._note_losses(step)
        if self._problems.failures > failures and step.kind in _BINDING_STEPS:
            self._names.lose_track()
        if self._expressions.either.met > eithers:
            self._note_either(step)

    def finish(self) -> list[Step]:
        self._end_transaction()
        return self._steps

    def _add(self, step: Step) -> None:
        self._steps.append(step)
        for variable in step_variables(step):
            self.timeline.bound.setdefault(variable, len(self._steps))

    def _note_either(self, step: Node) -> None:
        if step.kind in _TABLE_STEPS + _MESSAGE_STEPS:
            self._expressions.either.steps.add(self._problems.span(step))
        elif step.kind in ("let", "choose"):
            names = self._scope.two_sided | {step.parts[0].text}
            self._scope = self._scope._replace(two_sided=names)
            self._pattern_scope = self._pattern_scope._replace(two_sided=names)

    def _note_declared(self, name: Node, meaning: Term) -> None:
        self.timeline.declared[name.text] = Value(meaning, len(self._steps))

    def _note_losses(self, goal: Node) -> None:
        """A lost term may hold variables that get their values only after the goal."""
        for loss in written_losses(goal, self._vocabulary.callables.__contains__):
            if len(loss.parts) == 1:
                with self._problems.gathering():
                    term = self._expressions.part(loss.parts[0], self._scope)
                    if isinstance(term, Formula):
                        hint = "name the values that are lost, as in `despite sk(A), x`"
                        raise self._problems.error(loss, "a loss is a term, but this is a formula", hint)
                    self.timeline.lost[loss.start] = Value(term, 0 if loss.kind == "loss" else len(self._steps))

    def _end_transaction(self) -> None:
        if self._operations:
            self._add(Transaction(tuple(self._operations), span=self._operations[0].span))
            self._operations = []

    def _declare(self, step: Node) -> None:
        is_fresh = step.kind == "fresh"
        sort = self._vocabulary.sort(step, NONCE if is_fresh else None)
        kept = sort if is_fresh or sort == AGENT or not self._untyped else None
        self._expressions.budget.spend(len(step.parts[0].parts), step)
        for name in step.parts[0].parts:
            with self._problems.gathering():
                variable = Var(name.text, kept)
                self._names.declare_variable(name, variable, sort, bound=is_fresh)
                self._note_declared(name, variable)
                if is_fresh:
                    self.fresh.append(variable)
                    self.timeline.bound[variable] = len(self._steps)
        if is_fresh and sort == AGENT:
            hint = "make it a parameter of the role, or give it another sort"
            raise self._problems.error(step, "an agent cannot be fresh: everyone knows all agent names", hint)

    def _let(self, name: Node, body: Node) -> None:
        """An abbreviation may hold variables that are not bound yet; they are checked where it is used."""
        term: Term = Name(name.text)
        with self._problems.gathering():
            term = self._expressions.term(body, self._scope)
        self._names.declare(name, term)
        self._note_declared(name, term)
        self.lets.append((name.text, term))

    def _step(self, step: Node) -> Step:
        span, first = self._problems.span(step), step.parts[0]
        last = step.parts[-2 if step.parts[-1].kind == "despite" else -1]
        match step.kind:
            case "send" | "anonymous_send":
                return Send(self._message(step, binds=False), anonymous=step.kind != "send", span=span)
            case "recv":
                return Recv(self._message(step, binds=True), span=span)
            case "knows":
                return Knows(self._terms(step.parts, self._scope), span=span)
            case "choose":
                members = self._expressions.members(last, self._scope)
                self._expressions.budget.spend(len(members), step)
                return Choose(self._chosen(first, members), members, span=span)
            case "event":
                return Event(self._event(last, self._scope), span=span)
            case "secret":
                secret = self._expressions.part(last, self._scope)
                self._names.require_bound(secret, last)
                return Claim(first.text, Secret(secret), span=span)
            case "require" | "require_unique":
                event = self._event(last, self._pattern_scope)
                from sayso.syntax.native.wildcards import check_wildcards

                check_wildcards([event], last, self._problems)
                return Claim(first.text, Require(event, step.kind != "require"), span=span)
            case _:
                return Claim(first.text, Unreachable(), span=span)

    def _message(self, step: Node, binds: bool) -> tuple[Part, ...]:
        parts: list[Part] = []
        from sayso.syntax.native.privacy import check_lists

        for node in step.parts:
            with self._problems.gathering():
                parts.append(self._expressions.part(node, self._scope))
                if self._expressions.has_privacy:
                    check_lists(parts[-1], node, self._problems)
                if not binds:
                    self._names.require_bound(parts[-1], node)
        if binds:
            self._names.bind(chain.from_iterable(map(free_variables, parts)), step)
        return tuple(parts)

    def _terms(self, nodes: list[Node], scope: Scope) -> tuple[Term, ...]:
        terms = tuple(self._expressions.term(node, scope) for node in nodes)
        for term, node in zip(terms, nodes, strict=True):
            self._names.require_bound(term, node)
        return terms

    def _event(self, call: Node, scope: Scope) -> Pred:
        name, *args = call.parts
        self._vocabulary.check_count(call, len(args))
        return Pred(name.text, self._terms(args, scope))

    def _chosen(self, name: Node, members: frozenset[Name]) -> Var:
        """`choose` declares its variable, unless a `var` has."""
        variable = self._names.awaiting_value(name)
        if variable is None:
            variable = Var(name.text, shared_sort(members))
            self._names.declare_variable(name, variable, variable.sort, bound=True)
            self._note_declared(name, variable)
        elif not all(fits(member, variable.sort) for member in members):
            message = f"`{name.text}` has the sort `{variable.sort}`, but not every member of the list has"
            raise self._problems.error(name, message, "remove its `var`: `choose` declares the variable")
        self._names.bind([variable], name)
        return variable

    def _table_step(self, step: Node) -> list[Operation]:
        span, node = self._problems.span(step), step.parts[0]
        if step.kind in ("insert", "delete"):
            row = self._expressions.row(node, self._scope)
            self._names.require_bound(row, node)
            return [Insert(row, span=span) if step.kind == "insert" else Delete(row, span=span)]
        formula = self._expressions.formula(node, self._pattern_scope)
        from sayso.syntax.native.conditions import checked_tests

        return [replace(test, span=span) for test in checked_tests(formula, step, self._names, self._problems)]
