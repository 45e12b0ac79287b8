"""The fresh values and variables that a role declares."""

from __future__ import annotations

from typing import Final

from sayso.model.diagnostics import Span
from sayso.model.formulas import Eq
from sayso.model.protocol import Deny
from sayso.model.records import dataclass
from sayso.model.terms import AGENT, ENC, PAIR, Term, Var, app, variables
from sayso.syntax.limits import over_limit
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.scope import HASH_KEYWORDS, TICKET, Scope, declared_sorts
from sayso.syntax.spdl.tree import Declaration, Word, declarations

_MAX_TYPES: Final = 100


@dataclass(frozen=True, slots=True)
class Typing:
    sorts: tuple[str, ...]
    """Every sort that a name of the model can have."""
    untyped: bool


class Locals:
    """Of several declarations of one name, the last gives the type, and any `fresh` makes it fresh."""

    def __init__(self, draft: Draft, scope: Scope, notes: Notes, typing: Typing) -> None:
        self._draft = draft
        self._scope = scope
        self._notes = notes
        self._typing = typing
        self._types: dict[str, tuple[str, ...]] = {}
        self._fresh: set[str] = set()
        for declaration in declarations(draft.block.body, in_roles=True):
            for word in declaration.names:
                self._types[word.text] = declared_sorts(declaration)
                if declaration.keyword.text != "var":
                    self._fresh.add(word.text)
        self._taken = {param.name for param in draft.params}
        self._declared: dict[str, Var] = {}
        self._choices: dict[Var, tuple[str, ...]] = {}
        self.received: dict[Var, None] = {}
        """The variables, in the order of their declarations."""

    def declare(self, declaration: Declaration) -> None:
        keyword = declaration.keyword
        self._scope.check_types(declaration)
        if keyword.text in (*HASH_KEYWORDS, "usertype"):
            message = f"`{keyword.text}` inside a role is not supported"
            self._notes.error(keyword.span, message, "move it to the top of the file")
        for word in declaration.names:
            if keyword.text in ("const", "secret"):
                message = f"`{keyword.text}` inside a role means `fresh`: each session has a `{word.text}` of its own"
                hint = "write `fresh` if that is meant; to share the value, declare it at the top of the file"
                self._notes.warn(word.span, message, hint)
            if word.text not in self._declared:
                self._declared[word.text] = self._new(word)
            elif not self._draft.block.joined:
                message = f"role `{self._draft.name}` declares `{word.text}` twice"
                self._notes.warn(word.span, message, "remove one; if either is `fresh`, the name is fresh throughout")
            self._scope.add(word, self._declared[word.text])

    def _new(self, word: Word) -> Var:
        name, sorts = word.text, self._types[word.text]
        while name in self._taken or (name != word.text and name in self._types):
            name += "'"  # It hides a role's agent, who is still a parameter of the session.
        self._taken.add(name)
        if word.text in self._fresh:
            if sorts[0] == AGENT:
                refuse_hidden_agent(word, self._notes)
            var = Var(name, sorts[0])
            self._draft.fresh[var] = None
            return var
        admits_all = self._typing.untyped or TICKET in sorts
        var = Var(name, None if admits_all or len(sorts) > 1 else sorts[0])
        if not admits_all and len(sorts) > 1:
            if self._scope.sums.names:
                message = f"`{word.text}` has several types, which is not supported with --xor"
                self._notes.error(word.span, message, "give it one type, or `Ticket`")
            if len(self._typing.sorts) > _MAX_TYPES:
                message = f"a variable can have several types only in a model with at most {_MAX_TYPES} types"
                raise over_limit(message, word.span, "give it one type, or `Ticket`")
            self._choices[var] = sorts
        self.received[var] = None
        return var

    def type_tests(self, var: Var, span: Span) -> list[Deny]:
        """A variable of several types has no sort. These tests keep out every value that is of none of them."""
        if var not in self._choices:
            return []
        left, right = Var("_1"), Var("_2")
        others: list[Term] = [Var(f"_{sort}", sort) for sort in self._typing.sorts if sort not in self._choices[var]]
        shapes = [app(PAIR, left, right), app(ENC, left, right), *others]
        return [Deny(Eq(shape, var), tuple(variables(shape)), span=span) for shape in shapes]


def refuse_hidden_agent(word: Word, notes: Notes) -> None:
    message = f"`{word.text}` is a fresh or secret `Agent`, which is not supported"
    notes.error(word.span, message, "the intruder knows every agent; for a hidden identity declare a `usertype`")
