"""A role as text: its layout, with each declaration put in the outermost gap that suits it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from sayso.model.formulas import free_variables
from sayso.model.protocol import Choose, Operation
from sayso.model.show import show, show_all
from sayso.model.terms import Term, Var, variables
from sayso.model.variables import operation_part, step_variables
from sayso.syntax.native.roles import shared_sort
from sayso.syntax.printer.layout import Gap, Item, Layout, Places, steps_before
from sayso.syntax.printer.losses import Despite, Plan, Window
from sayso.syntax.printer.steps import with_sort

_INDENT = "    "


def role_lines(plans: list[Plan], spare_names: Iterator[str]) -> list[str]:
    paths = [plan.path for plan in plans]
    layout = Layout(paths, spare_names)
    _Declarations(plans, layout).place_all()
    lines = [f"role {paths[0].name}({show_all(paths[0].params)}) {{"]
    for line in layout.lines:
        depth, texts = (line.depth, line.declarations) if isinstance(line, Gap) else (line[0], [line[1]])
        lines += [_INDENT * depth + text for text in texts]
    lines.append("}")
    return [line for line, after in pairwise([*lines, ""]) if (line.strip(), after.strip()) != ("} else {", "}")]


class _Declarations:
    def __init__(self, plans: list[Plan], layout: Layout) -> None:
        self._plans = plans
        self._paths = [plan.path for plan in plans]
        self._counts = [steps_before(items) for items in layout.items]
        self._windows: dict[tuple[int, str], Window] = {}
        """For a path and a name whose place decides the moment of a loss."""
        self._layout = layout
        self._gaps = sorted((line for line in layout.lines if isinstance(line, Gap)), key=lambda gap: gap.depth)
        self._first_uses = [_first_uses(items) for items in layout.items]
        self._declared: dict[tuple[int, str], int] = {}
        """For a path and a name, the number of the gap that declares it."""

    def place_all(self) -> None:
        paths, items = self._paths, self._layout.items
        for number in range(len(paths)):
            self._time_declarations(number)
        for var in dict.fromkeys(var for path in paths for var in path.fresh):
            makers = {p: self._first_uses[p].get(var, len(items[p])) for p, r in enumerate(paths) if var in r.fresh}
            self._place(f"fresh {with_sort(var.name, var.sort)}", var.name, makers, set(range(len(paths))) - {*makers})
        for var, users in self._received().items():
            self._place(f"var {with_sort(var.name, var.sort)}", var.name, users, set())
        for name, places, values in self._layout.lets:
            for value in dict.fromkeys(values.values()):
                users = {path: index for path, index in places.items() if values[path] == value}
                self._place(f"let {name} = {show(value)}", name, users, {*places} - {*users}, value)
        for name, value in dict.fromkeys((name, let[0]) for plan in self._plans for name, let in plan.lets.items()):
            lets = [plan.lets.get(name) for plan in self._plans]
            users = {path: len(items[path]) for path, let in enumerate(lets) if let and let[0] == value}
            self._place(f"let {name} = {show(value)}", name, users, set(range(len(paths))) - {*users}, value)

    def _time_declarations(self, path: int) -> None:
        """A fresh name stays at the start unless a loss waits for it, or for one that `Role.fresh` puts before it."""
        plan, counts = self._plans[path], self._counts[path]
        self._windows.update({(path, name): window for name, (_, window) in plan.lets.items()})
        if not plan.deadlines:
            return
        uses, fresh = self._first_uses[path], plan.path.fresh
        latest = {var: min(counts[uses.get(var, -1)], plan.deadlines.get(var, counts[-1])) for var in fresh}
        ordered = [var for var in fresh if path == 0 and all(var in other.fresh for other in self._paths)]
        for after, var in pairwise(reversed(ordered)):
            latest[var] = min(latest[var], latest[after])
        earliest = dict.fromkeys(fresh, 0)
        for loss in plan.delayed:
            for var in [var for var in fresh if var in variables(loss.term) and latest[var] == loss.after][-1:]:
                earliest[var] = loss.after
        for before, var in pairwise(ordered):
            earliest[var] = max(earliest[var], earliest[before])
        self._windows.update({(path, var.name): (earliest[var], latest[var]) for var in fresh})

    def _is_in_window(self, path: int, name: str, gap: Gap) -> bool:
        window = self._windows.get((path, name))
        return window is None or window[0] <= self._counts[path][gap.places[path]] <= window[1]

    def _received(self) -> dict[Var, Places]:
        """The variables that need a `var`, with their first uses. `choose` mostly declares its own."""
        in_lets = {var for _, _, values in self._layout.lets for value in values.values() for var in variables(value)}
        lost = (item.lost for items in self._layout.items for item in items if isinstance(item, Despite))
        in_lets.update(var for losses in lost for _, term in losses for var in variables(term))
        needed: dict[Var, Places] = {}
        for number, path in enumerate(self._paths):
            choices = [step for step in path.steps if isinstance(step, Choose)]
            chosen = {step.var for step in choices if step.var.sort == shared_sort(step.members)} - in_lets
            declared = {*path.params, *path.fresh, *chosen}
            for var, index in self._first_uses[number].items():
                if var not in declared:
                    needed.setdefault(var, {})[number] = index
            for value, _ in self._plans[number].lets.values():
                for var in (var for var in variables(value) if var not in (*path.params, *path.fresh)):
                    needed.setdefault(var, {})[number] = self._first_uses[number][var]
        return needed

    def _place(self, text: str, name: str, users: Places, barred: set[int], value: Term | None = None) -> None:
        """Declare a name once on each path of `users`, before the place given, and on no path that is `barred`."""
        waiting = dict(users)
        needs = variables(value) if value else []
        for gap in self._gaps:
            served = [path for path in gap.places if path in waiting]
            free = not any(path in barred or (path, name) in self._declared for path in gap.places)
            early = all(gap.places[path] <= waiting[path] and self._is_in_window(path, name, gap) for path in served)
            ready = all(self._declared.get((path, var.name), 0) <= gap.number for path in served for var in needs)
            if served and free and early and ready:
                gap.declarations.append(text)
                self._declared.update({(path, name): gap.number for path in gap.places})
                waiting = {path: index for path, index in waiting.items() if path not in gap.places}
                if not waiting:
                    return
        raise ValueError(f"there is no place for `{text}` outside a transaction")


def _first_uses(items: list[Item]) -> dict[Var, int]:
    uses: dict[Var, int] = {}
    for index, item in enumerate(items):
        if item is not None:
            for var in free_variables(operation_part(item)) if isinstance(item, Operation) else step_variables(item):
                uses.setdefault(var, index)
        for _, term in item.lost if isinstance(item, Despite) else ():
            for var in variables(term):
                uses.setdefault(var, index)
    return uses
