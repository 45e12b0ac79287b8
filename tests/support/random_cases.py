"""Random `derive` questions with `or`."""

import random

from support.disjunctions import Claims
from support.random_assertions import NUMERALS
from support.random_questions import random_question

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import And, Eq, Exists, Formula, Member, Or, Says, map_terms, public_terms, terms_of
from sayso.model.show import show, show_all
from sayso.model.terms import App, subterms
from sayso.syntax.native import parse_question


def random_cases(seed):
    """The message given, the goal and the logic. One in five is an ordinary question with decoys put in."""
    rng = random.Random(f"cases {seed}")
    if seed % 5 == 0:
        try:
            return _weakened(rng, *random_question(seed))
        except ModelError:
            pass
    claims = Claims(rng, ["pk(a)", "pk(b)", "pk(k)"])
    claims.votes = rng.choice((["0", "1"], ["0", "1", "m"], ["0", "1", "hash(m)"], ["0", "1", "k"]))
    claims.keys = rng.choice((["k", "j"], ["k", "j", "l"], ["k", "j", "l", "hash(k)"]))
    world = claims.world()
    plans = [(claims.plan(world), world)]
    for _ in range(rng.choice((0, 1, 1, 2))):
        other = rng.choice((world, claims.near(world)))
        plans.append(rng.choice((plans[0], (claims.plan(other), other))))
    splits = (1, 1, 2, 3) if len(plans) < 3 else (1, 1, 2)
    given = [claims.claim(*plan, rng.choice(splits)) for plan in plans]
    given += rng.sample([*claims.votes, *claims.keys, "2", "a", "b"], rng.choice((0, 0, 1, 2, 3, 5)))
    goal = claims.goal(plans)
    given += [numeral for numeral in "012" if rng.random() < 0.75]
    return ", ".join(rng.sample(given, len(given))), goal, rng.choice(("core", "extended"))


def _weakened(rng, given, goal, logic):
    """Up to five decoys in the message and two in the goal. The goal takes over those of what it shares."""
    question, made, left = parse_question(given, goal), {}, 5

    def decoy(formula):
        terms = [term for whole in terms_of(formula) for term in subterms(whole)]
        closed = [term for part in question.given for term in public_terms(part)] or NUMERALS[:2]

        def changed(term):
            if isinstance(term, App) and term.fn not in ("sk", "psk") and rng.random() < 0.6:
                return App(term.fn, tuple(map(changed, term.args)))
            return rng.choice([*closed, *terms]) if rng.random() < 0.4 else term

        atomic = not isinstance(formula, And | Exists | Says)
        if isinstance(formula, Member) and rng.random() < 0.7:
            return Eq(formula.term, rng.choice(closed))
        return map_terms(formula, changed) if atomic else Eq(rng.choice(closed), rng.choice(closed))

    def weaken(formula):
        nonlocal left
        if formula in made and rng.random() < 0.6:
            return made[formula]
        match new := formula:
            case And(one, other):
                new = And(weaken(one), weaken(other))
            case Exists(head, body) | Says(head, body):
                new = type(formula)(head, weaken(body))
        if left and rng.random() < (0.08 if isinstance(formula, And | Exists) else 0.4):
            left -= 1
            new = Or(*rng.sample([new, decoy(formula)], 2))
            made[formula] = Or(new.right, new.left)
        return new

    parts = [weaken(part) if isinstance(part, Formula) else part for part in question.given]
    left = rng.choice((0, 0, 1, 2))
    return show_all(parts), show(weaken(question.goal)) if isinstance(question.goal, Formula) else goal, logic
