"""What each name stands for."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable
from typing import Final

from sayso.model.diagnostics import Span
from sayso.model.lookalikes import suggests
from sayso.model.protocol import Abbreviation
from sayso.model.terms import AGENT, App, Name, Term, Var
from sayso.syntax.spdl.algebra import no_algebra
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.sums import Sums, arguments_of
from sayso.syntax.spdl.tree import Declaration, Directive, Expression, File, Word, declarations, statements_of
from sayso.syntax.suggest import closest

FUNCTION: Final = "Function"
TICKET: Final = "Ticket"
"""The sort of a constant or fresh value that has no type. No typed variable admits it."""
TYPES: Final = ("Agent", FUNCTION, "Nonce", TICKET, "SessionKey", "Data")
HASH_KEYWORDS: Final = ("hashfunction", "function")

PK: Final = Name("pk", FUNCTION)
SK: Final = Name("sk", FUNCTION, "private")
K: Final = Name("k", FUNCTION, "private")
EVE: Final = Name("Eve", AGENT, "dishonest")
AGENT_NAMES: Final = ("Alice", "Bob", "Charlie", "Dave", "Eve", "Simon", "Pete")
"""Scyther's own agents. A model must declare them like any other constant, but cannot make them anything else."""
_NOT_A_VALUE: Final = "not a value"
"""The sort of a type, protocol or label that is used as a term. Scyther takes it for a secret constant."""
BASIC_SORTS: Final = (AGENT, FUNCTION, TICKET, _NOT_A_VALUE)
"""The sorts that a name can have without any declaration naming them."""


def declared_sorts(declaration: Declaration) -> tuple[str, ...]:
    if declaration.keyword.text in HASH_KEYWORDS:
        return (FUNCTION,)
    return tuple(dict.fromkeys(AGENT if word.text == "Agent" else word.text for word in declaration.types)) or (TICKET,)


def _constants(file: File) -> dict[str, Name]:
    """One name for each text declared outside the roles, in whichever protocol.

    Of several declarations, the last gives the type, and any that is public makes the name public.
    """
    names = {name.text: name for name in (PK, SK, K)}
    for declaration in declarations(file.body, in_roles=False):
        keyword = declaration.keyword.text
        if keyword in ("const", "secret", *HASH_KEYWORDS):
            for text in (word.text for word in declaration.names):
                is_public = keyword != "secret" or (text in names and names[text].is_public)
                names[text] = Name(text, declared_sorts(declaration)[0], "public" if is_public else "private")
    directives = (entry for entry in statements_of(file.body, in_roles=True) if isinstance(entry, Directive))
    listed = (term for entry in directives if entry.keyword.text == "untrusted" for term in entry.terms)
    untrusted = {EVE.text, *(word.text for word in listed if isinstance(word, Word))}
    for text, name in names.items():
        if text in AGENT_NAMES or (text in untrusted and name.sort == AGENT):
            names[text] = Name(text, AGENT, "dishonest" if text in untrusted else "public")
    return names


