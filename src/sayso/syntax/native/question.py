"""From the two texts of `sayso derive` to a question."""

from __future__ import annotations

from collections.abc import Iterable

from sayso.model.diagnostics import Span
from sayso.model.formulas import Part
from sayso.model.question import Question
from sayso.model.terms import Name
from sayso.model.theory import BUILT_IN, Function
from sayso.syntax.limits import MAX_QUESTION_CHARACTERS, MAX_QUESTION_TOKENS, over_limit
from sayso.syntax.native.binders import Binders
from sayso.syntax.native.expressions import Expressions, Scope
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node, read_tree
from sayso.syntax.native.vocabulary import Define, Predicate, Vocabulary
from sayso.syntax.source import Source, clean
from sayso.syntax.suggest import did_you_mean


def parse_question(given: str, goal: str) -> Question:
    """Read a message, which may be empty, and the one term or formula to derive from it."""
    given_source, goal_source = _source("<given>", given), _source("<goal>", goal)
    given_tree = read_tree(given_source, "message", MAX_QUESTION_TOKENS)
    goal_tree = read_tree(goal_source, "goal", MAX_QUESTION_TOKENS)
    constants: set[str] = set()
    for tree in (given_tree, goal_tree):
        _add_free_names(tree, frozenset(), constants)
    binders = Binders(constants)
    predicates: dict[str, Predicate] = {}
    message = _parts(given_tree, _Undeclared(Problems(given_source), predicates), binders)
    (part,) = _parts(goal_tree, _Undeclared(Problems(goal_source), predicates), binders)
    return Question(BUILT_IN, message, part)


class _Undeclared(Vocabulary):
    """Every name is a private constant, and an unknown function in a formula's place is a predicate."""

    def __init__(self, problems: Problems, predicates: dict[str, Predicate]) -> None:
        super().__init__(problems)
        self._predicates = predicates

    def constant(self, name: Node, nearby: Iterable[str] = ()) -> Name:
        return self.constants.get(name.text) or self.constants.setdefault(name.text, Name(name.text, None, "private"))

    def callee(self, call: Node, formula_fits: bool) -> Function | Predicate | Define:
        name = call.parts[0]
        if name.text in BUILT_IN.functions:
            return BUILT_IN.functions[name.text]
        if not formula_fits:
            functions = [text for text in BUILT_IN.functions if text.isalpha()]
            hint = did_you_mean(name.text, functions, f"a question can use {', '.join(functions)} and tuples")
            raise self.problems.error(name, f"unknown function `{name.text}` inside a term", hint)
        self.check_count(call, len(call.parts) - 1)
        return self._predicates.setdefault(name.text, Predicate(name.text, len(call.parts) - 1))

    def members(self, name: Node) -> frozenset[Name]:
        raise self.problems.error(name, f"unknown list `{name.text}`", "write its members out, like `[0, 1]`")


def _source(name: str, text: str) -> Source:
    if len(text) > MAX_QUESTION_CHARACTERS:
        message = f"the text is longer than {MAX_QUESTION_CHARACTERS:,} characters, which is the limit"
        raise over_limit(message, Span(name), "ask a smaller question")
    return Source(name, clean(text))


def _parts(tree: Node, vocabulary: Vocabulary, binders: Binders) -> tuple[Part, ...]:
    expressions, scope = Expressions(vocabulary, MAX_QUESTION_TOKENS), Scope(vocabulary.constant, binders)
    parts: list[Part] = []
    for node in tree.parts:
        with vocabulary.problems.gathering():
            parts.append(expressions.part(node, scope))
    vocabulary.problems.settle()
    return tuple(parts)


def _add_free_names(node: Node, bound: frozenset[str], found: set[str]) -> None:
    if node.kind == "exists":
        bound = bound.union(name.text for name in node.parts[0].parts)
    for part in node.parts[node.kind == "call" :]:
        if part.kind != "name":
            _add_free_names(part, bound, found)
        elif part.text not in bound:
            found.add(part.text)
