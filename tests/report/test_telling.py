"""Single steps are told so that a newcomer does not misread them."""

from dataclasses import replace
from pathlib import Path

import pytest
from support.commands import CASES, case, write

import sayso
from sayso.checker.goals import check_attack
from sayso.report.ordering import told_order
from sayso.report.story import tell_attack

HELIOS = Path(__file__).parents[2] / "examples" / "helios.sayso"


def story_of(path, label):
    report = sayso.verify(path, sessions=4, goal=label)
    return tell_attack(report.model, report.goals[0].attack)


@pytest.fixture
def told(tmp_path):
    return lambda text: story_of(write(tmp_path, "m.sayso", f"protocol m\n{text}"), "g")


def test_a_claim_says_what_it_asks_and_not_that_it_is_so():
    texts = [story_of(case("nspk"), label).beats[-1].text for label in ("agreement", "responder_nonce")]
    assert texts[0].startswith("claims agreement, which asks for an earlier confirmed(")
    assert texts[1] == "claims responder_nonce, which asks for the secrecy of nb#2"


def test_a_claim_that_is_not_judged_says_so(told):
    story = told(
        "private const k\ndishonest agent eve\n"
        "role R(A, B) { recv senc(B, k)  require unique g: done(A)  send senc(A, k) }\n"
        "role S(A) { send senc(eve, k) }\nrole Idle(A) { event done(0) }"
    )
    claims = [beat.text for beat in story.beats if beat.kind == "claim"]
    assert [text.endswith("(not judged, as it talks to dishonest eve)") for text in claims] == [True, False]


@pytest.mark.parametrize(
    ("test", "text"),
    [
        ("deny x = y", "rules out x = y (x is a and y is hash(a))"),
        ("deny b = x", "rules out b = x (x is a)"),
        ("deny hash(y) = x", "rules out hash(y) = x (hash(y) is hash(hash(a)) and x is a)"),
        ("assert hash(x) = y", "checks hash(x) = y (both are hash(a))"),
        ("let h = hash(x)  assert h = y", "checks h = y (both are h#2)"),
        ("assert a = x", "checks a = x"),
    ],
)
def test_a_comparison_is_told_as_written_and_then_with_its_values(told, test, text):
    story = told(
        "const a, b\nprivate const k\nrole S(A) { send senc((a, hash(a)), k) }\n"
        f"role R(A) {{ var x, y  recv senc((x, y), k)  {test}  secret g: b }}"
    )
    assert story.beats[2].text == text


def test_the_equality_that_joins_two_witnesses_is_told_before_it_is_used():
    deeds = story_of(case("two_elections"), "vote").leak.deeds
    rules = [deed.partition("(rule ")[2].partition(")")[0] for deed in deeds]
    assert [rule for rule in rules if rule] == ["trans", "proj", "subst", "int"]
    assert deeds[rules.index("proj")].endswith("?3 = x?1")


@pytest.mark.parametrize(("declared", "name"), [("agent alice", "Alice"), ("agent ALICE, carol", "Carol")])
def test_an_invented_agent_does_not_look_like_a_declared_one(told, declared, name):
    story = told(f"{declared}\nrole R(A) {{ fresh n  send n  secret g: n }}")
    assert story.players[0].actor not in ("run by Alice", f"run by {name}")


def test_a_made_up_value_carries_no_session_number():
    story = story_of(case("foo"), "honest_ballot")
    assert [entry.name for entry in story.legend if "makes up" in entry.meaning] == ["own_value1", "own_value2"]


def test_the_receives_of_a_session_are_told_just_before_it_acts_on_them():
    story = story_of(HELIOS, "vote")
    assert [story.subject(beat).startswith("Election") for beat in story.beats] == [False] * 9 + [True] * 5


@pytest.mark.parametrize("path", [HELIOS, *sorted(CASES.glob("*.sayso"))], ids=lambda path: path.stem)
def test_the_told_order_is_an_attack_too(path):
    report = sayso.verify(path, sessions=3)
    for attack in (goal.attack for goal in report.goals if goal.attack and not goal.attack.trace):
        moves = told_order(report.model, attack.run, attack.goal)
        assert len(moves) == len(attack.run.moves)
        check_attack(report.model, replace(attack, run=replace(attack.run, moves=moves)))


@pytest.mark.parametrize(
    ("message", "deed"),
    [
        ("exists x. hash(x, n) = hash(r, n)", "takes n#1 from step 1, as an assertion shows its public terms"),
        ("n, exists x. hash(x, n) = hash(r, n)", "takes n#1 from step 1"),
        (
            "exists x. hash(x, senc(n, A)) = hash(r, senc(n, A))",
            "opens senc(n#1, Alice), a public term of an assertion in step 1, with Alice to get n#1",
        ),
    ],
)
def test_a_term_that_only_an_assertion_shows_is_put_down_to_it(told, message, deed):
    assert told(f"role R(A) {{ fresh n, r  send {message}  secret g: n }}").leak.deeds == (deed,)


def test_a_send_says_what_has_cancelled_in_it():
    story = story_of(HELIOS.with_name("needham_schroeder_xor.sayso"), "responder_secrecy")
    first, second, _ = (beat.aside for beat in story.beats if beat.kind == "send")
    assert (first, second) == ("", "as Bob cancels in xor(B, na)")


def test_two_sessions_that_disagree_on_an_agent_are_said_to_only_once(told):
    story = told(
        "private const k\nrole S(A, B) { send sign(1, sk(A))  send sign(2, sk(A))  event done(B)  send k }\n"
        "role R(B, A) { recv sign(1, sk(A))  recv sign(2, sk(A))  require g: done(B) }"
    )
    assert ["meant for" in beat.work.deeds[0] for beat in story.beats if beat.kind == "recv"] == [True, False]
