"""A `deny` of a row with wildcards, which is about every row that matches."""

from __future__ import annotations

from typing import final

from sayso.search.rules import Branch
from sayso.search.sessions.supply import Access, Supply
from sayso.search.state.cells import Cell, same
from sayso.search.state.pattern import Need, Option, Pattern
from sayso.search.tables.lookups import Schedule, precedes, put_before


@final
class Vacant(Need):
    """Each matching fact is deleted before the read. Each matching insert is too, or else comes after the read.

    Only a row that matches already is a threat: its free variables end as new names, which make no further match.
    """

    def __init__(self, supply: Supply, read: Access) -> None:
        super().__init__()
        self.supply = supply
        self.read = read

    def options(self, pattern: Pattern) -> list[Option] | None:
        read, bindings = self.read, pattern.bindings
        for fact in self.supply.facts:
            if bindings.is_instance(read.row, fact) and not self._is_deleted(pattern, fact, None):
                return self._deletions(pattern, fact, None)
        for insert in self.supply.writes(pattern, True):
            if not bindings.is_instance(read.row, insert.row) or precedes(pattern, read, insert):
                continue
            if not self._is_deleted(pattern, insert.row, insert):
                options = self._deletions(pattern, insert.row, insert)
                if not precedes(pattern, insert, read):
                    options.append(Schedule(read, insert, True))
                return options
        return None

    def _is_deleted(self, pattern: Pattern, row: Cell, insert: Access | None) -> bool:
        for delete in self.supply.writes(pattern, False):
            in_time = same(delete.row, row) and precedes(pattern, delete, self.read)
            if in_time and (insert is None or precedes(pattern, insert, delete)):
                return True
        return False

    def _deletions(self, pattern: Pattern, row: Cell, insert: Access | None) -> list[Option]:
        deletes = self.supply.earlier_writes(pattern, self.read, row, False)
        return [Remove(row, insert, delete, self.read) for delete in deletes]

    def compared(self, pattern: Pattern) -> list[Cell]:
        rows = self.supply.facts + [insert.row for insert in self.supply.writes(pattern, True)]
        rivals = [row for row in rows if pattern.bindings.unifiable(self.read.row, row)]
        return [self.read.row, *rivals] if rivals else []


@final
class Remove(Option):
    """Delete the row between its insert, or the start, and the read."""

    def __init__(self, row: Cell, insert: Access | None, delete: Access, read: Access) -> None:
        self.row = row
        self.insert = insert
        self.delete = delete
        self.read = read

    def apply(self, pattern: Pattern) -> bool:
        insert, delete = self.insert, self.delete
        return (
            pattern.take(delete.step)
            and put_before(pattern, delete, self.read)
            and (insert is None or put_before(pattern, insert, delete))
            and pattern.bindings.unify(delete.row, self.row)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.DELETED]
