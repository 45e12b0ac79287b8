"""Hold the search against ProVerif, which has no bound: each of its attacks must be one of ours.

The translator is not part of Sayso. It is a Python file with `Model(text)`, whose `goals` go by label,
`verify(model, goal, strong, timeout)`, which gives a verdict and the sessions in the trace, and `Unsupported`.
"""

import importlib.util
import re
import sys
from functools import cache

from support.differential import SESSIONS, accepted, smallest

_SECONDS = 2
_UNTRANSLATED = re.compile(r"\b(_|exists|says|delete|logic|compromise)\b")


@cache
def _load(path):
    spec = importlib.util.spec_from_file_location("translator", path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def compare_with_proverif(text, tally, translator):
    if (model := accepted(text, tally)) is None:
        return
    peer = _load(translator)
    try:
        if _UNTRANSLATED.search(text):
            raise peer.Unsupported
        theirs = peer.Model(text)
        # Only its stronger theory, which is slower, can take an exponent off.
        strong = bool(re.search(r"recv (\w+\()?exp\([A-Zv]", text))
        verdicts = {label: peer.verify(theirs, goal, strong, _SECONDS) for label, goal in theirs.goals.items()}
    except peer.Unsupported:
        tally.counts["not translated"] += 1
        return
    tally.counts["protocols"] += 1
    for label, (verdict, sessions) in verdicts.items():
        size = smallest(model, label, sessions=max(SESSIONS, sessions) if verdict == "attack" else SESSIONS)
        tally.counts.update(["goals", f"ProVerif {verdict}, search {'none' if size is None else 'attack'}"])
        report = f"breaking {label}: ProVerif {verdict} {sessions}, search {size}\n{text}"
        if verdict == "attack" and size is None:
            tally.disagreements.append(report)
        elif verdict in ("holds", "unreached") and size is not None and not model.theory.has_powers:
            tally.gaps.append(report)
