"""Attacks on privacy, each valid or damaged in exactly one way, in memory and as files."""

import json
from dataclasses import replace

import pytest
from support.played import ANN, EVE, OWN, attack_by, forward, hand, play, private

from sayso.checker import Rejection, check_attack
from sayso.checker.privacy import with_rivals
from sayso.logic.prove import prove_attack
from sayso.logic.shrink import shrink
from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Eq, Says
from sayso.model.recipes import Build, Initial, Open, Public, Same, Seen, Shaped, Succeeds, Verifies
from sayso.model.runs import Move, Run, Session
from sayso.model.speakers import agent_key
from sayso.model.terms import Name, app
from sayso.model.traces import Handed, Player, Sent
from sayso.storage import dump_attack, load_attack, save_attack
from sayso.storage.traces import MAX_RECIPE_DEPTH

ZERO, K = Name("0"), Name("k", None, "private")
ORACLE = """
private const k
role S(A) {\nknows k\nfresh n\nsend senc((n, either(0, %s)), k)\n}
role R(A) {\nknows k\nvar n, v\nrecv senc((n, v), k)\nsend v\n}
"""
MODEL = private(ORACLE % 1)
VOTE = Seen(2, 0, 0)


@pytest.fixture(scope="module")
def attack():
    return attack_by(MODEL, play(MODEL, "SR", 0, forward(1, 0), 1))


def with_moves(attack, *moves):
    return replace(attack, trace=replace(attack.trace, moves=moves))


def with_move(attack, index, **changes):
    moves = attack.trace.moves
    return with_moves(attack, *moves[:index], replace(moves[index], **changes), *moves[index + 1 :])


def rejected(attack, reason, model=MODEL):
    with pytest.raises(Rejection, match=reason):
        check_attack(model, attack)


def test_an_attack_gives_its_recipes_and_its_test(attack):
    assert attack.trace.moves[1].recipes == ((Seen(0, 0, 0),),)
    assert attack.tests == (Same(VOTE, Public(ZERO)),)
    assert [(rival.passes, rival.run.world) for rival in attack.rivals] == [(False, 1)]


def test_it_is_no_attack_where_the_worlds_are_the_same(attack):
    rejected(attack, "no test tells apart", private(ORACLE % 0))


@pytest.mark.parametrize(
    ("tests", "reason"),
    [
        ([], "no test tells apart"),
        ([Succeeds(VOTE), Shaped(2), Verifies(VOTE, VOTE), Same(VOTE, Public(OWN))], "no test tells apart"),
        ([Succeeds(Open(2, Seen(0, 0, 0), (Public(K),)))], "`k` is not public"),
        ([Same(VOTE, Public(app("sk", ANN)))], "is not public"),
        ([Same(VOTE, Public(app("psk", EVE, K)))], "is not public"),
        ([Same(VOTE, Public(replace(K, origin="public")))], "no name `k` of that kind"),
        ([Same(VOTE, Build("sk", (Public(ANN),)))], "no public function sk/1"),
        ([Same(VOTE, Build("hash", ()))], "no public function hash/0"),
        ([Succeeds(Initial(0))], "starts with no such term"),
        ([Succeeds(Initial(-1))], "starts with no such term"),
        ([Succeeds(Open(-1, VOTE, ()))], "no such rule"),
        ([Succeeds(Seen(1, 0, 0))], "move 2 is no send"),
        ([Succeeds(Seen(2, 1, 0))], "shows no such term"),
        ([Shaped(3)], "move 4 is no send"),
    ],
)
def test_tests_must_be_the_intruders_to_make_and_must_tell_every_rival(attack, tests, reason):
    rejected(replace(attack, tests=tuple(tests)), reason)


def test_a_test_may_pass_in_the_rival_alone(attack):
    check_attack(MODEL, replace(attack, tests=(Same(VOTE, Public(Name("1"))),)))


