"""Which traces tell two worlds apart, and by what. The checker judges each attack."""

import random
from dataclasses import replace
from itertools import product

import pytest
from support.played import ANN, EVE, OWN, attack_by, forward, hand, play, private

from sayso.checker import check_attack
from sayso.checker.frames import Frame
from sayso.logic.contrast import prove_contrast
from sayso.logic.prove import UnprovableError
from sayso.logic.shrink import shrink
from sayso.model.formulas import Eq, Says
from sayso.model.recipes import Build, Initial, Open, Public, Same, Seen, Shaped, Succeeds, Verifies
from sayso.model.speakers import agent_key
from sayso.model.terms import NONCE, Name, app
from sayso.model.traces import Player, Sent, Trace

ZERO = Name("0")


def sending(message, declarations="", world=0):
    model = private(f"agent a, b\n{declarations}\nrole R(a) {{\nfresh n, m, k\nsend {message}\n}}")
    return attack_by(model, play(model, "R", 0, world=world))


NESTED = "function f/2\nfunction g/1\nfunction h/1\nrule f(g(x), y), h(x) -> y"


@pytest.mark.parametrize("world", [0, 1])
@pytest.mark.parametrize(
    ("message", "declarations", "kind"),
    [
        ("either(0, 1)", "", Same),
        ("n, either(n, m)", "", Same),
        ("n, hash(either(n, m))", "", Same),
        ("senc(n, k), either(k, m)", "", Succeeds),
        ("senc(either(0, 1), k), k", "", Same),
        ("either((n, m), n)", "", Succeeds),
        ("aenc(either(0, 1), pk(b))", "", Same),
        ("sign(n, either(k, m)), pk(k)", "", Verifies),
        ("either(sk(a), n)", "", Same),
        ("either(g(n), m), h(n)", NESTED, Succeeds),
        ("either(sk(a), n)", "function f/2\nrule f(x, y), sk(x) -> y", Same),
        ("either(g(n), m)", "function f/2\nfunction g/1\nrule f(g(x), y) -> y", Succeeds),
        ("either(g(n), m)", "function f/2\nfunction g/1\nrule f(g(x), y), sk(y) -> y", Succeeds),
        ("a says either(0, 1) = either(0, 1)", "", Same),
    ],
)
def test_messages_that_differ_are_told_apart_from_either_world(message, declarations, kind, world):
    attack = sending(message, declarations, world)
    assert [type(test) for test in attack.tests] == [kind]
    assert [rival.test for rival in attack.rivals] == list(attack.tests)


@pytest.mark.parametrize(
    ("message", "declarations"),
    [
        ("either(n, m)", ""),
        ("senc(either(0, 1), k)", ""),
        ("either(senc(n, k), hash(n))", ""),
        ("aenc((n, 0), pk(either(a, b)))", ""),
        ("sign(n, either(k, m))", ""),
        ("either(g(n), m), h(k)", NESTED),
        ("either(a, pk(a)) says n = n", ""),
    ],
)
def test_messages_that_look_alike_are_no_attack(message, declarations):
    assert sending(message, declarations) is None


def test_what_the_intruder_starts_with_can_be_an_attack_with_no_session():
    model = private("private const s, t\nintruder knows s, hash(either(s, t))\nrole R(A) { send 0 }")
    attack = attack_by(model, Trace(0, (), ()))
    assert attack.tests == (Same(Initial(5), Build("hash", (Initial(4),))),)
    assert attack.rivals[0].messages == ()


def test_a_message_of_another_shape_is_told_by_that():
    model = private("role R(A) {\nfresh n\nif either(0, 1) = 0 { send n } else { send n = n }\n}")
    assert attack_by(model, play(model, "R", 0)).tests == (Shaped(0),)


def test_a_session_that_cannot_answer_needs_no_test_and_later_moves_are_cut():
    model = private("role R(A) {\nrecv either(0, 1)\nsend 2\nsend 3\n}")
    attack = attack_by(model, play(model, "R", hand(0, ZERO), 0, 0))
    assert (len(attack.trace.moves), attack.tests, [rival.test for rival in attack.rivals]) == (2, (), [None])


