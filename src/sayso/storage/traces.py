"""What an attack on privacy adds to a saved attack: its trace, its tests, and the table of their recipes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from sayso.model.formulas import Part
from sayso.model.recipes import Build, Initial, Open, Public, Recipe, Same, Seen, Shaped, Succeeds, Test, Verifies
from sayso.model.terms import Name, Term
from sayso.model.traces import Handed, Player, Sent, Trace
from sayso.storage.fields import Field

MAX_RECIPE_DEPTH: Final = 1_000
MAX_RECIPE_SIZE: Final = 1_000_000

Json = dict[str, Any]


class TraceWriter:
    def __init__(self, part: Callable[[Part], int]) -> None:
        """`part` gives the row of a term or an assertion."""
        self._part = part
        self._recipes: list[Json] = []
        self._rows: dict[str, int] = {}

    def fields(self, trace: Trace, tests: tuple[Test, ...]) -> Json:
        cast = [{"role": player.role, "agents": list(map(self._part, player.agents))} for player in trace.cast]
        return {
            "trace": {"cast": cast, "moves": list(map(self._move, trace.moves))},
            "tests": list(map(self._test, tests)),
            "recipes": self._recipes,
        }

    def _move(self, move: Sent | Handed) -> Json:
        common = {"session": move.session, "message": list(map(self._part, move.message))}
        if isinstance(move, Sent):
            return {"kind": "sent", **common}
        recipes = [list(map(self._recipe, part)) for part in move.recipes]
        return {"kind": "refused" if move.refused else "received", **common, "recipes": recipes}

    def _test(self, test: Test) -> Json:
        match test:
            case Succeeds(recipe):
                return self._node("succeeds", recipe)
            case Same(left, right):
                return self._node("same", left, right)
            case Verifies(signature, key):
                return self._node("verifies", signature, key)
            case Shaped(move):
                return {"kind": "shaped", "move": move}

    def _recipe(self, recipe: Recipe) -> int:
        match recipe:
            case Public(term):
                row = {"kind": "public", "term": self._part(term)}
            case Initial(index):
                row = {"kind": "initial", "index": index}
            case Seen(move, part, hole):
                row = {"kind": "seen", "move": move, "part": part, "hole": hole}
            case Build(fn, args):
                row = self._node("build", *args, name=fn)
            case Open(rule, major, keys):
                row = self._node("open", major, *keys, rule=rule)
        if (number := self._rows.setdefault(repr(row), len(self._recipes))) == len(self._recipes):
            self._recipes.append(row)
        return number

    def _node(self, kind: str, *args: Recipe, **fields: object) -> Json:
        return {"kind": kind, **fields, "args": list(map(self._recipe, args))}


class TraceReader:
    def __init__(self, part: Callable[[Field], Part], term: Callable[[Field], Term]) -> None:
        """Both follow a reference to the table of parts."""
        self._part = part
        self._term = term
        self._recipes: list[Recipe] = []
        self._extents: list[tuple[int, int]] = []
        """The depth and size of each row of `recipes`."""

    def read(self, top: Field, world: int) -> tuple[Trace, tuple[Test, ...]]:
        for row in top["recipes"].items():
            self._recipes.append(self._recipe(row))
        cast = tuple(map(self._player, top["trace"]["cast"].items()))
        moves = tuple(map(self._move, top["trace"]["moves"].items()))
        return Trace(world, cast, moves), tuple(map(self._test, top["tests"].items()))

    def _player(self, player: Field) -> Player:
        agents = []
        for reference in player["agents"].items():
            if not isinstance(agent := self._part(reference), Name):
                raise reference.wrong("must refer to a name")
            agents.append(agent)
        return Player(player["role"].text(), tuple(agents))

    def _move(self, move: Field) -> Sent | Handed:
        kind, session = move["kind"].among(("sent", "received", "refused")), move["session"]
        message = tuple(map(self._part, move["message"].items()))
        if kind == "sent":
            return Sent(None if session.value is None else session.number(), message)
        recipes = tuple(tuple(each.row(self._recipes) for each in part.items()) for part in move["recipes"].items())
        return Handed(session.number(), message, kind == "refused", recipes)

    def _test(self, row: Field) -> Test:
        match row["kind"].text(), [arg.row(self._recipes) for arg in _args(row)]:
            case "succeeds", [recipe]:
                return Succeeds(recipe)
            case "same", [left, right]:
                return Same(left, right)
            case "verifies", [signature, key]:
                return Verifies(signature, key)
            case "shaped", []:
                return Shaped(row["move"].number())
        raise row.wrong("is of an unknown kind, or has the wrong number of `args` for its kind")

    def _recipe(self, row: Field) -> Recipe:
        inner = [arg.row(self._extents) for arg in _args(row)]
        depth, size = 1 + max((d for d, _ in inner), default=0), 1 + sum(s for _, s in inner)
        if depth > MAX_RECIPE_DEPTH:
            raise row.wrong(f"is nested more than {MAX_RECIPE_DEPTH:,} levels deep, which is the limit")
        if size > MAX_RECIPE_SIZE:
            raise row.wrong(f"expands to more than {MAX_RECIPE_SIZE:,} symbols, which is the limit")
        self._extents.append((depth, size))
        match row["kind"].text(), [arg.row(self._recipes) for arg in _args(row)]:
            case "public", []:
                return Public(self._term(row["term"]))
            case "initial", []:
                return Initial(row["index"].number())
            case "seen", []:
                return Seen(row["move"].number(), row["part"].number(), row["hole"].number())
            case "build", args:
                return Build(row["name"].text(), tuple(args))
            case "open", [major, *keys]:
                return Open(row["rule"].number(), major, tuple(keys))
        raise row.wrong("is of an unknown kind, or has the wrong number of `args` for its kind")


def _args(row: Field) -> list[Field]:
    return [] if row["args"].value is None else row["args"].items()
