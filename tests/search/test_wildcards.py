import pytest
from support.differential import Tally, compare_protocol, read_model, smallest, smallest_by_reference
from support.random_wildcards import random_wildcards

import sayso
from sayso.checker import Rejection, check_attack
from sayso.model.diagnostics import ModelError
from sayso.model.runs import Attack, Move, Run, Session
from sayso.model.terms import Name, Var
from sayso.report.story import tell_attack

HEAD = "protocol w agent a private const s predicate p/2 "
SIGNER = "role P(a) { fresh n %s send sign(0, sk(a)) } role Q(a) { recv sign(0, sk(a)) %s }"
TWO_FACTS = "fact p(0, 0), p(0, 1) role R(a) { deny p(0, _) unreachable g } "
SMALLEST_ATTACKS = {
    "any value meets a require": (None, SIGNER % ("event e(0, n)", "require g: e(0, _)")),
    "the other arguments still count": (2, SIGNER % ("event e(1, n)", "require g: e(0, _)")),
    "each wildcard is its own": (None, SIGNER % ("event e(0, n)", "require g: e(_, _)")),
    "a wildcard may lie deep": (None, SIGNER % ("event e(hash(0, sk(a)))", "require g: e(hash(0, sk(_)))")),
    "the shape around it counts": (1, "role R(a) { var x recv x event e(x) require g: e(hash(_)) }"),
    "one event serves one unique claim": (3, SIGNER % ("event e(0, n)", "require unique g: e(0, _)")),
    "different events add up": (None, SIGNER % ("event e(n) event e(1)", "require unique g: e(_)")),
    "an empty table has no match": (None, "role R(a) { assert p(_, _) unreachable g }"),
    "a lookup may shape an input": (1, "role R(a) { var x recv x insert p(x, 0) assert p(hash(_), _) unreachable g }"),
    "an input may avoid a deny": (1, "role R(a) { var x recv x insert p(x, 0) deny p(hash(_), _) unreachable g }"),
    "one row left stops a deny": (None, TWO_FACTS + "role D(a) { delete p(0, 0) }"),
    "each row needs its delete": (3, TWO_FACTS + "role D(a) { var x recv x delete p(0, x) }"),
    "a delete before the insert is no help": (
        None,
        "role R(a) { delete p(0, 1) insert p(0, 1) deny p(0, _) unreachable g }",
    ),
    "an insert may wait": (2, "role W(a) { insert p(0, 1) send s } role R(a) { deny p(_, _) recv s unreachable g }"),
    "an earlier insert stops a deny": (
        None,
        "role W(a) { insert p(0, 1) send s } role R(a) { recv s deny p(_, _) unreachable g }",
    ),
    "every member may match": (
        None,
        "fact p(0, 0), p(1, 0) role R(a) { choose v in [0, 1] deny p(v, _) unreachable g }",
    ),
    "one member may not match": (1, "fact p(0, 0) role R(a) { choose v in [0, 1] deny p(v, _) unreachable g }"),
    "every member may have its event": (
        None,
        "role R(a) { choose v in [0, 1] event e(0, 0) event e(1, 0) require g: e(v, _) }",
    ),
    "an if takes one branch": (None, "fact p(0, 1) role R(a) { if p(0, _) { } else { unreachable g } }"),
    "a lookup shows an exists": (
        1,
        "fact p(0, s) role R(a) { assert p(0, _) send exists x. p(0, x) secret g: exists x. p(0, x) }",
    ),
    "a lookup hides the value": (None, "fact p(0, s) role R(a) { assert p(0, _) send exists x. p(0, x) secret g: s }"),
}


@pytest.mark.parametrize("case", SMALLEST_ATTACKS)
def test_both_engines_find_the_smallest_attack(case):
    size, text = SMALLEST_ATTACKS[case]
    model = read_model(HEAD + text)
    assert smallest(model, "g") == size
    assert smallest_by_reference(model, "g", ticks=100_000) == (size, size or 3)


def test_the_engines_agree_on_random_models():
    tally = Tally()
    for seed in range(60):
        compare_protocol(random_wildcards(seed), tally)
    assert (tally.disagreements, tally.gaps, tally.counts["refused"]) == ([], [], 0)
    assert 10 < tally.counts["attacks"] < 50


@pytest.mark.parametrize(
    "steps", ["deny p(0, _) unreachable g", "assert p(1, _) unreachable g", "event e(0, 1) require g: e(_, 1)"]
)
def test_the_checker_rejects_a_run_that_ignores_a_match(steps):
    model = read_model(HEAD + f"fact p(0, 1) role R(A) {{ {steps} }}")
    run = Run((Session(0, {Var("A", "agent"): Name("a", "agent")}),), (Move(0, 0), Move(0, 1)), 0)
    with pytest.raises(Rejection, match="_"):
        check_attack(model, Attack("g", "core", run))


@pytest.mark.parametrize(
    "steps",
    [
        "assert p(_, _) send exists x. p(x, x)",
        "assert p(0, _) assert p(1, _) send exists x. p(0, x) and p(1, x)",
        "var x recv hash(x) deny p(x, _)",
        "var x assert p(psk(_, x), 0) send x",
    ],
)
def test_a_wildcard_gives_a_role_nothing_that_it_could_not_know(steps):
    with pytest.raises(ModelError, match=r"role R cannot|dishonest agent's key"):
        read_model(HEAD + f"role R(a) {{ {steps} }}")


def test_the_story_counts_matching_events(tmp_path):
    path = tmp_path / "w.sayso"
    path.write_text(HEAD + SIGNER % ("event e(0, n) deny p(_, n)", "require unique g: e(0, _)"))
    (goal,) = sayso.verify(path, sessions=3).goals
    story = tell_attack(read_model(path.read_text()), goal.attack)
    assert "their own e(0, _)" in story.ending and "only once" in story.ending
    assert any(beat.text.startswith("rules out p(_, n#") for beat in story.beats)