def test_a_message_that_does_not_match_is_still_a_move():
    model = private("role R(A) {\nrecv either(0, 1)\n}")
    assert attack_by(model, play(model, "R", hand(0, ZERO))) is None
    model = private("role R(A) {\nassert either(0, 1) = 0\nrecv 0\n}")
    attack = attack_by(model, play(model, "R", hand(0, OWN)))
    assert attack.trace.moves[0].refused
    assert len(attack.run.moves) == 1


def test_a_sorted_variable_is_a_test():
    text = "role S(A) {\nfresh n: nonce\nsend either(n, hash(n))\n}\nrole R(A) {\nvar x%s\nrecv x\nsend 0\n}"
    for sort, broken in [(f": {NONCE}", True), ("", False)]:
        model = private(text % sort)
        assert bool(attack_by(model, play(model, "SR", 0, forward(1, 0), 1))) == broken


def test_a_test_that_binds_takes_its_else_when_nothing_fits():
    model = private(
        "private const k, l\nrole S(A) {\nknows k, l\nsend senc(0, either(k, l))\n}\n"
        "role R(A) {\nknows k\nvar c, x\nrecv c\nif c = senc(x, k) { send x } else { send 1 }\n}"
    )
    attack = attack_by(model, play(model, "SR", 0, forward(1, 0), 1))
    assert (attack.trace.moves[2].message, attack.rivals[0].messages[2]) == ((ZERO,), (Name("1"),))
    assert attack_by(model, play(model, "SR", 0, hand(1, OWN), 1)) is None


VOTERS = """
agent a, b
predicate ready/1
role A(a) {{\ninsert ready(a)\nfresh n\n{0}\n{1} either(0, 1)\n}}
role B(b) {{\ninsert ready(b)\nfresh n\n{0}\n{1} either(1, 0)\n}}
"""


def test_an_anonymous_send_may_be_any_sessions():
    model = private(VOTERS.format("", "anonymous send"))
    assert attack_by(model, play(model, "AB", None, None)) is None
    assert attack_by(model, play(model, "A", None))
    model = private(VOTERS.format("", "send"))
    assert attack_by(model, play(model, "AB", 0))


def test_a_rival_may_need_unseen_steps_of_sessions_that_make_no_move():
    model = private(VOTERS.format("assert ready(a) and ready(b)", "anonymous send"))
    assert attack_by(model, play(model, "AB", None)) is None


def test_a_lookup_is_tried_at_every_moment():
    """The right world's reader must look before the writer's first send, long before its own."""
    model = private(
        "predicate p/1\nfact p(either(0, 1))\n"
        "role W(A) {\ndelete p(0)\ndelete p(1)\ninsert p(either(1, 0))\nsend 2\n}\n"
        "role R(A) {\nvar x\nassert p(x)\nsend x\n}"
    )
    trace = play(model, "WR", 0, 1)
    assert trace.moves[1].message == (Name("1"),)
    assert attack_by(model, trace) is None


def test_each_choice_of_the_other_world_is_a_rival():
    text = "role R(A) {\nvar x\nchoose x in [%s]\nif either(0, 1) = 0 { send 0 } else { send x }\n}"
    model = private(text % "1, 2, 3")
    attack = attack_by(model, play(model, "R", 0))
    assert (len(attack.rivals), attack.tests) == (3, (Same(Seen(0, 0, 0), Public(ZERO)),))
    model = private(text % "1, 2, 0")
    assert attack_by(model, play(model, "R", 0)) is None


def test_rivals_that_get_furthest_come_first():
    model = private("role R(A) {\nvar x\nchoose x in [0, 1]\nsend x\nsend either(2, 3)\n}")
    assert [len(rival.messages) for rival in attack_by(model, play(model, "R", 0, 0)).rivals] == [2, 1]