@pytest.mark.parametrize(
    ("index", "changes", "reason"),
    [
        (1, {"recipes": ()}, "one recipe for each"),
        (1, {"recipes": ((Public(ZERO),),)}, "do not give its message"),
        (1, {"recipes": ((Open(0, Seen(0, 0, 0), ()),),)}, "do not give its message"),
        (1, {"recipes": ((Open(0, Build(",", (Seen(0, 0, 0), VOTE)), ()),),)}, "uses move 3, which comes later"),
        (1, {"session": 0}, "the run makes another"),
        (1, {"refused": True}, "does not end at a receive"),
        (1, {"refused": True, "session": 7}, "no such session"),
        (0, {"session": None}, "the run makes another"),
        (2, {"message": (Name("1"),)}, "another message"),
        (2, {"message": (Eq(ZERO, ZERO),)}, "another message"),
    ],
)
def test_a_damaged_move_is_rejected(attack, index, changes, reason):
    rejected(with_move(attack, index, **changes), reason)


def test_the_trace_must_be_that_of_the_run(attack):
    trace = attack.trace
    rejected(replace(attack, trace=None), "there is no trace")
    rejected(replace(attack, trace=replace(trace, world=1)), "different worlds")
    rejected(replace(attack, trace=replace(trace, world=1), run=replace(attack.run, world=1)), "the proof is of|rule")
    rejected(replace(attack, run=replace(attack.run, world=2)), "no such world")
    rejected(replace(attack, trace=replace(trace, cast=trace.cast[:1])), "cast")
    rejected(replace(attack, trace=replace(trace, cast=(trace.cast[0], Player("R", (EVE,))))), "cast")
    rejected(with_moves(attack, *trace.moves[:2]), "that the trace lacks")
    rejected(with_moves(attack, *trace.moves, Sent(0, (ZERO,))), "does not make it")
    rejected(replace(attack, run=replace(attack.run, judged=0)), "judged for no session")


def test_a_session_of_the_cast_that_stays_idle_can_hide_the_attack():
    model = private("role A(X) { anonymous send either(0, 1) }\nrole B(X) { anonymous send either(1, 0) }")
    attack = attack_by(model, play(model, "A", None))
    idle = Session(1, {model.roles[1].params[0]: ANN})
    run = replace(attack.run, sessions=(*attack.run.sessions, idle))
    trace = replace(attack.trace, cast=(*attack.trace.cast, Player("B", (ANN,))))
    rejected(replace(attack, run=run, trace=trace), "no test tells apart", model)


def test_a_refused_message_must_not_match_and_stops_the_session():
    model = private("role R(A) {\nassert either(0, 1) = 0\nrecv 0\n}")
    attack = attack_by(model, play(model, "R", hand(0, OWN)))
    rejected(with_move(attack, 0, message=(ZERO,), recipes=((Public(ZERO),),)), "but it matches", model)
    rejected(with_move(attack, 0, message=(Eq(OWN, OWN),)), "only terms", model)
    rejected(with_moves(attack, *attack.trace.moves * 2), "no run of its own world makes move 2", model)


def test_a_run_cannot_read_a_speaker_otherwise_than_its_rivals_must():
    model = private("role R(A) {\nvar s\nrecv s says 0 = 0\nsend s, either(0, 0)\n}")
    broken = private("role R(A) {\nvar s\nrecv s says 0 = 0\nsend s, either(0, 1)\n}")
    attack = attack_by(broken, play(broken, "R", hand(0, Says(agent_key(EVE), Eq(ZERO, ZERO))), 0))
    handed = Handed(0, (Says(EVE, Eq(ZERO, ZERO)),), recipes=((Public(EVE), Public(ZERO), Public(ZERO)),))
    forged = replace(with_moves(attack, handed, attack.trace.moves[1]), tests=(Same(Seen(1, 0, 0), Public(EVE)),))
    rejected(forged, "no run of its own world makes move 2", model)


def read(document, folder, model=MODEL):
    (folder / "attack.json").write_text(json.dumps(document))
    return load_attack(model, folder / "attack.json")


