"""`--xor`: the functions whose applications are read as sums."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from sayso.model.diagnostics import Span
from sayso.model.terms import ENC, ZERO, Term, total
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.tree import Compound, Expression, File, Word, declarations
from sayso.syntax.suggest import did_you_mean

_PREDEFINED: Final = ("pk", "sk", "k")


class Sums:
    def __init__(self, file: File, notes: Notes) -> None:
        self.names = file.options.xor
        self._notes = notes
        self._declared = {word.text: word for entry in declarations(file.body, in_roles=False) for word in entry.names}
        self._functions: dict[str, None] = {}
        """Every name that the file applies."""

    def function_of(self, expression: Compound) -> Word | None:
        """The head of an application, if the option names it. `{a,b}f` is `f(a,b)`."""
        if expression.fn != ENC or not isinstance(expression.left, Word):
            return None
        self._functions[expression.left.text] = None
        return expression.left if expression.left.text in self.names else None

    def add(self, function: Word, arguments: list[Term]) -> Term:
        if len(arguments) < 2:
            name = function.text
            hint = f"write it like `{name}(a, b)`; a tuple in brackets or behind a macro is one argument"
            self._notes.error(function.span, f"with --xor, `{name}` takes two or more arguments, and has one", hint)
        return total(arguments)

    def refuse_value(self, word: Word) -> None:
        message = f"with --xor, `{word.text}` is an operation, and cannot stand alone as a value"
        self._notes.error(word.span, message, f"apply it, as in `{word.text}(a, b)`, or give the value another name")

    def check_names(self, file: str) -> None:
        """To be called once every term has been read."""
        for name in self.names:
            if name in _PREDEFINED:
                message = f"--xor cannot take `{name}`, which makes long-term keys"
                self._notes.error(Span(file), message, "name the function that stands for exclusive or")
            elif name not in self._functions and name not in self._declared:
                hint = did_you_mean(name, self._functions, "name a function that it applies, or leave the option out")
                self._notes.error(Span(file), f"--xor names `{name}`, but the model has no such function", hint)
            elif name not in self._functions:
                message = f"--xor {name} has no effect, as the model never applies `{name}`"
                self._notes.warn(self._declared[name].span, message, "name the function that stands for exclusive or")
        if self.names and (zero := self._declared.get(ZERO.text)) is not None:
            message = f"`{zero.text}` is a constant like any other, and not the neutral element of `{self.names[0]}`"
            hint = f"for that, write `{self.names[0]}(c, c)` with any constant `c`; otherwise rename it"
            self._notes.warn(zero.span, message, hint)


def arguments_of(application: Compound) -> Iterable[Expression]:
    """The arguments as they were written: `f(a,(b,c))` has two, though Scyther takes it for `f(a,b,c)`."""
    rest = application.right
    for _ in range(application.arguments - 1):
        assert isinstance(rest, Compound)
        yield rest.left
        rest = rest.right
    yield rest