@pytest.mark.parametrize("speaker", [EVE, agent_key(EVE)])
def test_either_spelling_of_a_speaker_is_taken(speaker):
    model = private("role R(A) {\nvar B: agent\nrecv B says 0 = 0\nsend either(B, A)\n}")
    attack = attack_by(model, play(model, "R", hand(0, Says(speaker, Eq(ZERO, ZERO))), 0))
    assert (attack.trace.moves[1].message, attack.rivals[0].messages[1]) == ((EVE,), (ANN,))


def test_an_assertion_that_the_intruder_cannot_derive_makes_no_attack():
    model = private("role R(A) {\nrecv A says 0 = 0\nsend either(0, 1)\n}")
    with pytest.raises(UnprovableError, match="derive"):
        prove_contrast(model, play(model, "R", hand(0, Says(ANN, Eq(ZERO, ZERO))), 0), "core")


def test_an_assertion_that_a_role_proves_to_itself_passes():
    model = private("role R(A) {\nfresh n\nassert (exists x. hash(x) = hash(n)) or n = 0\nsend either(0, 1)\n}")
    assert attack_by(model, play(model, "R", 0))


def test_shrinking_drops_the_moves_that_an_attack_does_not_need():
    model = private(
        "role N(A) {\nsend 2\nsend 3\n}\nrole K(A) {\nfresh k\nsend k\n}\n"
        "role R(A) {\nvar k\nrecv k\nsend senc(either(0, 1), k)\n}"
    )
    attack = attack_by(model, play(model, "NKR", 0, 1, 0, forward(2, 1), 2))
    small = shrink(model, attack)
    check_attack(model, small)
    assert [move.session for move in small.trace.moves] == [1, 2, 2]


def _random_term(rng, depth):
    if not depth or rng.random() < 0.25:
        return rng.choice([Name(text, None, "private") for text in "nmk"] + [ZERO])
    fn, arity = rng.choice([("senc", 2), ("aenc", 2), ("sign", 2), (",", 2), ("f", 2), ("pk", 1), ("g", 1), ("h", 1)])
    return app(fn, *(_random_term(rng, depth - 1) for _ in range(arity)))


def _differ_by_brute_force(frames):
    """By any recipe with one rule on top of one function, and by a function on top of what those give."""
    theory = frames[0].world.theory
    found = {}

    def add(recipes):
        for recipe in recipes:
            if any(values := tuple(frame.value(recipe) for frame in frames)):
                found.setdefault(values, recipe)

    def build():
        known, public = list(found.values()), [fn for fn in theory.functions.values() if not fn.private]
        add(Build(fn.name, args) for fn in public for args in product(known, repeat=fn.arity))

    add([*frames[0].terms, Public(ZERO)])
    atoms = list(found.values())
    build()
    for index, rule in enumerate(theory.rules):
        majors = [recipe for pair, recipe in found.items() if any(getattr(t, "fn", "") == rule.major.fn for t in pair)]
        add(Open(index, major, keys) for major in majors for keys in product(atoms, repeat=len(rule.keys)))
    return any(None in pair for pair in found) or any(len(set(side)) < len(found) for side in zip(*found, strict=True))


def test_no_small_recipe_tells_apart_what_the_chosen_tests_do_not():
    model, rng, alike = private(f"private const n, m, k\n{NESTED}\nrole R(A) {{ send 0 }}"), random.Random(1), 0

    def world(message):
        role = model.roles[0]
        return replace(model, roles=(replace(role, steps=(replace(role.steps[0], message=message),)),), privacy=None)

    for _ in range(60):
        left = tuple(_random_term(rng, 2) for _ in range(3))
        right = (*left[:2], _random_term(rng, 2))
        both = replace(world(left), privacy=replace(model.privacy, right=world(right)))
        if attack_by(both, Trace(0, (Player("R", (ANN,)),), (Sent(0, left),))) is None:
            alike += 1
            assert not _differ_by_brute_force([Frame(model, (left,)), Frame(model, (right,))]), (left, right)
    assert 6 < alike < 54
