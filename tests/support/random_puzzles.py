"""Random protocols of many one-step roles, whose secrets follow only from several of their messages together.

Each role sends one message about a few shared terms, mostly with a received value in place of some part. The
intruder has to find the sessions, and the values, that make the messages fit.
"""

import random
from itertools import combinations

from support.random_assertions import NUMERALS, Assertions, weighted

from sayso.model.formulas import Formula, Member, Pred, map_terms, terms_of
from sayso.model.show import show
from sayso.model.terms import PAIR, App, Name, app, subterms
from sayso.model.theory import BUILT_IN
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge
from sayso.reference.kernel import kernel

_PRIVATE = SECRET, K1, K2, K3 = tuple(Name(text, None, "private") for text in ("s", "k1", "k2", "k3"))
_RECEIVED = Name("v", None, "private")
_SPEAKERS = [app("pk", K3)]


def random_puzzle(seed):
    """The text of a model."""
    rng = random.Random(seed)
    while (text := _puzzle(rng)) is None:
        pass
    return text


def _puzzle(rng):
    """None if no secret that was tried needs two or three of the messages."""
    logic = rng.choice(("core", "extended"))
    says, predicates = rng.choice((0, 0, 0.25)), rng.choice((0, 0, 0.2))
    maker = Assertions(rng, usual=rng.choice((1, 0.8, 0.5)), says=says, predicates=predicates)
    subjects = _subjects(rng)
    roles = [_role(rng, maker, subjects) for _ in range(rng.choice((3, 4, 4, 5)))]
    groups = [[message for _, message in group] for size in (1, 2, 3) for group in combinations(roles, size)]
    knowledge = [(len(group), Knowledge(Deduction(BUILT_IN), logic).learn(group)) for group in groups]
    everything = Knowledge(Deduction(BUILT_IN), logic).learn(message for _, message in roles)

    def difficulty(goal):
        return next((size for size, known in knowledge if known.derives(goal)), 0) if everything.derives(goal) else 0

    proposals = dict.fromkeys(maker.assertion(subjects, _SPEAKERS) for _ in range(12))
    goals = [goal for goal in proposals if len(show(goal)) < 200 and difficulty(goal) > 1][:2]
    if not goals:
        return None
    lines = ["protocol puzzle", f"logic {logic}", "private const s, k1, k2, k3", "predicate ok/1"]
    lines += [f"role R{number}(A) {{ {steps} }}" for number, (steps, _) in enumerate(roles)]
    return "\n".join([*lines, *(f"secret g{number}: {show(goal)}" for number, goal in enumerate(goals)), ""])


def _subjects(rng):
    """Ciphertexts that mostly hold the same value, under keys that may be built from a numeral."""
    numeral = rng.choice(NUMERALS)
    body = rng.choice((numeral, numeral, SECRET, app(PAIR, SECRET, numeral), app("senc", numeral, K3)))
    keys = [K1, K2, app("hash", app(PAIR, numeral, K1)), app("senc", numeral, K2), app("senc", SECRET, K2)]
    subjects = [app("senc", body, key) for key in rng.sample(keys, rng.choice((1, 2, 3, 3)))]
    inner = [arg for term in subjects for arg in term.args if isinstance(arg, App)]
    extras = [*inner, app("senc", subjects[0], K3), app("hash", body), app("senc", numeral, rng.choice(keys))]
    return list(dict.fromkeys([*subjects, *rng.sample(extras, rng.choice((0, 1, 1, 2)))]))


def _role(rng, maker, subjects):
    """The role's steps, and the message that it sends when it receives the intended value."""
    inside = [term for subject in subjects for term in subterms(subject)]
    rows = [Pred("ok", (rng.choice(inside),))] * bool(maker.predicates)
    message = rng.choice([arg for term in subjects for arg in term.args])
    if rng.random() < 0.8:
        claims = (maker.assertion(subjects, _SPEAKERS, rows) for _ in range(10))
        message = next((claim for claim in claims if len(show(claim)) < 200 and _can_send(claim, rows)), message)
    parts = [term for outer in terms_of(message) for term in subterms(outer) if term in inside]
    if parts and rng.random() < 0.8:
        value = rng.choices(parts, [6 if part in NUMERALS else 1 for part in parts])[0]
        sent, own_rows = _generalised(message, value), [_generalised(row, value) for row in rows]
        atoms = kernel([sent], "extended") if isinstance(sent, Formula) else []
        tests = [Member(_RECEIVED, a.members) for a in atoms if isinstance(a, Member) and value in a.members]
        if _can_send(sent, own_rows + tests):
            steps = [_binding(rng, maker, value, inside), *(f"assert {show(test)}" for test in tests)]
            return _steps(steps, own_rows, sent), message
    return _steps([], rows, message), message


def _can_send(message, checked):
    return Knowledge(Deduction(BUILT_IN), "core").learn([*_PRIVATE, _RECEIVED, *checked]).derives(message)


def _binding(rng, maker, value, terms):
    """A step that gives `v` a value, which may be the intended one."""
    keys = [term.args[1] for term in terms if isinstance(term, App) and term.fn == "senc" and term.args[0] == value]
    match weighted(rng, {"plain": 4, "chosen": value in NUMERALS, "wrapped": 3 * bool(keys)}):
        case "chosen":
            return f"choose {show(Member(_RECEIVED, maker.members(value)))}"
        case "wrapped":
            return f"var v recv senc(v, {show(rng.choice(keys))})"
    return "var v recv v"


def _steps(first, rows, message):
    return " ".join([*first, *(f"insert {show(row)}" for row in rows), f"send {show(message)}"])


def _generalised(part, value):
    def change(term):
        if term == value:
            return _RECEIVED
        return App(term.fn, tuple(map(change, term.args))) if isinstance(term, App) else term

    return map_terms(part, change) if isinstance(part, Formula) else change(part)
