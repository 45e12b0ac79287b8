"""Random `derive` questions, as text."""

import random

from support.random_assertions import NUMERALS, Assertions, weighted

from sayso.model.formulas import And, Eq, Exists, Says, map_terms
from sayso.model.show import show, show_all
from sayso.model.terms import PAIR, Name, app, substitute, subterms

_NAMES = tuple(map(Name, ("m", "k", "j", "a")))


def random_question(seed):
    """The message given, the goal and the logic."""
    rng = random.Random(seed)
    leaves = [*rng.sample(_NAMES, rng.randint(2, 3)), *rng.sample(NUMERALS, rng.randint(1, 2))]
    subjects = []
    for _ in range(rng.randint(1, 4)):
        subjects.append(_compound(rng, leaves * 3 + subjects * 2, leaves[-1]))
    speakers = [rng.choice(leaves), app("pk", rng.choice(leaves)), rng.choice(subjects)][: rng.choice((2, 2, 3))]
    maker = Assertions(
        rng,
        usual=rng.choice((0, 0.5, 0.9)),
        says=rng.choice((0, 0, 0.2, 0.5)),
        predicates=rng.choice((0, 0, 0.15, 0.4)),
    )
    facts = [maker.assertion(subjects, speakers) for _ in range(rng.randint(1, 4))]
    extras = [*leaves, *NUMERALS, *subjects, *speakers, app("sk", speakers[0]), app("sk", speakers[-1])]
    given = [*facts, *rng.sample(extras, rng.choice((0, 0, 1, 2, 3, 5)))]
    rng.shuffle(given)
    match weighted(rng, {"term": 1, "new": 12, "reworded": 6}):
        case "term":
            goal = _compound(rng, leaves + subjects) if rng.random() < 0.5 else rng.choice(leaves)
        case "new":
            goal = maker.assertion([*subjects * 3, _compound(rng, leaves + subjects)], speakers, facts)
        case "reworded":
            goal = maker.hide(_reword(rng, rng.choice(facts)), rng.choice((0, 1, 1, 2)))
    if rng.random() < 0.1:
        goal = _mistake(rng, goal, leaves)
    if rng.random() < 0.03:
        given[0] = _mistake(rng, given[0], leaves)
    return show_all(given), show(goal), rng.choice(("core", "extended"))


def _compound(rng, parts, favourite=None):
    one, other = favourite if favourite and rng.random() < 0.5 else rng.choice(parts), rng.choice(parts)
    match weighted(rng, {"senc": 8, "hash": 2, "salted": 2, PAIR: 2, "aenc": 1.5, "sign": 1, "pk": 1, "psk": 0.4}):
        case "hash" | "pk" as fn:
            return app(fn, one)
        case "salted":
            return app("hash", app(PAIR, one, other))
        case "aenc":
            return app("aenc", one, app("pk", other))
        case fn:
            return app(fn, one, other)


def _reword(rng, formula):
    """Turn equalities round, and drop or swap conjuncts and signatures."""
    match formula:
        case Eq(left, right) if rng.random() < 0.2:
            return Eq(right, left)
        case And(left, right):
            left, right = _reword(rng, left), _reword(rng, right)
            return rng.choice((left, right, And(right, left), *[And(left, right)] * 5))
        case Exists(var, body):
            return Exists(var, _reword(rng, body))
        case Says(speaker, body):
            return rng.choice((body, formula, formula, Says(speaker, _reword(rng, body))))
    return formula


def _mistake(rng, part, leaves):
    """Swap one name for another here and there, which mostly makes the part false."""
    if not isinstance(part, Eq | And | Exists | Says):
        return part

    def change(term):
        return substitute(term, {rng.choice(list(subterms(term))): rng.choice(leaves)}) if rng.random() < 0.4 else term

    return map_terms(part, change)
