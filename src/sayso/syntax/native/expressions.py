"""From expression nodes to terms and formulas, with every `define` written out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias, TypeVar, cast

from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Part, Pred, Says
from sayso.model.protocol import AS_LIST, AS_MEMBER, Abbreviation
from sayso.model.records import NamedTuple
from sayso.model.terms import EXP, XOR, App, Name, Term, Var, app, hides, tuple_of
from sayso.model.theory import Function
from sayso.syntax.limits import MAX_NESTING, too_deep
from sayso.syntax.native.binders import Binders
from sayso.syntax.native.either import Either
from sayso.syntax.native.normal import normal_form, public_key, speaker
from sayso.syntax.native.tree import Node
from sayso.syntax.native.vocabulary import Define, Predicate, Vocabulary
from sayso.syntax.native.wellformed import Budget, check_part

_Built = TypeVar("_Built", bound=Part)
_Value: TypeAlias = Term | frozenset[Name]


class Scope(NamedTuple):
    resolve: Callable[[Node], Term]
    """The meaning of a name that is not `local`."""
    binders: Binders
    local: Mapping[str, _Value] = {}
    """Bound variables, and the parameters of the `define` being written out."""
    defines: tuple[str, ...] = ()
    """The defines being written out, outermost first."""
    depth: int = 0
    two_sided: frozenset[str] = frozenset()
    """The names that stand for something written with an `either`."""


class Expressions:
    """Builds checked parts. A define is built anew at each use, as `pk(A)` depends on whether `A` is an agent."""

    def __init__(self, vocabulary: Vocabulary, limit: int, world: int | None = None) -> None:
        self.vocabulary = vocabulary
        self.problems = vocabulary.problems
        self.has_privacy = world is not None
        self.either = Either(self.problems, world)
        self.budget = Budget(self.problems, limit)
        """For the size of all that is built."""
        self._effort = Budget(self.problems, limit)
        """For the nodes visited, which may be many even when little comes of them."""
        self._stand_ins: set[Var] = set()
        """While a define is checked by itself: its parameters."""
        self._has_hidden_key = False
        """Whether `pk` has been applied to a bound variable. Until then no part needs searching for that."""

    def part(self, node: Node, scope: Scope) -> Part:
        return self._checked(self._part, node, scope)

    def term(self, node: Node, scope: Scope) -> Term:
        return self._checked(self._term, node, scope)

    def as_written(self, node: Node, scope: Scope) -> Term:
        """A term in which nothing has cancelled yet."""
        term = self._term(node, scope)
        check_part(term, node, self.problems, self.budget, self._is_private)
        if self.has_privacy:
            from sayso.syntax.native.privacy import check_shared_keys

            check_shared_keys(term, node, self.problems)
        return term

    def formula(self, node: Node, scope: Scope) -> Formula:
        return self._checked(self._formula, node, scope)

    def row(self, node: Node, scope: Scope) -> Pred:
        row = self.part(node, scope)
        if not isinstance(row, Pred):
            hint = "name one row of a table, like `seen(x)` after `predicate seen/1`"
            raise self.problems.error(node, "expected a predicate with its arguments", hint)
        return row

    def members(self, node: Node, scope: Scope) -> frozenset[Name]:
        if node.kind == "members":
            self._effort.spend(len(node.parts), node)
            return frozenset(self._member(name, scope) for name in node.parts)
        value = scope.local.get(node.text)
        if isinstance(value, frozenset):
            return value
        if isinstance(value, Var) and value in self._stand_ins:
            return frozenset({Name(value.name, AS_LIST)})
        if value is not None:
            hint = "write the members in brackets, like `[0, 1]`, or use the name of a `list`"
            raise self.problems.error(node, f"`{node.text}` stands for a term here, not for a list", hint)
        return self.vocabulary.members(node)

    def abbreviation(self, define: Define) -> Abbreviation:
        """Check a define by itself."""
        params = {name: Var(name) for name in self._distinct(define.params, "the parameter")}
        scope = Scope(self.vocabulary.constant, Binders(self.vocabulary.declared, params), params, (define.name,))
        self._stand_ins = set(params.values())
        try:
            return Abbreviation(define.name, tuple(params.values()), self.part(define.body, scope))
        finally:
            self._stand_ins = set()

    def _checked(self, build: Callable[[Node, Scope], _Built], node: Node, scope: Scope) -> _Built:
        scope.binders.start_formula()
        part = build(node, scope)
        check_part(part, node, self.problems, self.budget, self._is_private)
        if self.vocabulary.algebras:
            # Sorting exponents and factors looks inside them, so it has to wait until their size is checked.
            part = cast("_Built", normal_form(part, node, self.problems))
        if self._has_hidden_key and not self._stand_ins:
            from sayso.model.bound_agents import false_public_key, no_abbreviation

            if agent := false_public_key(part):
                self.problems.warn(node, *no_abbreviation(agent))
        if not self._stand_ins and self.has_privacy:
            from sayso.syntax.native.privacy import check_shared_keys

            check_shared_keys(part, node, self.problems)
        return part

    def _is_private(self, name: str) -> bool:
        function = self.vocabulary.callables[name]
        return isinstance(function, Function) and function.private

    def _term(self, node: Node, scope: Scope) -> Term:
        if node.kind == "name":
            self._effort.spend(1, node)
            return self._name(node, scope)
        part = self._part(node, scope, formula_fits=False)
        if isinstance(part, Formula):
            hint = "a formula cannot stand inside a term; join formulas with `and`, or send them side by side"
            raise self.problems.error(node, "expected a term, but this is a formula", hint)
        return part

    def _formula(self, node: Node, scope: Scope) -> Formula:
        part = self._part(node, scope)
        if not isinstance(part, Formula):
            hint = "state something about it, like `t = u`, `t in [a, b]` or a predicate `p(t)`"
            raise self.problems.error(node, "expected a formula, but this is a term", hint)
        return part

    def _part(self, node: Node, scope: Scope, formula_fits: bool = True) -> Part:
        self._effort.spend(1, node)
        if node.kind == "name":
            return self._name(node, scope)
        if scope.depth >= MAX_NESTING:
            raise too_deep(self.problems.span(node))
        scope = Scope(scope.resolve, scope.binders, scope.local, scope.defines, scope.depth + 1, scope.two_sided)
        first, last = node.parts[0], node.parts[-1]
        match node.kind:
            case "call":
                return self._call(node, scope, formula_fits)
            case "tuple":
                return tuple_of([self._term(item, scope) for item in node.parts])
            case "equality":
                return Eq(self._term(first, scope), self._term(last, scope))
            case "membership":
                return Member(self._term(first, scope), self.members(last, scope))
            case "and":
                return And(self._formula(first, scope), self._formula(last, scope))
            case "or":
                return Or(self._formula(first, scope), self._formula(last, scope))
            case "says":
                who, said = speaker(self._term(first, scope)), self._part(last, scope)
                return Says(who, said if isinstance(said, Formula) else Eq(said, said))
            case _:
                return self._exists(node, scope)

    def _name(self, name: Node, scope: Scope) -> Term:
        value = scope.local.get(name.text)
        if name.text in scope.two_sided:
            self.either.met += 1
        if isinstance(value, frozenset):
            message = f"`{name.text}` is given a list, which is not a term"
            raise self.problems.error(name, message, f"use it like `x in {name.text}`, or give it a term")
        return scope.resolve(name) if value is None else value

    def _member(self, name: Node, scope: Scope) -> Name:
        member = self._name(name, scope)
        if isinstance(member, Var) and member in self._stand_ins:
            return Name(member.name, AS_MEMBER)
        if not isinstance(member, Name):
            message = f"`{name.text}` cannot be in a list, which holds only constants and declared agents"
            raise self.problems.error(name, message, "lists hold names; use `or`, as in `x = A or x = B`")
        return member

    def _exists(self, node: Node, scope: Scope) -> Formula:
        names, body = node.parts
        if scope.depth + len(names.parts) > MAX_NESTING:
            raise too_deep(self.problems.span(node))
        self._effort.spend(len(names.parts), node)
        bound = {name: scope.binders.new(name) for name in self._distinct(names.parts, "the bound variable")}
        local, depth = {**scope.local, **bound}, scope.depth + len(bound) - 1
        inner = Scope(scope.resolve, scope.binders, local, scope.defines, depth, scope.two_sided.difference(bound))
        formula = self._formula(body, inner)
        for variable in reversed(bound.values()):
            formula = Exists(variable, formula)
        return formula

    def _distinct(self, names: list[Node], what: str) -> list[str]:
        seen: dict[str, Node] = {}
        for name in names:
            self.vocabulary.check_new(name)
            if seen.setdefault(name.text, name) is not name:
                raise self.problems.twice(name, seen[name.text], what)
        return list(seen)

    def _call(self, call: Node, scope: Scope, formula_fits: bool) -> Part:
        if call.parts[0].text == "either" and "either" not in self.vocabulary.callables:
            return self._term(self.either.side(call), scope)
        callee = self.vocabulary.callee(call, formula_fits)
        given = call.parts[1:]
        if callee.name == XOR:
            if len(given) < callee.arity:
                message = f"`xor` takes two or more arguments, not {len(given)}"
                raise self.problems.error(call, message, "write each term of the sum as an argument, like `xor(a, b)`")
        elif len(given) != callee.arity and not (callee.name == "hash" and given):
            word = call.parts[0].text
            message = f"`{word}` takes {callee.arity} argument{'s' * (callee.arity != 1)}, not {len(given)}"
            hint = "write several values as one tuple, like `(a, b)`" if len(given) > callee.arity else "give them all"
            if callee.name == EXP and len(given) > callee.arity:
                hint = "raise to one exponent at a time, like `exp(exp(g, x), y)`"
            raise self.problems.error(call, message, hint)
        if isinstance(callee, Define):
            return self._expand(callee, call, scope, formula_fits)
        args = tuple([self._term(arg, scope) for arg in given])
        if isinstance(callee, Predicate):
            return Pred(callee.name, args)
        if callee.name == "pk":
            self._has_hidden_key |= hides(args[0])
            return public_key(args[0])
        return app("hash", tuple_of(args)) if callee.name == "hash" else App(callee.name, args)

    def _expand(self, define: Define, call: Node, scope: Scope, formula_fits: bool) -> Part:
        if define.name in scope.defines:
            message = f"`{define.name}` is defined in terms of itself"
            raise self.problems.error(call, message, "a `define` only abbreviates, so it cannot be recursive")
        local: dict[str, _Value] = {}
        two_sided: set[str] = set()
        met = self.either.met
        for param, arg in zip(define.params, call.parts[1:], strict=True):
            local[param.text] = self._argument(arg, scope)
            if self.either.met > met:
                two_sided.add(param.text)
                self.either.met = met
        inner = Scope(self.vocabulary.constant, scope.binders, local, (*scope.defines, define.name), scope.depth)
        return self._part(define.body, inner._replace(two_sided=frozenset(two_sided)), formula_fits)

    def _argument(self, node: Node, scope: Scope) -> _Value:
        """A term, or a list given by its name."""
        if node.text in scope.local:
            self._effort.spend(1, node)
            self.either.met += node.text in scope.two_sided
            return scope.local[node.text]
        if node.text in self.vocabulary.lists:
            return self.members(node, scope)
        return self._term(node, scope)
