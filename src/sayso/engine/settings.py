"""The options of one verification."""

from __future__ import annotations

from typing import Literal, TypeAlias, get_args

from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.records import dataclass

Engine: TypeAlias = Literal["search", "reference"]
Compromise: TypeAlias = Literal["actor", "later"]


@dataclass(frozen=True, slots=True)
class Settings:
    """Raises `ModelError` on a value that makes no sense."""

    sessions: int = 5
    logic: Logic | None = None
    """None leaves the choice to each model."""
    timeout: float | None = None
    """Seconds for each file, counted while that file is being worked on."""
    goals: tuple[str, ...] = ()
    """The labels of the goals to verify; all goals when empty."""
    jobs: int | None = 1
    """The most worker processes to use. None means one for each core."""
    cluster: str | None = None
    """The address of a Dask scheduler, whose workers then take the place of `jobs`."""
    untyped: bool = False
    auto_claims: bool = False
    engine: Engine = "search"
    one_role_per_agent: bool = False
    unbounded: bool = False
    """Deepen until each goal is broken or proved. `sessions` then bounds only the searches behind caveats."""
    compromise: tuple[Compromise, ...] = ()
    """Whose long-term keys are lost, for every goal in a role."""
    xor: tuple[str, ...] = ()
    """The functions of an SPDL model that are exclusive or."""

    def __post_init__(self) -> None:
        require("sessions", self.sessions, _is_count(self.sessions), "a whole number, 1 or more")
        require("jobs", self.jobs, self.jobs is None or _is_count(self.jobs), "a whole number, 1 or more")
        require("timeout", self.timeout, self.timeout is None or _is_positive(self.timeout), "more than 0 seconds")
        for label in self.goals:
            require("goal", label, isinstance(label, str), "the label of a goal")
        if self.cluster is not None:
            is_address = isinstance(self.cluster, str) and bool(self.cluster.strip())
            require("cluster", self.cluster, is_address, "a scheduler's address, such as tcp://127.0.0.1:8786")
            require("engine", self.engine, self.engine == "search", "'search' on a cluster")
        if self.logic is not None:
            check_logic(self.logic)
        check_engine(self.engine)
        for kind in self.compromise:
            _require_choice("compromise", kind, get_args(Compromise))
        for name in self.xor:
            require("xor", name, isinstance(name, str) and bool(name), "the name of a function")
        if self.unbounded:
            require("engine", self.engine, self.engine == "search", "'search' for an unbounded search")

    @property
    def bound(self) -> int | None:
        return None if self.unbounded else self.sessions

    def load(self, file: str) -> Model:
        """Read a model with the options that change its meaning."""
        from sayso.syntax.load import load

        return load(
            file,
            untyped=self.untyped,
            auto_claims=self.auto_claims,
            one_role_per_agent=self.one_role_per_agent,
            compromise=self.compromise,
            xor=self.xor,
        )


def check_logic(logic: object) -> None:
    _require_choice("logic", logic, get_args(Logic))


def check_engine(engine: object) -> None:
    _require_choice("engine", engine, get_args(Engine))


def _require_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    require(option, value, value in choices, " or ".join(map(repr, choices)))


def require(option: str, value: object, is_valid: bool, expected: str) -> None:
    if not is_valid:
        raise ModelError(Diagnostic(f"{option} must be {expected}, not {value!r}"))


def _is_positive(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value > 0


def _is_count(value: object) -> bool:
    return isinstance(value, int) and _is_positive(value)