@pytest.mark.parametrize("world", [0, 1])
@pytest.mark.parametrize(
    ("text", "roles", "script"),
    [
        (ORACLE % 1, "SR", [0, forward(1, 0), 1]),
        ("role R(A) {\nfresh k\nanonymous send senc(hash(either(0, 1)), k), k\n}", "R", [None]),
        ("role R(A) {\nfresh k, l\nsend sign(0, either(k, l)), pk(k)\n}", "R", [0]),
        ("role R(A) {\nfresh k, l\nsend senc(l, k), either(k, hash(k))\n}", "R", [0]),
        ("role R(A) {\nif either(0, 1) = 0 { send 0 } else { send 0 = 0 }\n}", "R", [0]),
        ("private const s\nintruder knows either(s, 0)\nrole R(A) { send 0 }", "", []),
        ("role R(A) { recv 0 }\nrole S(A) { send either(0, 1) }", "RS", [hand(0, OWN, OWN), 1]),
    ],
)
def test_a_saved_attack_comes_back_whole_with_its_rivals(text, roles, script, world, tmp_path):
    model = private(text)
    attack = attack_by(model, play(model, roles, *script, world=world))
    save_attack(model, attack, tmp_path / "saved.json")
    loaded = with_rivals(model, load_attack(model, tmp_path / "saved.json"))
    assert (loaded.trace, loaded.tests, loaded.rivals) == (attack.trace, attack.tests, attack.rivals)
    assert dump_attack(model, loaded) == dump_attack(model, attack)
    assert dump_attack(model, attack)["format"] == 2
    check_attack(model, shrink(model, loaded))


def _places(value, path=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in inner:
        yield (*path, key)
        yield from _places(item, (*path, key))


def test_no_damage_to_a_file_crashes_or_makes_an_attack_on_a_private_model(attack, tmp_path):
    safe, text = private(ORACLE % 0), json.dumps(dump_attack(MODEL, attack))
    places = [place for place in _places(json.loads(text)) if place[0] in ("trace", "tests", "recipes", "run")]
    for *above, last in places:
        for junk in (None, 0, 1, 99, "refused", []):
            inner = document = json.loads(text)
            for key in above:
                inner = inner[key]
            inner[last] = junk
            with pytest.raises((ModelError, Rejection)):
                check_attack(safe, read(document, tmp_path, safe))


@pytest.mark.parametrize(("width", "rows", "limit"), [(1, MAX_RECIPE_DEPTH, "levels deep"), (2, 30, "symbols")])
def test_a_recipe_over_a_limit_is_refused(attack, width, rows, limit, tmp_path):
    document = dump_attack(MODEL, attack)
    for _ in range(rows):
        document["recipes"].append({"kind": "build", "name": "f", "args": [len(document["recipes"]) - 1] * width})
    with pytest.raises(ModelError, match=rf"recipes\[\d+\].*{limit}"):
        read(document, tmp_path)


def test_an_attack_on_another_goal_is_judged_and_saved_in_its_own_world(attack, tmp_path):
    model = private("role R(A) {\nfresh n\nsend either(hash(n), n)\nsecret leak: n\n}")
    (role,) = model.roles
    values = {role.params[0]: ANN, role.fresh[0]: Name("n", role.fresh[0].sort, "fresh", 1)}
    leak = prove_attack(model, "leak", Run((Session(0, values),), (Move(0, 0), Move(0, 1)), 0, world=1), "core")
    document = dump_attack(model, shrink(model, leak))
    assert (document["format"], document["run"]["world"]) == (2, 1)
    check_attack(model, read(document, tmp_path, model))
    rejected(replace(leak, run=replace(leak.run, world=0)), "goal leak", model)
    rejected(replace(leak, trace=attack.trace), "only a privacy goal", model)
    with pytest.raises(ModelError, match="no `privacy` goal"):
        read(document, tmp_path, replace(model, privacy=None))
