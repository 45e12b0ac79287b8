"""Which search answers a query."""

from __future__ import annotations

from sayso.engine.deciding.tasks import Explorer
from sayso.engine.settings import Engine
from sayso.model.protocol import Model
from sayso.model.records import replace
from sayso.search.query import Distinguish, Outcome, Path, Query


def explorer_for(model: Model, engine: Engine = "search") -> Explorer:
    return _within_world(model, engine) if model.privacy is None else _TwoWorlds(model, engine)


def _within_world(model: Model, engine: Engine) -> Explorer:
    if engine == "reference":
        from sayso.engine.deciding.reference import ReferenceExplorer

        return ReferenceExplorer(model)
    from sayso.search.searcher import Searcher

    return Searcher(model)


def _between_worlds(model: Model, engine: Engine) -> Explorer:
    if engine == "reference":
        return _within_world(model, engine)
    from sayso.logic.follows import follows
    from sayso.search.privacy.searcher import PrivacySearcher

    return PrivacySearcher(model, follows)


class _TwoWorlds:
    """Sets each search up when it is first asked, and marks each run with its world."""

    def __init__(self, model: Model, engine: Engine) -> None:
        self._model = model
        self._engine = engine
        self._between: Explorer | None = None
        self._within: dict[int, Explorer] = {}

    def explore(self, query: Query, path: Path, seconds: float) -> Outcome:
        if isinstance(query.aim, Distinguish):
            self._between = self._between or _between_worlds(self._model, self._engine)
            return self._between.explore(query, path, seconds)
        if query.world not in self._within:
            self._within[query.world] = _within_world(self._model.world(query.world), self._engine)
        outcome = self._within[query.world].explore(query, path, seconds)
        return outcome if outcome.run is None else replace(outcome, run=replace(outcome.run, world=query.world))
