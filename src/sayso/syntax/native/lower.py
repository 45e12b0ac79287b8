"""From the text of a `.sayso` file to its model."""

from __future__ import annotations

from typing import get_args

from sayso.model.formulas import Logic, Pred, in_order
from sayso.model.peeling import Peel
from sayso.model.protocol import Abbreviation, Goal, Model, Role
from sayso.model.records import replace
from sayso.model.terms import Term, Var
from sayso.model.theory import BUILT_IN, BUILT_IN_KNOWLEDGE, Function, Rule, Theory
from sayso.syntax.limits import MAX_ERRORS, MAX_EXPANSION, MAX_FILE_TOKENS
from sayso.syntax.native.binders import Binders
from sayso.syntax.native.expressions import Expressions, Scope
from sayso.syntax.native.locals import RoleNames
from sayso.syntax.native.losses import Losses
from sayso.syntax.native.paths import all_steps
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.roles import lower_role
from sayso.syntax.native.splits import Splits
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.tree import Node, read_tree
from sayso.syntax.native.vocabulary import Define, Vocabulary
from sayso.syntax.source import Source
from sayso.syntax.suggest import did_you_mean

_GOALS = ("secret", "require", "require_unique", "unreachable")


def parse_model(source: Source, *, untyped: bool = False) -> Model:
    """Read a model, or raise `ModelError` with the errors found. `untyped` drops the sort of each non-agent `var`."""
    name, *items = read_tree(source, "model", MAX_FILE_TOKENS).parts
    if any(item.kind == "privacy" for item in items):
        from sayso.syntax.native.worlds import both_worlds

        return both_worlds([_Lowering(source, untyped, world) for world in (0, 1)], name.text, items)
    return _Lowering(source, untyped, None).model(name.text, items)


