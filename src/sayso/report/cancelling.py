"""What cancels when a session adds up its values, which its message no longer shows."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.formulas import terms_of
from sayso.model.terms import App, distinct_subterms, factors, substitute
from sayso.model.variables import step_parts
from sayso.report.patterns import is_sum
from sayso.report.scene import Moment, Scene
from sayso.report.wording import listing


def cancellations(scene: Scene, moment: Moment) -> Iterator[str]:
    session, namer = moment.move.session, scene.namer
    values = scene.run.sessions[session].values
    for written in distinct_subterms((term for part in step_parts(moment.step) for term in terms_of(part)), set()):
        if not (isinstance(written, App) and is_sum(written)):
            continue
        left = factors(substitute(written, values))
        added = (factor for arg in written.args for factor in factors(substitute(arg, values)))
        if gone := list(dict.fromkeys(factor for factor in added if factor not in left)):
            verb = "cancels" if len(gone) == 1 else "cancel"
            yield f"{listing(map(namer.show, gone))} {verb} in {namer.as_written(written, scene.role(session).name)}"
