"""The names that a role declares: what they mean on one path, and whether they have a value yet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from sayso.model.formulas import Part, free_variables
from sayso.model.terms import AGENT, Name, Term, Var
from sayso.model.wildcards import Wildcard
from sayso.syntax.native.paths import all_steps
from sayso.syntax.native.tree import Node
from sayso.syntax.native.vocabulary import Vocabulary

HOW_TO_BIND = (
    "a variable gets its value from a `recv`, a `choose`, an `assert` of a predicate, "
    "or `t = pattern` in an `assert` or an `if` (but not in its `else`)"
)


class RoleNames:
    """What holds of a role's names on all its paths together."""

    def __init__(self, role: Node, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        _, params, block = role.parts
        self._declared: list[Node] = []
        for step in all_steps(block.parts):
            if step.kind in ("fresh", "var"):
                self._declared += step.parts[0].parts
            elif step.kind in ("let", "choose"):
                self._declared.append(step.parts[0])
        self.written = {name.text: name for name in reversed(params.parts + self._declared)}
        """Where each name is first declared."""
        self.sorts: dict[str, tuple[str | None, Node]] = {}
        self.used: set[str] = set()

    def warn_of_unused(self) -> None:
        for name in self._declared:
            if name.text not in self.used and self.written[name.text] is name:
                self.vocabulary.problems.unused(name, "the name")


class Locals:
    """A role's names as they stand at one point of one path."""

    def __init__(self, role: RoleNames) -> None:
        self._role = role
        self._vocabulary = role.vocabulary
        self._problems = role.vocabulary.problems
        self._meanings: dict[str, Term] = {}
        self._places: dict[str, Node] = {}
        self._unbound: set[Var] = set()
        self._one_sided: dict[Var, Node] = {}
        """Variables that only one side of an `or` binds, each with that test. They cannot be used again."""

    def resolve(self, name: Node) -> Term:
        self._role.used.add(name.text)
        if name.text in self._meanings:
            return self._meanings[name.text]
        if name.text in self._role.written and name.text not in self._vocabulary.constants:
            line = self._problems.span(self._role.written[name.text]).line
            hint = f"the declaration on line {line} comes later or in another branch; move it to before this step"
            raise self._problems.error(name, f"`{name.text}` is not declared at this point", hint)
        return self._vocabulary.constant(name, self._meanings)

    def resolve_in_pattern(self, name: Node) -> Term:
        """As `resolve`, but a `_` that neither the role nor the model declares is a wildcard."""
        if name.text == "_" and "_" not in self._role.written and "_" not in self._vocabulary.declared:
            return Wildcard()
        return self.resolve(name)

    def parameter(self, name: Node, acts: bool) -> Var | Name:
        constant = self._vocabulary.constants.get(name.text)
        if constant is None or constant.sort != AGENT:
            variable = Var(name.text, AGENT)
            self.declare(name, variable)
            return variable
        if acts and constant.origin == "dishonest":
            message = f"the first parameter of a role is the honest agent who acts, but `{name.text}` is dishonest"
            raise self._problems.error(name, message, "the intruder already does all that a dishonest agent can")
        return self._vocabulary.constant(name)

    def declare(self, name: Node, meaning: Term) -> None:
        self._vocabulary.check_new(name)
        if name.text in self._vocabulary.constants or name.text in self._vocabulary.lists:
            raise self._vocabulary.clash(name)
        if name.text in self._meanings:
            raise self._problems.twice(name, self._places[name.text])
        self._meanings[name.text] = meaning
        self._places[name.text] = name

    def declare_variable(self, name: Node, variable: Var, written_sort: str | None, bound: bool) -> None:
        self.declare(name, variable)
        if not bound:
            self._unbound.add(variable)
        sort, other = self._role.sorts.setdefault(name.text, (written_sort, name))
        if sort != written_sort:
            line = self._problems.span(other).line
            message = f"`{name.text}` has {_sort(written_sort)} here, but {_sort(sort)} in the branch of line {line}"
            raise self._problems.error(name, message, "give both the same sort, or rename one")

    def awaiting_value(self, name: Node) -> Var | None:
        """The variable that a `var` has declared under this name, if nothing has bound it yet."""
        meaning = self._meanings.get(name.text)
        return meaning if isinstance(meaning, Var) and meaning.name == name.text and meaning in self._unbound else None

    def bind(self, variables: Iterable[Var], node: Node) -> None:
        for variable in variables:
            self._refuse_one_sided(variable, node)
            self._unbound.discard(variable)

    def without_value(self, part: Part) -> list[Var]:
        return [variable for variable in free_variables(part) if variable in self._unbound]

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """What the block binds has no value after it."""
        before = set(self._unbound), dict(self._one_sided)
        try:
            yield
        finally:
            self._unbound, self._one_sided = before

    def either(self, left: Callable[[], None], right: Callable[[], None], test: Node) -> None:
        """Check the two sides of an `or`, each from this point."""
        before = set(self._unbound), dict(self._one_sided)
        left()
        unbound, one_sided = self._unbound, self._one_sided
        self._unbound, self._one_sided = before
        right()
        self._one_sided |= one_sided | dict.fromkeys(unbound ^ self._unbound, test)
        self._unbound |= unbound

    def _refuse_one_sided(self, variable: Var, node: Node) -> None:
        if test := self._one_sided.pop(variable, None):
            self._unbound.discard(variable)
            line = self._problems.span(test).line
            message = f"`{variable.name}` gets a value on only one side of the `or` on line {line}"
            hint = "give it a value on both sides, or use another variable here"
            raise self._problems.error(_find(variable.name, node) or node, message, hint)

    def lose_track(self) -> None:
        """After an error in a step that binds, count everything as bound, so that one mistake gives one error."""
        self._unbound.clear()
        self._one_sided.clear()

    def require_bound(self, part: Part, node: Node) -> None:
        for variable in free_variables(part):
            self._refuse_one_sided(variable, node)
            if variable in self._unbound:
                self._unbound.remove(variable)
                place = _find(variable.name, node) or node
                hint = HOW_TO_BIND
                raise self._problems.error(place, f"`{variable.name}` is used before it has a value", hint)


def _sort(sort: str | None) -> str:
    return "no sort" if sort is None else f"the sort `{sort}`"


def _find(text: str, node: Node) -> Node | None:
    return node if node.text == text else next(filter(None, (_find(text, part) for part in node.parts)), None)
