"""What the names declared outside the roles mean. Declarations may come in any order."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Final

from sayso.model.diagnostics import ModelError
from sayso.model.records import NamedTuple
from sayso.model.terms import AGENT, KEY, NONCE, Name, Origin
from sayso.model.theory import BUILT_IN, Function
from sayso.syntax.limits import MAX_ARITY
from sayso.syntax.native.algebras import ALGEBRAS, Algebra, missing_use
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tokens import is_numeral
from sayso.syntax.native.tree import Node
from sayso.syntax.suggest import did_you_mean

BUILT_IN_SORTS: Final = (AGENT, NONCE, KEY)
_ORIGINS: Final[dict[str, Origin]] = {
    "const": "public",
    "private_const": "private",
    "agent": "public",
    "dishonest_agent": "dishonest",
}


class Predicate(NamedTuple):
    name: str
    arity: int


class Define(NamedTuple):
    name: str
    params: list[Node]
    body: Node

    @property
    def arity(self) -> int:
        return len(self.params)


class Vocabulary:
    """Constants, lists, functions, predicates and defines share one set of names. Sorts have their own."""

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.constants: dict[str, Name] = {}
        self.numerals: dict[str, Name] = {}
        self.callables: dict[str, Function | Predicate | Define] = dict(BUILT_IN.functions)
        self.lists: dict[str, Node | frozenset[Name]] = {}
        self.declared: dict[str, tuple[str, Node]] = {}
        """What kind of thing each name is, and where it is declared."""
        self.algebras: dict[str, Algebra] = {}
        """Those that the model uses, by the word after `use`."""
        self._sorts: dict[str, Node] = {}
        self._used: set[str] = set()
        self._used_sorts: set[str] = set()

    def declare_all(self, items: list[Node]) -> None:
        # The order of the `use` lines must not show in the model.
        for name in sorted((item.parts[0] for item in items if item.kind == "use"), key=lambda name: name.text):
            with self.problems.gathering():
                self._use(name)
        for name in (name for item in items if item.kind == "sort" for name in item.parts[0].parts):
            with self.problems.gathering():
                self._declare_sort(name)
        for item in items:
            with self.problems.gathering():
                self._declare_item(item)
        for item in items:
            if item.kind == "list" and item.parts[0].text in self.lists:
                with self.problems.gathering():
                    self._resolve_list(item.parts[0])

    def warn_of_unused(self) -> None:
        for text, (what, name) in self.declared.items():
            if text not in self._used:
                self.problems.unused(name, f"the {what}")
        for text, name in self._sorts.items():
            if text not in self._used_sorts:
                self.problems.unused(name, "the sort")

    def constant(self, name: Node, nearby: Iterable[str] = ()) -> Name:
        """The constant, agent or numeral of this name. The names `nearby` are also offered for a misspelt one."""
        if is_numeral(name.text):
            return self.numerals.setdefault(name.text, Name(name.text))
        if name.text == "_" and "_" not in self.declared:
            from sayso.syntax.native.wildcards import misplaced_wildcard

            raise misplaced_wildcard(name, self.problems)
        if name.text not in self.constants:
            hint = "declare it with `const` or `agent`" + (
                ", or in the role with `var` or `fresh`" if nearby else "; a role's own names are not visible here"
            )
            raise self._not_a(name, "constant or variable", chain(nearby, self.constants), hint)
        self._used.add(name.text)
        return self.constants[name.text]

    def callee(self, call: Node, formula_fits: bool) -> Function | Predicate | Define:
        name = call.parts[0]
        if name.text not in self.callables:
            signature = f"{name.text}/{len(call.parts) - 1}"
            hint = f"declare it with `function {signature}`" + f" or `predicate {signature}`" * formula_fits
            raise self._not_a(name, "function or predicate" if formula_fits else "function", self.callables, hint)
        self._used.add(name.text)
        return self.callables[name.text]

    def members(self, name: Node) -> frozenset[Name]:
        """The members of a declared list."""
        self._used.add(name.text)
        return self._resolve_list(name)

    def sort(self, item: Node, default: str | None = None) -> str | None:
        """The sort that a `const`, `var` or `fresh` gives. An unknown one is noted, and reading goes on."""
        name = item.parts[-1]
        if name.kind != "sort_name":
            return default
        self._used_sorts.add(name.text)
        if name.text not in BUILT_IN_SORTS and name.text not in self._sorts:
            hint = did_you_mean(name.text, chain(BUILT_IN_SORTS, self._sorts), f"declare it with `sort {name.text}`")
            with self.problems.gathering():
                raise self.problems.error(name, f"unknown sort `{name.text}`", hint)
        return name.text

    def check_new(self, name: Node) -> None:
        """Refuse a numeral where something is being named."""
        if is_numeral(name.text):
            message = f"`{name.text}` is a numeral, which is a public constant already"
            raise self.problems.error(name, message, "use a name with a letter in it")

    def check_count(self, node: Node, count: int) -> None:
        if count > MAX_ARITY:
            message = f"there are more than {MAX_ARITY} arguments here, which is the limit"
            raise self.problems.error(node, message, "use fewer, or group them in tuples")

    def clash(self, name: Node) -> ModelError:
        """The error for declaring again a name that is declared outside the roles."""
        first = self.declared[name.text][1]
        if first.text == name.text and first.text not in {each.word for each in self.algebras.values()}:
            return self.problems.twice(name, first)
        message = f"`{name.text}` is already declared by `use {first.text}` on line {self.problems.span(first).line}"
        return self.problems.error(name, message, "remove this declaration to use that one, or rename this")

    def _use(self, name: Node) -> None:
        if name.text not in ALGEBRAS:
            hint = "write " + " or ".join(f"`use {known}`" for known in ALGEBRAS) + "; there is no other algebra"
            raise self.problems.error(name, f"unknown algebra `{name.text}`", hint)
        if name.text in self.algebras:
            raise self.problems.error(name, f"`use {name.text}` is written twice", "keep one of them")
        algebra = self.algebras[name.text] = ALGEBRAS[name.text]
        self.callables[algebra.word] = algebra.function
        self.constants[algebra.constant.text] = algebra.constant
        self.declared |= {algebra.word: ("function", name), algebra.constant.text: ("constant", name)}
        self._used |= {algebra.word, algebra.constant.text}

    def _declare_sort(self, name: Node) -> None:
        self.check_new(name)
        if name.text in BUILT_IN_SORTS:
            raise self.problems.error(name, f"the sort `{name.text}` is built in", "remove this declaration")
        if self._sorts.setdefault(name.text, name) is not name:
            raise self.problems.twice(name, self._sorts[name.text], "the sort")

    def _declare_item(self, item: Node) -> None:
        name = item.parts[0]
        match item.kind:
            case kind if kind in _ORIGINS:
                self._declare_constants(item)
            case "list":
                self._claim(name, "list")
                self.lists[name.text] = item.parts[1]
            case "function" | "private_function":
                self._claim(name, "function")
                self.callables[name.text] = Function(name.text, self._arity(item), item.kind != "function")
            case "predicate":
                self._claim(name, "predicate")
                self.callables[name.text] = Predicate(name.text, self._arity(item))
            case "define":
                self._claim(name, "define")
                self.check_count(item.parts[1], len(item.parts[1].parts))
                self.callables[name.text] = Define(name.text, item.parts[1].parts, item.parts[2])

    def _declare_constants(self, item: Node) -> None:
        sort = self.sort(item, AGENT if item.kind.endswith("agent") else None)
        for name in item.parts[0].parts:
            with self.problems.gathering():
                self._claim(name, "agent" if sort == AGENT else "constant")
                self.constants[name.text] = Name(name.text, sort, _ORIGINS[item.kind])
        if item.kind == "private_const" and sort == AGENT:
            hint = "declare it with `agent`, or give it another sort"
            raise self.problems.error(item, "an agent cannot be private: everyone knows all agent names", hint)

    def _claim(self, name: Node, what: str) -> None:
        self.check_new(name)
        if name.text in BUILT_IN.functions:
            raise self.problems.error(name, f"`{name.text}` is a built-in function", "use it as it is, or rename this")
        if name.text in self.declared:
            raise self.clash(name)
        self.declared[name.text] = what, name

    def _arity(self, item: Node) -> int:
        name, number = item.parts
        if not is_numeral(number.text):
            message = f"expected the number of arguments, but found `{number.text}`"
            raise self.problems.error(number, message, f"write it like `{name.text}/2`")
        arity = int(number.text)
        self.check_count(number, arity)
        if arity == 0 and item.kind != "predicate":
            raise self.problems.error(number, "a function takes at least one argument", f"write `const {name.text}`")
        return arity

    def _resolve_list(self, name: Node) -> frozenset[Name]:
        """Follow a list that is defined as another list to its members, and remember them for each on the way."""
        aliases: dict[str, None] = {}
        value: Node | frozenset[Name] = name
        while isinstance(value, Node) and value.text in self.lists and value.text not in aliases:
            aliases[value.text] = None
            value = self.lists[value.text]
        self._used.update(list(aliases)[1:])
        self.lists.update(dict.fromkeys(aliases, value))
        if isinstance(value, Node) and value.text in aliases:
            raise self.problems.error(value, f"the list `{value.text}` is defined by itself", "give its members")
        if isinstance(value, Node) and value.kind == "name":
            raise self._not_a(value, "list", self.lists, f"declare it with `list {value.text} = [a, b]`")
        members = frozenset(map(self.constant, value.parts)) if isinstance(value, Node) else value
        self.lists.update(dict.fromkeys(aliases, members))
        return members

    def _not_a(self, name: Node, wanted: str, candidates: Iterable[str], hint: str) -> ModelError:
        text = name.text
        if text in self.declared and not any(text in table for table in (self.constants, self.lists, self.callables)):
            return ModelError()  # Its declaration was refused, and has an error of its own.
        if text in self.declared or text in BUILT_IN.functions:
            what = self.declared[text][0] if text in self.declared else "function"
            usage = {"list": f"x in {text}", "agent": text, "constant": text}.get(what, f"{text}(...)")
            return self.problems.error(name, f"the {what} `{text}` is not a {wanted}", f"use it like `{usage}`")
        what = "name" if wanted.startswith("constant") else wanted
        if use := missing_use(text):
            return self.problems.error(name, f"unknown {what} `{text}`", f"{use}; or else {hint}")
        guess = did_you_mean(text, candidates)
        return self.problems.error(name, f"unknown {what} `{text}`", f"{guess} If not, {hint}" if guess else hint)
