"""The reference procedure behind the interface of the search."""

from __future__ import annotations

from sayso.model.protocol import Claim, Model
from sayso.model.records import replace
from sayso.reference.verify import find_run
from sayso.search.query import Break, Distinguish, Outcome, Path, Query


class ReferenceExplorer:
    """Answers each query in one go, and always reports a cut: it cannot tell what a larger bound would bring."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._lossless = replace(model, goals=tuple(replace(goal, losses=()) for goal in model.goals))

    def explore(self, query: Query, path: Path, seconds: float) -> Outcome:
        if isinstance(query.aim, Distinguish):
            return self._distinguish(query)
        if isinstance(query.aim, Break):
            run = find_run(self._model, query.aim.label, query.sessions, query.logic)
        else:
            role, step = query.aim.places[0]
            claim = self._model.roles[role].steps[step]
            assert isinstance(claim, Claim)
            model = self._lossless if query.aim.despite is None else self._model
            run = find_run(model, claim.label, query.sessions, query.logic, reach=True)
        return Outcome(run, (), cut=True, patterns=0)

    def _distinguish(self, query: Query) -> Outcome:
        """It tries only some inputs, so it can find an attack but never rule one out."""
        from sayso.reference.privacy.distinguish import find_trace

        trace = find_trace(self._model, query.sessions, query.logic)
        return Outcome(None, (), cut=True, patterns=0, limit="small inputs only", trace=trace)
