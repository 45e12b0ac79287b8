"""Protocols with a planted attack: run random roles forwards, then make a secret of something that has leaked.

No exhaustive procedure is needed to know that the attack exists, so these reach more sessions than the reference can.
"""

import random
from itertools import count

from support.differential import read_model

from sayso.logic.context import Context
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import And, Eq, Exists, Member, Pred, Says, instantiate, public_terms
from sayso.model.protocol import Recv, Send
from sayso.model.show import show
from sayso.model.terms import AGENT, App, Bound, Name, Var, app, match, subterms, variables

_SESSIONS = 4
_NUMERALS = [Name(text) for text in "012"]
_KEYS = [Name(text, None, "private") for text in "kj"]
_SECRET, _SIGNER, _V = Name("s", None, "private"), Name("a", AGENT), Var("v")


def planted(seed):
    """The text of a model, and a number of sessions that is enough to break its goal. None if nothing leaks."""
    rng = random.Random(seed)
    logic = rng.choice(("core", "extended"))
    head = f"protocol planted\nlogic {logic}\nprivate const k, j, s\nagent a\npredicate ok/1\nfunction f/2\n"
    shapes = [_shape(rng, 2) for _ in range(rng.randint(2, 3))]
    roles = filter(lambda role: _is_justified(head + role), (_role(rng, number, shapes) for number in count()))
    text = head + "".join(next(roles) for _ in range(rng.randint(3, 5)))
    model = read_model(text)
    sessions = _run(rng, model)
    goal = _hardest_leak(rng, model, sessions)
    return None if goal is None else (f"{text}secret g: {show(goal)}\n", len(sessions))


def _is_justified(text):
    try:
        read_model(text)
    except ModelError:
        return False
    return True


def _shape(rng, depth):
    """A term with holes, written `v`."""
    body = _shape(rng, depth - 1) if depth > 1 and rng.random() < 0.4 else _V
    if rng.random() < 0.2:
        body = app(",", body, rng.choice((_V, *_NUMERALS)))
    key = rng.choice((*_KEYS, _KEYS[0], app("hash", app(",", _V, _KEYS[0]))))
    return app(rng.choice(("senc", "senc", "f")), body, key)


def _filled(rng, term, values):
    if isinstance(term, App):
        return App(term.fn, tuple(_filled(rng, arg, values) for arg in term.args))
    return rng.choice(values) if term == _V else term


def _role(rng, number, shapes):
    received = rng.choice((None, _V, _V, _filled(rng, rng.choice(shapes), [_V])))
    values = [*_NUMERALS[:2], _SECRET, *[_V] * 3 * (received is not None)]
    steps = [] if received is None else [f"var v recv {show(received)}"]
    for _ in range(rng.randint(1, 2)):
        terms = [_filled(rng, rng.choice(shapes), values) for _ in range(rng.randint(1, 2))]
        certificate = show(_assertion(rng, terms))
        lookup = "insert ok(k) insert ok(j) insert ok(s) " * ("ok(" in certificate)
        steps.append(rng.choices((f"{lookup}send {certificate}", f"send {show(rng.choice(_KEYS))}"), (15, 1))[0])
    return f"role R{number}(a) {{ {' '.join(steps)} }}\n"


def _assertion(rng, terms):
    """Something true about the terms, with some of their parts hidden."""
    hidden = []

    def hide(term, top=False):
        if isinstance(term, App) and (top or rng.random() < 0.45):
            return App(term.fn, tuple(map(hide, term.args)))
        if not isinstance(term, App) and term not in (*_KEYS, _SECRET) and rng.random() < 0.2:
            return term
        alike = [var for var, value in hidden if value == term]
        if not alike or rng.random() < 0.25:
            hidden.append((Bound(f"x{len(hidden)}"), term))
            return hidden[-1][0]
        return rng.choice(alike)

    atoms = [Eq(hide(term, top=True), term) for term in terms]
    for var, value in list(hidden):
        if rng.random() < 0.35:
            if value in _NUMERALS and rng.random() < 0.7:
                atoms.append(Member(var, frozenset((value, *rng.sample(_NUMERALS, rng.randint(1, 2))))))
            elif value in (*_KEYS, _SECRET):
                atoms += [Pred("ok", (var,))] * (rng.random() < 0.3)
            else:
                atoms.append(Eq(var, value))
    formula = atoms.pop()
    while atoms:
        formula = And(Says(_SIGNER, atoms.pop()) if rng.random() < 0.05 else atoms.pop(), formula)
    for var, _ in reversed(hidden):
        formula = Exists(var, formula)
    return formula


def _run(rng, model):
    """What each session sends, when the intruder feeds it things that it has seen."""
    sessions, seen = [], list(_NUMERALS)
    for _ in range(4 * _SESSIONS):
        role, values = rng.choice(model.roles), {}
        for pattern in (step.message[0] for step in role.steps if isinstance(step, Recv)):
            fitting = [term for term in seen if match(pattern, term, {})]
            if fitting:
                match(pattern, rng.choice(fitting[:2] * 3 + fitting), values)
            elif variables(pattern):
                break
        else:
            sent = [instantiate(step.message[0], values) for step in role.steps if isinstance(step, Send)]
            sessions.append(sent)
            seen += [term for part in sent for term in public_terms(part)]
        if len(sessions) == _SESSIONS:
            break
    return sessions


def _hardest_leak(rng, model, sessions):
    """Of some random assertions that follow from the run, the one that needs the most of its sessions."""

    def knowing(chosen):
        context = Context(intruder_knowledge(model.theory, model.knowledge), model.logic)
        for part in (part for sent in chosen for part in sent):
            context.learn(part)
        return context

    parts = [part for sent in sessions for part in sent]
    terms = [t for part in parts for term in public_terms(part) for t in subterms(term) if isinstance(t, App)]
    whole, partial = knowing(sessions), [knowing(sessions[:i] + sessions[i + 1 :]) for i in range(len(sessions))]
    goals = [_assertion(rng, rng.choices(terms, k=rng.randint(1, 2))) for _ in range(60 if terms else 0)]
    leaks = filter(whole.holds, goals)
    return max(leaks, key=lambda goal: sum(not context.holds(goal) for context in partial), default=None)
