"""Put one input to both engines, and count what happens."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from support.case_counts import counts_for_question, counts_for_run

from sayso.checker import check_answer, check_attack, check_reach
from sayso.logic.derive import answer
from sayso.logic.justify import justify
from sayso.logic.prove import prove_attack, prove_run
from sayso.model.diagnostics import ModelError
from sayso.model.protocol import Reachable
from sayso.reference.derive import derivable
from sayso.reference.verify import find_run
from sayso.search.query import Break, Query, Reach
from sayso.search.rules import Branch
from sayso.search.searcher import Searcher
from sayso.syntax.compromise import compromised
from sayso.syntax.native import parse_model, parse_question
from sayso.syntax.source import Source
from sayso.syntax.spdl import looks_like_spdl, parse_spdl

SESSIONS = 3
TICKS = 1500
"""How much work the reference may spend on one question about a protocol. Counting keeps the tests repeatable."""
PATTERNS = 30_000
"""The same for the search."""
XOR_FLAG = "# xor XOR\n"
"""This line in an SPDL text stands for `--xor XOR`."""


class OutOfTicks(Exception):
    pass


class OutOfPatterns(Exception):
    """Or the search met a limit of its own, and would answer `unknown`."""


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    disagreements: list = field(default_factory=list)
    gaps: list = field(default_factory=list)
    """Runs that only the search finds and that the checker accepts: the reference is at fault."""
    patterns: int = PATTERNS
    """The budget of the search."""


def read_model(text):
    """A first line `// untyped` asks for SPDL's untyped reading, and a line `# compromise KINDS` for that flag."""
    source = Source("model", text)
    flags = {"untyped": text.startswith("// untyped")} | ({"xor": ("XOR",)} if XOR_FLAG in text else {})
    model = parse_spdl(source, **flags) if looks_like_spdl(text) else parse_model(source)
    justify(model, model.logic)
    asked = re.search(r"^# compromise (.*)", text, re.MULTILINE)
    return compromised(model, asked[1].split()) if asked else model


def accepted(text, tally):
    """The model, or None if it is refused."""
    try:
        return read_model(text)
    except ModelError:
        tally.counts["refused"] += 1
        return None


def is_justified(text):
    """Whether each role of a .sayso text can take its steps. Any other refusal is raised."""
    model = parse_model(Source("model", text))
    try:
        justify(model, model.logic)
    except ModelError:
        return False
    return True


def search(searcher, aim, sessions, logic, patterns=PATTERNS):
    """The run, if there is one, and whether the bound held the search back."""
    query, paths, cut = Query(aim, sessions, logic), [()], False
    while paths:
        outcome = searcher.explore(query, paths.pop())
        if outcome.run is not None:
            return outcome.run, True
        if outcome.limit:
            raise OutOfPatterns
        paths += reversed(outcome.rest)
        cut, patterns = cut or outcome.cut, patterns - outcome.patterns
        if paths and patterns < 0:
            raise OutOfPatterns
    return None, cut


def smallest(
    model, label, logic=None, *, reach=False, sessions=SESSIONS, searcher=None, patterns=PATTERNS, counts=None
):
    """The size of the smallest attack that the search finds, or None. The checker has accepted it.

    What the run owes to `or` is added to `counts`.
    """
    logic, searcher = logic or model.logic, searcher or Searcher(model)
    places = tuple((role, step) for role, step, _ in model.claims(label))
    aim = Reach(places, label if model.goal(label).losses else None) if reach else Break(label)
    for bound in range(model.goal(label).secret is None, sessions + 1):
        run, cut = search(searcher, aim, bound, logic, patterns)
        if run is not None:
            assert len(run.sessions) == bound, f"a run of {len(run.sessions)} sessions first shows at bound {bound}"
            proved = check_run(model, label, run, logic, reach=reach)
            if counts is not None:
                counts.update(counts_for_run(model, proved))
            return bound
        if not cut:
            break
    return None


def check_run(model, label, run, logic, *, reach=False):
    if reach:
        check_reach(model, label, proved := prove_run(model, run, logic), logic)
    else:
        check_attack(model, proved := prove_attack(model, label, run, logic))
    return proved


def smallest_by_reference(model, label, *, reach=False, sessions=SESSIONS, ticks=TICKS):
    """The size of the smallest attack or None, and the bound up to which that is settled."""
    left = ticks

    def tick():
        nonlocal left
        left -= 1
        if left < 0:
            raise OutOfTicks

    for bound in range(sessions + 1):
        try:
            run = find_run(model, label, bound, model.logic, reach=reach, tick=tick)
        except OutOfTicks:
            return None, bound - 1
        if run is not None:
            check_run(model, label, run, model.logic, reach=reach)
            return bound, bound
    return None, sessions


def compare_question(given, goal, logic, tally):
    try:
        question = parse_question(given, goal)
    except ModelError:
        tally.counts["refused"] += 1
        return

    def by_logic(question, logic):
        found = answer(question, logic)
        if found.derivable:
            check_answer(question, found.proof, logic)
        if " or " in given:
            tally.counts.update(counts_for_question(question, found.proof, logic))
        return found.derivable

    def outcome(engine):
        try:
            return "derivable" if engine(question, logic) else "not derivable"
        except ModelError:
            return "contradictory"

    ours, theirs = outcome(derivable), outcome(by_logic)
    tally.counts[ours] += 1
    if ours != theirs:
        tally.disagreements.append(f"reference: {ours}; logic: {theirs}\n{logic}\t{given}\t{goal}")


