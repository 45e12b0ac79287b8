"""The search for witnesses that make every atom of a goal follow.

Equalities are unified as they are met. The other atoms may each hold in several ways: they are split into parts that
share no open witness, and in each part the atom with the fewest ways goes first.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import inf
from typing import TypeAlias

from sayso.logic.facts import Facts, Path, Row, Table
from sayso.logic.witnesses import Witnesses, is_witness
from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Pred, Says, canonical, in_order, terms_of
from sayso.model.records import dataclass
from sayso.model.speakers import spellings
from sayso.model.terms import App, Bound, Term, app, hides


@dataclass(frozen=True, slots=True, eq=False)
class _Lookup:
    """A predicate, a `says` or an `or`, each of which may be known as it stands."""

    atom: Pred | Says | Or
    table: Table
    terms: tuple[Term, ...]
    """Those of the canonical form, to compare with a row's."""


@dataclass(frozen=True, slots=True, eq=False)
class _Signer:
    """A witness that must be a speaker for whom one can sign."""

    witness: Bound


_Task: TypeAlias = _Lookup | _Signer | Member
_Ways: TypeAlias = Iterator[list[_Task] | None]
"""Each way binds witnesses and yields the tasks that it leaves, or None when it fails. The caller undoes it."""


class Solver:
    def __init__(self, facts: Facts) -> None:
        self.witnesses = Witnesses(facts.classes, facts.knowledge)
        self._facts = facts

    def solve(self, goal: Formula) -> bool:
        """The goal must be renamed apart, and its public terms must be derivable."""
        tasks = self._expand(goal)
        return tasks is not None and self._solve_all(tasks)

    def _expand(self, formula: Formula) -> list[_Task] | None:
        tasks: list[_Task] = []
        stack = [formula]
        while stack:
            match stack.pop():
                case And(left, right):
                    stack += (right, left)
                case Exists(_, body):
                    stack.append(body)
                case Eq(left_term, right_term):
                    if not self.witnesses.unify(left_term, right_term):
                        return None
                case Member() as atom:
                    tasks.append(atom)
                case Pred() | Says() | Or() as atom:
                    plain = canonical(atom)
                    assert isinstance(plain, Pred | Says | Or)
                    tasks.append(_Lookup(atom, self._facts.table(plain), tuple(terms_of(plain))))
        return tasks

    def _solve_all(self, tasks: list[_Task]) -> bool:
        return all(self._solve_part(part) for part in self._independent(tasks))

    def _solve_part(self, tasks: list[_Task]) -> bool:
        task = min(tasks, key=self._breadth)
        rest = [other for other in tasks if other is not task]
        mark = self.witnesses.mark()
        for more in self._ways(task):
            if more is not None:
                if not more and self.witnesses.mark() == mark:
                    return self._solve_all(rest)  # This way asks for nothing, so no other can do better.
                if self._solve_all(rest + more):
                    return True
            self.witnesses.undo(mark)
        return False

    def _independent(self, tasks: list[_Task]) -> list[list[_Task]]:
        parts: list[tuple[set[Bound], list[_Task]]] = []
        for task in tasks:
            shared, joined = self._open_witnesses(task), [task]
            for part in [part for part in parts if not shared.isdisjoint(part[0])]:
                parts.remove(part)
                shared, joined = shared | part[0], part[1] + joined
            parts.append((shared, joined))
        return [joined for _, joined in parts]

    def _open_witnesses(self, task: _Task) -> set[Bound]:
        """The witnesses whose class or spelling the task may yet settle."""
        witnesses = self.witnesses
        if isinstance(task, Member):
            return set(witnesses.free_in([task.term]))
        terms: list[Term] = [task.witness] if isinstance(task, _Signer) else list(terms_of(task.atom))
        found = set(witnesses.free_in(terms))
        if isinstance(task, _Signer) or task.table.as_written:
            found.update(w for term in terms for w in witnesses.written_in(term) if w not in witnesses.spellings)
        return found

    def _breadth(self, task: _Task) -> float:
        if isinstance(task, _Signer):
            # Last of all, for a lookup may still dictate how the speaker is spelt.
            return 0 if task.witness in self.witnesses.spellings else inf
        if isinstance(task, Member):
            if self.witnesses.is_settled(task.term):
                return 0
            return len(task.members) + len(self._facts.carriers(task.members))
        return len(self._rows(task)) + isinstance(task.atom, Says) + 2 * isinstance(task.atom, Or)

    def _ways(self, task: _Task) -> _Ways:
        if isinstance(task, _Lookup):
            return self._look_up(task)
        return self._pick_member(task) if isinstance(task, Member) else self._pick_signer(task.witness)

    def _look_up(self, task: _Lookup) -> _Ways:
        fit = self.witnesses.match if task.table.as_written else self.witnesses.unify
        for row in self._rows(task):
            for terms in self._readings(task, row):
                yield [] if all(map(fit, task.terms, terms)) else None
        if isinstance(task.atom, Or):
            for is_left in (True, False):
                self.witnesses.sides[id(task.atom)] = is_left
                yield self._expand(task.atom.left if is_left else task.atom.right)
        elif isinstance(task.atom, Says):
            speaker = task.atom.speaker
            if isinstance(speaker, Bound):
                body = self._expand(task.atom.body)
                yield None if body is None else [_Signer(speaker), *body]
            elif self._facts.can_sign(speaker):
                yield self._expand(task.atom.body)

    def _readings(self, task: _Lookup, row: Row) -> Iterator[list[Term]]:
        """The row's terms, with each spelling of the speakers that the goal hides. The others are plain in both."""
        hidden = {
            term: row.terms[place]
            for place in task.table.speakers
            if isinstance(term := task.terms[place], Bound) and is_witness(term)
        }
        for choice in product(*map(spellings, hidden.values())):
            chosen: dict[Term, Term] = dict(zip(hidden, choice, strict=True))
            terms = list(row.terms)
            for place in task.table.speakers:
                spelling = chosen.get(task.terms[place])
                if spelling is not None and spelling in spellings(terms[place]):
                    terms[place] = spelling
            yield terms

    def _rows(self, task: _Lookup) -> list[Row]:
        """The fewest rows that one settled place of the atom leaves."""
        rows = task.table.rows
        places: list[tuple[Path, Term]] = [((index,), term) for index, term in enumerate(task.terms)]
        while places and len(rows) > 1:
            path, term = places.pop()
            if self.witnesses.is_settled(term):
                rows = min(rows, task.table.having(path, self.witnesses.value(term)), key=len)
            elif isinstance(term, App):
                places += [((*path, index), arg) for index, arg in enumerate(term.args)]
        return rows

    def _pick_member(self, atom: Member) -> _Ways:
        if self.witnesses.is_settled(atom.term):
            yield [] if self._facts.is_member(self.witnesses.value(atom.term), atom.members) else None
        else:
            for value in (*in_order(atom.members), *self._facts.carriers(atom.members)):
                yield [] if self.witnesses.unify(atom.term, value) else None

    def _pick_signer(self, witness: Bound) -> _Ways:
        spelling = self.witnesses.spellings.get(witness)
        if spelling is not None:
            yield [] if hides(spelling) or self._facts.can_sign(spelling) else None
            return
        yield [] if self.witnesses.spell(witness, app("pk", Bound(f"{witness.name} key"))) else None
        if self.witnesses.is_settled(witness):
            self._facts.classes.node(self.witnesses.value(witness))  # Brings the goal's own terms into sight.
        for speaker in self._facts.signers():
            yield [] if self.witnesses.spell(witness, speaker) else None
