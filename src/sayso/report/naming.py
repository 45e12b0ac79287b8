"""Short, distinct names for what a run holds, and the legend that explains them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Final, TypeAlias

from sayso.model.formulas import Member, Part, children, free_variables, in_order, instantiate
from sayso.model.protocol import AS_LIST, Abbreviation, Model
from sayso.model.records import NamedTuple
from sayso.model.runs import Run
from sayso.model.show import show, show_all
from sayso.model.terms import EXP, App, Name, Var, factors, power, split_power
from sayso.report.patterns import Argument, arguments_of, is_sum, is_tuple
from sayso.report.spelling import Spelling
from sayso.report.wording import listing

_LONG_IF_REPEATED: Final = 32
_LONG_ANYWAY: Final = 300

_Named: TypeAlias = Part | Abbreviation | frozenset[Name]


class Definition(NamedTuple):
    name: str
    meaning: str

    def __str__(self) -> str:
        return f"{self.name} is {self.meaning}"


class Namer:
    """Shows parts by the model's `let`, `define` and macro names, and other long terms as `T1`, `T2` and so on."""

    def __init__(self, model: Model, run: Run, parts: Sequence[Part]) -> None:
        """`parts` are what the reader is about to see; a long term gets a name if it comes twice in them."""
        self._defines = [entry for entry in model.abbreviations if entry.params and children(entry.body)]
        self._names: dict[Part, str] = {}
        self._aliases: dict[Part, list[str]] = {}
        """The further names of a value, such as the other side's name for a key."""
        self._used: dict[_Named, None] = {}
        self._lists = {members: name for name, members in reversed(model.lists.items())}
        self._lets = [entry for entry in model.abbreviations if not entry.params and children(entry.body)]
        values = [value for session in run.sessions for value in session.values.values()]
        ordered, uses = _survey(parts)
        atoms = [part for part in _survey([*values, *parts])[0] if isinstance(part, Name)]
        self._taken = {*model.theory.functions, *(entry.name for entry in model.abbreviations)}
        self._spelling = Spelling(model, atoms)
        self._taken |= {*self._spelling.taken, *model.lists}
        for name, body in _local_names(model, run):
            if children(body) and name not in self._names.values() and self._names.setdefault(body, name) != name:
                self._aliases.setdefault(body, []).append(name)
        self._named_sums = [body for body in self._names if isinstance(body, App) and is_sum(body)]
        self._name_long_terms(ordered, uses)
        self._used.clear()

    def show(self, part: Part) -> str:
        return show(part, self._shorten)

    def show_all(self, parts: Iterable[Part]) -> str:
        return show_all(parts, self._shorten)

    def as_written(self, part: Part, role: str) -> str:
        """A part of a role's step, with its variables and its `let` names."""
        lets = {entry.body: entry.name for entry in self._lets if entry.role in (None, role)}
        return show(part, lambda inner: (free_variables(inner) and lets.get(inner)) or self._shorten(inner))

    def show_items(self, part: Part) -> str:
        """As `show`, but a tuple goes without its brackets."""
        text = self.show(part)
        return text[1:-1] if is_tuple(part) and text.startswith("(") else text

    def legend(self) -> tuple[Definition, ...]:
        """The names used so far, and those that their meanings use."""
        found: dict[_Named, Definition] = {}
        while pending := [used for used in self._used if used not in found]:
            found |= {used: self._define(used) for used in pending}
        made_up = [used for used in found if isinstance(used, Name)]
        keys: list[_Named] = [*self._defines, *reversed(self._lists), *self._names, *made_up]
        return tuple(found[key] for key in keys if key in found)

    def _define(self, used: _Named) -> Definition:
        if isinstance(used, frozenset):
            return Definition(self._lists[used], f"[{show_all(in_order(used))}]")
        if isinstance(used, Abbreviation):
            return Definition(f"{used.name}({show_all(used.params)})", self._spell_out(used.body))
        if isinstance(used, Name):
            return Definition(self.show(used), "a value that the intruder makes up")
        aliases = [name for name in self._aliases.get(used, ()) if name not in self._names.values()]
        also = f", the same as {listing(aliases)}" if aliases else ""
        return Definition(self._names[used], self._spell_out(used) + also)

    def _spell_out(self, part: Part) -> str:
        return show(part, lambda inner: self._regroup(part) if inner is part else self._shorten(inner))

    def _shorten(self, part: Part) -> str | None:
        if isinstance(part, Name):
            if part.origin == "intruder":
                self._used[part] = None
            return self._spelling.text(part)
        if part in self._names:
            self._used[part] = None
            return self._names[part]
        best = self._best_define(part)
        if best is None:
            return self._regroup(part)
        define, arguments = best
        self._used[define] = None
        return f"{define.name}({', '.join(map(self._argument, arguments))})"

    def _argument(self, argument: Argument) -> str:
        if not isinstance(argument, frozenset):
            return self.show(argument)
        self._used[argument] = None
        return self._lists[argument]

    def _regroup(self, part: Part) -> str | None:
        """A list parameter without brackets, or a power with that exponent outermost which leaves a named base."""
        if isinstance(part, Member) and (lists := [name.text for name in part.members if name.sort == AS_LIST]):
            return f"{self.show(part.term)} in {lists[0]}"
        if isinstance(part, App) and is_sum(part):
            return self._regroup_sum(part)
        if not (isinstance(part, App) and part.fn == EXP and len(part.args) > 2):
            return None
        base, exponents = split_power(part)
        for index in reversed(range(len(exponents))):
            inner = power(base, exponents[:index] + exponents[index + 1 :])
            if inner in self._names or self._best_define(inner):
                return f"exp({self.show(inner)}, {self.show(exponents[index])})"
        return None

    def _regroup_sum(self, whole: App) -> str | None:
        """A sum with the name of a `let` or macro in place of the factors that make it up."""
        inside = (named for named in self._named_sums if set(named.args) < set(factors(whole)))
        named = max(inside, key=lambda named: len(named.args), default=None)
        if named is None:
            return None
        return f"xor({self.show_all([*(factor for factor in whole.args if factor not in named.args), named])})"

    def _best_define(self, part: Part) -> tuple[Abbreviation, list[Argument]] | None:
        """A later `define` may be made of earlier ones, so it says more."""
        for define in reversed(self._defines):
            arguments = arguments_of(define, part)
            if arguments is not None and all(each in self._lists for each in arguments if isinstance(each, frozenset)):
                return define, arguments
        return None

    def _name_long_terms(self, ordered: list[Part], uses: Counter[Part]) -> None:
        names = (name for n in count(1) if (name := f"T{n}") not in self._taken)
        # The tail of a tuple is never shown by itself, and a whole message is better read than looked up.
        items = {item for part in ordered for item in children(part)[: 1 if is_tuple(part) else None]}
        for part in ordered:
            if isinstance(part, App) and not part.hides and part not in self._names:
                limit = _LONG_IF_REPEATED if uses[part] > 1 and not is_sum(part) else _LONG_ANYWAY
                if (part in items or not is_tuple(part)) and len(self.show(part)) > limit:
                    self._names[part] = next(names)


def _survey(parts: Sequence[Part]) -> tuple[list[Part], Counter[Part]]:
    """Every distinct piece, inner ones first, and in how many distinct places each stands."""
    ordered: list[Part] = []
    uses: Counter[Part] = Counter()
    stack = [(part, False) for part in reversed(dict.fromkeys(parts))]
    while stack:
        part, expanded = stack.pop()
        if expanded:
            ordered.append(part)
            continue
        uses[part] += 1
        if uses[part] == 1:
            stack += [(part, True), *((child, False) for child in reversed(children(part)))]
    return ordered, uses


def _local_names(model: Model, run: Run) -> Iterator[tuple[str, Part]]:
    """What each `let` and macro stands for. One that depends on a session carries its number, like a fresh name."""
    for entry in model.abbreviations:
        if entry.params:
            continue
        needed: list[Var] = free_variables(entry.body)
        if not needed:
            yield entry.name, entry.body
            continue
        for number, session in enumerate(run.sessions, 1):
            if entry.role in (None, model.roles[session.role].name) and all(v in session.values for v in needed):
                yield f"{entry.name}#{number}", instantiate(entry.body, session.values)