class Scope:
    """The names visible at the statement being read. A name must be declared before it is used."""

    def __init__(self, file: File, notes: Notes) -> None:
        self.constants = _constants(file)
        self.sums = Sums(file, notes)
        self.used: dict[Name, None] = {}
        self.abbreviations: dict[Abbreviation, None] = {}
        self._role: str | None = None
        self._notes = notes
        self._hidden = file.hidden
        self._all_declared = {
            word.text: word for entry in declarations(file.body, in_roles=True) for word in entry.names
        }
        self._types: dict[str, Word | None] = dict.fromkeys(TYPES)
        self._visible: ChainMap[str, tuple[Name | Var | None, Word | None]] = ChainMap(
            {name.text: (self.constants[name.text], None) for name in (PK, SK, K)}
        )
        """Each with the word that declares it. A `var` outside every role stands for nothing."""
        self._unused: dict[Word, None] = {}
        self._undeclared: set[tuple[str, str | None]] = set()
        for text in (*TYPES, "SID", "SKR"):
            self.add_non_value(text)

    def enter(self, role: str | None = None) -> None:
        self._role = role
        self._visible = self._visible.new_child()

    def leave(self) -> None:
        self._role = None
        self._visible = self._visible.parents

    def add(self, word: Word, meaning: Name | Var | None, *, may_be_unused: bool = False) -> None:
        _, earlier = self._visible.maps[0].get(word.text, (None, None))
        self._visible[word.text] = (meaning, earlier or word)
        if not may_be_unused and earlier is None and word not in self._hidden:
            self._unused[word] = None

    def add_non_value(self, text: str) -> None:
        self._visible.setdefault(text, (Name(text, _NOT_A_VALUE, "private"), None))

    def add_label(self, label: Word) -> None:
        """For the rest of its protocol, a label hides a constant declared at the top of the file."""
        self._visible.maps[1].setdefault(label.text, (Name(label.text, _NOT_A_VALUE, "private"), None))

    def add_type(self, word: Word) -> None:
        if word.text not in self._types:
            self._types[word.text] = word
            self._unused[word] = None
        self.add_non_value(word.text)

    def check_types(self, declaration: Declaration) -> None:
        for word in declaration.types:
            if word.text in self._types:
                self._mark_used(self._types[word.text])
            else:
                declare = f"declare it at the top of the file with `usertype {word.text};`"
                self._notes.error(
                    word.span, f"the type `{word.text}` is not declared", _fix(word, self._types, declare)
                )
        if len(declaration.types) > 1 and declaration.keyword.text != "var":
            self._notes.error(declaration.types[1].span, "only a `var` can have several types", "keep one type")

    def term(self, expression: Expression) -> Term:
        if isinstance(expression, Word):
            return self._atom(expression)
        function = self.sums.function_of(expression)
        if function is not None and self.is_sum(function):
            self._mark_used(self._visible.get(function.text, (None, None))[1])
            term = self.sums.add(function, [self.term(argument) for argument in arguments_of(expression)])
        else:
            term = App(expression.fn, (self.term(expression.left), self.term(expression.right)))
        if expression.macro is not None:
            self.abbreviations[Abbreviation(expression.macro, (), term, self._role)] = None
        return term

    def is_sum(self, expression: Expression) -> bool:
        """Whether this is a name that `--xor` gives, and no value of the role hides it."""
        if not isinstance(expression, Word) or expression.text not in self.sums.names:
            return False
        meaning = self.meaning(expression.text)
        return not isinstance(meaning, Var) or meaning.sort == FUNCTION

    def meaning(self, text: str) -> Name | Var | None:
        return self._visible.get(text, (None, None))[0]

    def declared_at(self, text: str) -> Span:
        return self._all_declared[text].span

    def warn_of_unused(self, file: str) -> None:
        """An included file serves several models, so what it declares need not be used."""
        for word in self._unused:
            if word.span.file == file and word.text not in (PK.text, SK.text, K.text):
                self._notes.warn(word.span, f"`{word.text}` is declared but never used", "remove it")

    def _mark_used(self, declared: Word | None) -> None:
        if declared is not None:
            self._unused.pop(declared, None)

    def _atom(self, word: Word) -> Name | Var:
        meaning, declared = self._visible.get(word.text, (None, None))
        self._mark_used(declared)
        if self.is_sum(word):
            self.sums.refuse_value(word)
        if meaning is None:
            self._refuse(word, declared)
            return Name(word.text, TICKET)
        if isinstance(meaning, Name):
            self.used[meaning] = None
            if meaning.sort == _NOT_A_VALUE:
                self._mark_used(self._types.get(word.text))
                message = f"`{word.text}` names a type, protocol or label here; as a term it is a secret constant"
                self._notes.warn(
                    word.span, message, "give the value a name of its own, declared with `const` or `fresh`"
                )
        return meaning

    def _refuse(self, word: Word, declared: Word | None) -> None:
        text = word.text
        if (text, self._role) in self._undeclared:
            return
        self._undeclared.add((text, self._role))
        if declared is not None:
            message = f"a `var` outside a role is not supported, and `{text}` is used on line {word.span.line}"
            self._notes.error(declared.span, message, "declare it in each role that receives it")
            return
        declare = (
            f"declare it: `fresh {text}: Nonce;` if the role makes it, `var {text}: Nonce;` if the role receives it, "
            f"or at the top of the file `const {text};` or `hashfunction {text};`"
        )
        if text in AGENT_NAMES:
            declare = f"declare it at the top of the file with `const {text}: Agent;`"
        if (algebra := suggests(text)) is not None:
            declare = f"{no_algebra(text, algebra)}; if `{text}` is a value, declare it with `fresh`, `var` or `const`"
        if (other := self._all_declared.get(text)) is not None:
            hint = f"the `{text}` of line {other.span.line} comes later or belongs to another block; {declare}"
        else:
            hint = _fix(word, self._visible, declare)
        self._notes.error(word.span, f"`{text}` is not declared here", hint)


def _fix(word: Word, known: Iterable[str], declare: str) -> str:
    guess = closest(word.text, known)
    if guess is None:
        return declare
    if guess.casefold() == word.text.casefold():
        return f"letter case matters: write `{guess}`"
    return f"did you mean `{guess}`? If not, {declare}"
