"""Table lookups. Each reads the last write to its row, or the row's state at the start."""

from __future__ import annotations

from typing import final

from sayso.search.rules import Branch
from sayso.search.sessions.supply import Access, Supply
from sayso.search.state.cells import Cell, same
from sayso.search.state.pattern import Differ, Need, Option, Pattern


def precedes(pattern: Pattern, first: Access, second: Access) -> bool:
    if first.step is second.step:
        return first.index < second.index
    return pattern.order.precedes(first.step, second.step)


def put_before(pattern: Pattern, first: Access, second: Access) -> bool:
    if first.step is second.step:
        return first.index < second.index
    return pattern.order.add(first.step, second.step)


@final
class Lookup(Need):
    def __init__(self, supply: Supply, read: Access) -> None:
        super().__init__()
        self.supply = supply
        self.read = read

    def options(self, pattern: Pattern) -> list[Option] | None:
        read, bindings = self.read, pattern.bindings
        options: list[Option] = []
        if read.present:
            options += [FromStart(self, fact) for fact in self.supply.facts if bindings.unifiable(fact, read.row)]
        elif not any(same(fact, read.row) for fact in self.supply.facts):
            options.append(FromStart(self, None))
        for write in self.supply.earlier_writes(pattern, read, read.row, read.present):
            options.append(FromWrite(self, write))
        return options

    def guard(self, pattern: Pattern, write: Access | None) -> None:
        pattern.finish(self)
        pattern.needs.append(Guard(self.supply, write, self.read))


@final
class FromStart(Option):
    def __init__(self, lookup: Lookup, fact: Cell | None) -> None:
        self.lookup = lookup
        self.fact = fact

    def apply(self, pattern: Pattern) -> bool:
        row = self.lookup.read.row
        self.lookup.guard(pattern, None)
        if self.fact is not None:
            return pattern.bindings.unify(self.fact, row)
        for fact in self.lookup.supply.facts:
            if pattern.bindings.unifiable(fact, row):
                pattern.constraints.append(Differ(fact, row))
        return True

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.NEVER_THERE if self.fact is None else Branch.FACT]


@final
class FromWrite(Option):
    def __init__(self, lookup: Lookup, write: Access) -> None:
        self.lookup = lookup
        self.write = write

    def apply(self, pattern: Pattern) -> bool:
        read, write = self.lookup.read, self.write
        self.lookup.guard(pattern, write)
        return (
            pattern.take(write.step)
            and put_before(pattern, write, read)
            and pattern.bindings.unify(write.row, read.row)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.INSERTED if self.write.present else Branch.DELETED]


@final
class Guard(Need):
    """No write undoes a row between the write that a lookup reads, or the start, and that lookup.

    Only a write to the very same row is a threat: rows that still differ will differ in the run.
    """

    def __init__(self, supply: Supply, write: Access | None, read: Access) -> None:
        super().__init__()
        self.supply = supply
        self.write = write
        self.read = read

    def _opposite_writes(self, pattern: Pattern) -> list[Access]:
        return self.supply.writes(pattern, not self.read.present)

    def options(self, pattern: Pattern) -> list[Option] | None:
        write, read = self.write, self.read
        for threat in self._opposite_writes(pattern):
            if not same(threat.row, read.row) or precedes(pattern, read, threat):
                continue
            if write is not None and precedes(pattern, threat, write):
                continue
            options: list[Option] = []
            if write is not None and not precedes(pattern, write, threat):
                options.append(Schedule(threat, write, False))
            if not precedes(pattern, threat, read):
                options.append(Schedule(read, threat, True))
            return options
        return None

    def compared(self, pattern: Pattern) -> list[Cell]:
        row = self.read.row
        rivals = [write.row for write in self._opposite_writes(pattern) if pattern.bindings.unifiable(write.row, row)]
        return [row, *rivals] if rivals else []


@final
class Schedule(Option):
    def __init__(self, first: Access, second: Access, postpones: bool) -> None:
        self.first = first
        self.second = second
        self.postpones = postpones

    def apply(self, pattern: Pattern) -> bool:
        return put_before(pattern, self.first, self.second)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.UNDONE_AFTER if self.postpones else Branch.UNDONE_BEFORE]