def compare_protocol(text, tally, *, ticks=TICKS, branches=False):
    """Compare the smallest attack on each goal and, for a goal that holds, the smallest run that reaches it."""
    if (model := accepted(text, tally)) is None:
        return
    tally.counts["protocols"] += 1
    searcher, needed = Searcher(model), set()
    for goal in model.goals:
        tally.counts["goals"] += 1
        places = model.claims(goal.label)
        size = None
        if not (places and isinstance(places[0][2].asks, Reachable)):
            size = _compare_goal(text, model, goal.label, searcher, tally, ticks, reach=False)
        if size is not None:
            tally.counts.update(["attacks", f"attacks with {size} sessions"])
            needed |= needed_features(text, model, goal.label, SESSIONS)
            if branches:
                tally.counts.update(f"attacks that need {b.name}" for b in needed_branches(model, goal.label, size))
        elif places and _compare_goal(text, model, goal.label, searcher, tally, ticks // 3, reach=True) is None:
            tally.counts["goals not reached"] += 1
    tally.counts.update(needed)


def _compare_goal(text, model, label, searcher, tally, ticks, *, reach):
    counts = tally.counts if " or " in text else None
    theirs = smallest(model, label, reach=reach, searcher=searcher, patterns=tally.patterns, counts=counts)
    tally.counts["goals decided by the search"] += not reach
    bound = SESSIONS if theirs is None else theirs
    ours, settled = smallest_by_reference(model, label, reach=reach, sessions=bound, ticks=ticks)
    if not reach:
        tally.counts[
            "goals compared in full"
            if ours is not None or settled == bound
            else f"goals compared to {settled} sessions only"
        ] += 1
    report = f"{'reaching' if reach else 'breaking'} {label}: reference {ours}, search {theirs}\n{text}"
    if ours is not None and ours != theirs:
        tally.disagreements.append(report)
    elif ours is None and theirs is not None and settled == theirs:
        tally.gaps.append(report)
    return theirs


def find_planted(sample, tally, *, branches=False):
    """The search must find an attack that is known to exist."""
    if sample is None:
        return
    text, sessions = sample
    model = read_model(text)
    tally.counts.update(["protocols", "goals"])
    counts = tally.counts if " or " in text else None
    size = smallest(model, "g", sessions=sessions, patterns=tally.patterns, counts=counts)
    tally.counts["goals decided by the search"] += 1
    if size is None:
        tally.disagreements.append(f"an attack with {sessions} sessions is missed\n{text}")
    else:
        tally.counts.update(["attacks", f"attacks with {size} sessions", *needed_features(text, model, "g", sessions)])
        if branches:
            tally.counts.update(f"attacks that need {b.name}" for b in needed_branches(model, "g", size))


def needed_features(text, model, label, sessions):
    """What to count if the attack is gone, up to this bound, with `exp` or `xor` free, no peeling or no loss."""
    plainer = {}
    if model.theory.has_powers:
        plainer["powers"] = parse_model(Source("model", text.replace("use dh", "function exp/2 const g")))
    if model.theory.has_sums and model.language == "spdl":
        plainer["sums"] = read_model(text.replace(XOR_FLAG, ""))
    elif model.theory.has_sums:
        plainer["sums"] = _with_free_sums(text)
    if model.theory.peels:
        plainer["peeling"] = replace(model, theory=replace(model.theory, peels=()))
    if model.goal(label).losses:
        plainer["losses"] = replace(model, goals=tuple(replace(goal, losses=()) for goal in model.goals))

    def lacks_attack(other):
        try:
            return search(Searcher(other), Break(label), sessions, model.logic, PATTERNS // 10)[0] is None
        except OutOfPatterns:
            return False

    needed = [name for name, other in plainer.items() if lacks_attack(other)]
    return {f"protocols whose attack needs {name}" for name in needed + ["any of these"] * bool(needed)}


def _with_free_sums(text):
    """Each sum becomes a tagged hash of its sorted summands, so that their order as written counts for nothing."""
    while (start := text.rfind("xor(")) >= 0:
        summands, depth, end = [""], 0, start + len("xor(")
        while (depth := depth + (text[end] == "(") - (text[end] == ")")) >= 0:
            summands[-1:] = [summands[-1], ""] if text[end] == "," and not depth else [summands[-1] + text[end]]
            end += 1
        text = f"{text[:start]}hash(77, {', '.join(sorted(map(str.strip, summands)))}{text[end:]}"
    return parse_model(Source("model", text.replace("use xor", "const zero")))


def needed_branches(model, label, size):
    """The branching rules without which the search finds no attack of this size."""

    def lost(branch):
        return search(Searcher(model, without=frozenset([branch])), Break(label), size, model.logic)[0] is None

    return list(filter(lost, Branch))