class _Lowering:
    def __init__(self, source: Source, untyped: bool, world: int | None) -> None:
        self._untyped = untyped
        self.problems = Problems(source)
        self._vocabulary = Vocabulary(self.problems)
        self._expressions = Expressions(self._vocabulary, MAX_EXPANSION, world)
        self.either = self._expressions.either
        self._scope = Scope(self._vocabulary.constant, Binders(self._vocabulary.declared))
        self._splits = Splits(self.problems)
        self._losses = Losses(self._expressions)
        self._role_names: list[RoleNames] = []
        self._first: dict[tuple[str, str], Node] = {}
        """Where each role and each label is first named."""
        self._logic: Logic | None = None
        self._rules: list[Rule | Peel] = []
        self._facts: list[Pred] = []
        self._knowledge: list[Term] = []
        self._roles: list[Role] = []
        self._goals: list[tuple[Goal, Node]] = []
        self._abbreviations: list[Abbreviation] = []

    def model(self, name: str, items: list[Node]) -> Model:
        vocabulary, source = self._vocabulary, self.problems.source
        vocabulary.declare_all(items)
        for item in items:
            with self.problems.gathering():
                self._item(item)
        goals = tuple(self._with_losses(goal, node) for goal, node in self._goals)
        vocabulary.warn_of_unused()
        for names in self._role_names:
            names.warn_of_unused()
        self._splits.warn_of_exclusions()
        self._warn_of_missing_events([item for item in items if item.kind == "role"])
        functions = {each.name: each for each in vocabulary.callables.values() if isinstance(each, Function)}
        shares = [term for algebra in vocabulary.algebras.values() for term in algebra.knowledge]
        rules = [rule for rule in self._rules if isinstance(rule, Rule)]
        peels = tuple(rule for rule in self._rules if isinstance(rule, Peel))
        return Model(
            name=name,
            theory=Theory(functions, (*BUILT_IN.rules, *rules), peels),
            names=(*vocabulary.constants.values(), *in_order(frozenset(vocabulary.numerals.values()))),
            knowledge=(*BUILT_IN_KNOWLEDGE, *shares, *self._knowledge),
            roles=tuple(self._roles),
            goals=goals,
            facts=tuple(self._facts),
            logic=self._logic or "core",
            abbreviations=tuple(self._abbreviations),
            warnings=self.problems.settle(),
            sources={source.name: source.text},
            lists={name: members for name, members in vocabulary.lists.items() if isinstance(members, frozenset)},
        )

    def _item(self, item: Node) -> None:
        expressions, scope, first = self._expressions, self._scope, item.parts[0]
        eithers = self.either.met
        from sayso.syntax.native.privacy import unsupported

        match item.kind:
            case "privacy":
                self._privacy(item)
            case "use" if expressions.has_privacy:
                raise unsupported(f"`use {first.text}`", item, self.problems)
            case "logic":
                self._set_logic(first)
            case "rule":
                patterns = scope._replace(resolve=self._pattern_variable)
                terms = [expressions.as_written(node, patterns) for node in item.parts]
                if self.either.met > eithers:
                    hint = "the rules are the same in both worlds; use it in a role, a `fact` or `intruder knows`"
                    raise self.problems.error(item, "a `rule` cannot hold an `either`", hint)
                from sayso.syntax.native.rules import make_rule

                self._rules.append(make_rule(terms, item.parts, self.problems))
                if expressions.has_privacy and isinstance(self._rules[-1], Peel):
                    raise unsupported("a rule that peels", item, self.problems)
            case "fact":
                for node in item.parts:
                    self._fact(node)
            case "intruder":
                self._knowledge += [expressions.term(node, scope) for node in item.parts]
                self.either.known |= self.either.met > eithers
            case "define":
                define = self._vocabulary.callables.get(first.text)
                if isinstance(define, Define):
                    self._abbreviations.append(expressions.abbreviation(define))
            case "secret":
                self._name_once(first, "the goal label")
                secret = expressions.part(item.parts[1], scope)
                self._goals.append((Goal(first.text, None, secret, span=self.problems.span(item)), item))
                if item.parts[-1].kind == "despite":
                    hint = "move the goal into a role; or write `intruder knows t`, which holds for every goal"
                    raise self.problems.error(item.parts[-1], "only a goal inside a role can have `despite`", hint)
            case "role":
                self._role(item)

    def _privacy(self, item: Node) -> None:
        label = item.parts[0]
        if first := next((goal for goal, _ in self._goals if goal.privacy), None):
            message = f"a model has at most one `privacy` goal, and there is one on line {first.span.line}"
            raise self.problems.error(item, message, "each needs its own two worlds, so give each its own file")
        self._name_once(label, "the goal label")
        self._goals.append((Goal(label.text, None, privacy=True, span=self.problems.span(item)), item))
        if "either" in self._vocabulary.callables and "either" in self._vocabulary.declared:
            message = "this `either` hides the one that tells the two worlds apart, so they are the same"
            self.problems.warn(self._vocabulary.declared["either"][1], message, "rename it")

    def _fact(self, node: Node) -> None:
        eithers = self.either.met
        self._facts.append(self._expressions.row(node, self._scope))
        if self.either.met > eithers:
            self.either.facts.add(len(self._facts) - 1)

    def _set_logic(self, name: Node) -> None:
        logics: dict[str, Logic] = {logic: logic for logic in get_args(Logic)}
        if name.text not in logics:
            hint = did_you_mean(name.text, logics, "write `logic core` or `logic extended`")
            raise self.problems.error(name, f"unknown logic `{name.text}`", hint)
        if self._logic is not None:
            raise self.problems.error(name, "the logic is chosen twice", "keep one `logic` line")
        self._logic = logics[name.text]

    def _pattern_variable(self, name: Node) -> Term:
        return self._vocabulary.constant(name) if is_numeral(name.text) else Var(name.text)

    def _role(self, role: Node) -> None:
        name, _, block = role.parts
        self._name_once(name, "the role")
        for step in all_steps(block.parts):
            if step.kind in _GOALS:
                self._name_once(step.parts[0], "the goal label")
                self._goals.append((Goal(step.parts[0].text, name.text, span=self.problems.span(step)), step))
        roles, timelines, lets = lower_role(role, self._expressions, self._splits, self._untyped)
        for path, timeline in zip(roles, timelines, strict=True):
            self._losses.add_path(len(self._roles), path, timeline)
            self._roles.append(path)
        self._role_names.append(timelines[0].names)
        self._abbreviations += lets

    def _with_losses(self, goal: Goal, node: Node) -> Goal:
        return goal if goal.role is None else replace(goal, losses=self._losses.of_goal(node, goal.role))

    def _name_once(self, name: Node, what: str) -> None:
        first = self._first.setdefault((what, name.text), name)
        if first is not name:
            with self.problems.gathering():
                raise self.problems.twice(name, first, what)

    def _warn_of_missing_events(self, roles: list[Node]) -> None:
        """Events need no declaration, so a misspelt one would show only as a puzzling attack."""
        steps = [step for role in roles for step in all_steps(role.parts[2].parts)]
        events = [step.parts[0] for step in steps if step.kind == "event"]
        arities = {call.parts[0].text: len(call.parts) - 1 for call in events}
        signatures = {(call.parts[0].text, len(call.parts) - 1) for call in events}
        required = [step.parts[1] for step in steps if step.kind.startswith("require")]
        missing = [call for call in required if (call.parts[0].text, len(call.parts) - 1) not in signatures]
        for call in missing[:MAX_ERRORS]:
            name = call.parts[0].text
            if name in arities:
                hint = f"`event {name}` has {arities[name]}, and this has {len(call.parts) - 1}"
                self.problems.warn(call, f"no event `{name}` has this number of arguments", hint)
            else:
                hint = did_you_mean(name, arities, f"add `event {name}(...)` to the role that should come first")
                self.problems.warn(call, f"no role has the event `{name}`, so this goal cannot be met", hint)
