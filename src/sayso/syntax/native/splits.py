"""The warning for a test and its write that look like one transaction, and are two."""

from __future__ import annotations

from typing import Final

from sayso.model.formulas import Pred, free_variables
from sayso.model.protocol import Assert, Delete, Insert, Operation
from sayso.model.records import NamedTuple
from sayso.model.show import show
from sayso.model.terms import Term, Var
from sayso.model.wildcards import match_row
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node
from sayso.syntax.native.ways import is_observable, leaves

_MOST_TESTS: Final = 32
"""How many tests are remembered, so that a huge role is still read in linear time."""


class _Test(NamedTuple):
    row: Pred
    present: bool
    parted_by: Node | None = None
    """The step that ended its transaction."""


class Splits:
    """Is told the steps of each path in turn. Across a `send` or `recv` a race is plain to see, and gets no warning."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._tests: dict[tuple[Pred, bool], _Test] = {}
        """Those since the last message whose write has not come yet."""
        self._guards: set[tuple[str, str]] = set()
        """Pairs of tables: some role inserts in the second after a `deny` of the first."""
        self._crossed: list[tuple[_Test, Pred]] = []
        """Each `deny` that is parted from an insert in another table, with the row inserted."""

    def start_path(self) -> None:
        self._tests = {}

    def other_step(self, step: Node) -> None:
        if step.kind in ("send", "anonymous_send", "recv"):
            self._tests = {}
        for key, test in self._tests.items():
            if test.parted_by is None:
                self._tests[key] = test._replace(parted_by=step)

    def operation(self, operation: Operation) -> None:
        if isinstance(operation, Insert | Delete):
            self._write(operation.row, isinstance(operation, Insert))
        elif is_observable(operation.formula):
            present = isinstance(operation, Assert)
            for row in (leaf for leaf in leaves(operation.formula) if isinstance(leaf, Pred)):
                self._tests[row, present] = _Test(row, present)
                if len(self._tests) > _MOST_TESTS:
                    del self._tests[next(iter(self._tests))]

    def _write(self, row: Pred, inserts: bool) -> None:
        tests = [test for test in self._tests.values() if test.present != inserts]
        own = [test for test in tests if _covers(test.row, row)]
        for test in own:
            del self._tests[test.row, test.present]
        if own and all(test.parted_by for test in own):
            self._warn(own[-1], row)
        for test in tests:
            if inserts and test.row.name != row.name:
                self._guards.add((test.row.name, row.name))
                if test.parted_by:
                    self._crossed.append((test, row))

    def warn_of_exclusions(self) -> None:
        """Two tables exclude each other when each is denied before an insert in the other."""
        for test, row in self._crossed:
            if (row.name, test.row.name) in self._guards:
                self._warn(test, row)

    def _warn(self, test: _Test, row: Pred) -> None:
        assert test.parted_by is not None
        read, write = ("assert", "delete") if test.present else ("deny", "insert")
        step = test.parted_by.kind.removesuffix("_unique")
        message = (
            f"this `{step}` ends the transaction between `{read} {show(test.row)}` and `{write} {show(row)}`, "
            "so another session can come between them"
        )
        hint = f"move it before the test or after the `{write}`; if the race is meant, put a `send` or `recv` there"
        self._problems.warn(test.parted_by, message, hint)


def _covers(test: Pred, row: Pred) -> bool:
    """Whether the row is the one tested for, as both are written."""
    values: dict[Var, Term] = {var: var for var in free_variables(test)}
    return match_row(test, row, values)
