"""The Python interface. Each function loads only the layers that it needs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TypeAlias, TypeVar

from sayso.engine.recursion import deep_recursion
from sayso.engine.settings import Compromise, Engine, Settings, check_engine, check_logic, require
from sayso.model.diagnostics import Diagnostic, ModelError
from sayso.model.formulas import Logic
from sayso.model.protocol import Model
from sayso.model.results import Answer, Report
from sayso.model.runs import Attack

File: TypeAlias = str | os.PathLike[str]
_Word = TypeVar("_Word", bound=str)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `verify`. `report` holds the verdicts reached so far; the other goals are `unknown`."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report

    def __reduce__(self) -> tuple[type[Interrupted], tuple[Report], dict[str, object]]:
        return type(self), (self.report,), vars(self)


def verify(
    path: File,
    sessions: int = 5,
    logic: Logic | None = None,
    timeout: float | None = None,
    *,
    goal: str | Iterable[str] | None = None,
    jobs: int | None = 1,
    cluster: str | None = None,
    untyped: bool = False,
    auto_claims: bool = False,
    engine: Engine = "search",
    one_role_per_agent: bool = False,
    unbounded: bool = False,
    compromise: Compromise | Iterable[Compromise] | None = None,
    xor: str | Iterable[str] | None = None,
) -> Report:
    """Give each goal of a model, or each one named by `goal`, its verdict for at most `sessions` sessions.

    `logic` overrides the model's own. `unbounded` raises the bound until each goal is broken or proved.
    Goals still open after `timeout` seconds are `unknown`. `compromise` holds "actor", "later" or both.
    `xor` names the functions of an SPDL model that are exclusive or.
    `jobs=None` uses every core, and `cluster` is the address of a Dask scheduler. Raises `ModelError` on bad input.
    """
    from sayso.engine.running.coordinator import Verification
    from sayso.engine.running.listener import Silent

    settings = Settings(
        sessions,
        logic,
        timeout,
        _labels(goal),
        jobs,
        cluster,
        untyped,
        auto_claims,
        engine,
        one_role_per_agent,
        unbounded,
        _several(compromise),
        _several(xor),
    )
    verification = Verification([_file_name("path", path)], settings, Silent())
    (result,) = verification.run()
    if isinstance(result, ModelError):
        raise result
    if verification.was_interrupted:
        raise Interrupted(result)
    return result


@deep_recursion()
def derive(given: str, goal: str, logic: Logic = "core", *, engine: Engine = "search") -> Answer:
    """Decide whether the goal follows from the message `given`. The proof has passed the checker.

    The reference engine answers yes or no, without a proof. Raises `ModelError` on bad input.
    """
    from sayso.checker import check_answer
    from sayso.engine.deciding.evidence import must_be_accepted
    from sayso.logic.derive import answer
    from sayso.syntax.native import parse_question

    require("given", given, isinstance(given, str), "a string")
    require("goal", goal, isinstance(goal, str), "a string")
    check_logic(logic)
    check_engine(engine)
    question = parse_question(given, goal)
    found = answer(question, logic)  # For either engine, this is what refuses contradictory assumptions.
    if engine == "reference":
        from sayso.reference.derive import derivable

        return Answer(derivable(question, logic))
    if found.proof is not None:
        with must_be_accepted("the proof"):
            check_answer(question, found.proof, logic)
    return found


@deep_recursion()
def replay(
    model_path: File,
    attack_path: File,
    *,
    shrink: bool = False,
    untyped: bool = False,
    auto_claims: bool = False,
    one_role_per_agent: bool = False,
    compromise: Compromise | Iterable[Compromise] | None = None,
    xor: str | Iterable[str] | None = None,
) -> Attack:
    """Check a saved attack against a model and return it, with small terms in place of large ones if `shrink`.

    Raises `Rejection` if it is no attack on that model, and `ModelError` if either file is malformed.
    """
    settings = Settings(
        untyped=untyped,
        auto_claims=auto_claims,
        one_role_per_agent=one_role_per_agent,
        compromise=_several(compromise),
        xor=_several(xor),
    )
    model = settings.load(_file_name("model_path", model_path))
    return replay_model(model, _file_name("attack_path", attack_path), shrink=shrink)


@deep_recursion()
def replay_model(model: Model, attack_path: str, *, shrink: bool = False) -> Attack:
    """As `replay`, for the command line, which needs the model to tell the attack."""
    from sayso.checker import check_attack
    from sayso.checker.privacy import with_rivals
    from sayso.storage import load_attack

    attack = load_attack(model, attack_path)
    check_attack(model, attack)
    if shrink:
        from sayso.engine.deciding.evidence import must_be_accepted
        from sayso.logic.shrink import shrink as shrunk

        attack = shrunk(model, attack)
        with must_be_accepted("the shrunk attack"):
            check_attack(model, attack)
    return with_rivals(model, attack)


@deep_recursion()
def lint(path: File, *, xor: str | Iterable[str] | None = None) -> tuple[Diagnostic, ...]:
    """The warnings about a model, those that take a brief search included. Raises `ModelError` on errors."""
    from sayso.engine.diagnosis.dead_roles import unfinishable_roles
    from sayso.engine.running.job import cheap_warnings
    from sayso.logic.justify import justify

    file = _file_name("path", path)
    model = Settings(xor=_several(xor)).load(file)
    justify(model, model.logic)
    return (*cheap_warnings(model, file), *unfinishable_roles(model))


def _file_name(argument: str, path: File) -> str:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    require(argument, path, isinstance(name, str), "the path of a file")
    return name


def _labels(goal: str | Iterable[str] | None) -> tuple[str, ...]:
    if goal is None:
        return ()
    labels = (goal,) if isinstance(goal, str) or not isinstance(goal, Iterable) else tuple(goal)
    require("goal", goal, bool(labels), "at least one label")
    return labels


def _several(given: _Word | Iterable[_Word] | None) -> tuple[_Word, ...]:
    if given is None:
        return ()
    return (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
