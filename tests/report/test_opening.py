"""The sentence that opens an attack, and the step that it marks."""

import json
from pathlib import Path

import pytest
from support.commands import case, sayso, write

from sayso import verify
from sayso.report.page import render_page
from sayso.report.story import tell_attack, tell_run

EXAMPLES = Path(__file__).parents[2] / "examples"


def story_of(path, label):
    report = verify(path, sessions=4, goal=label)
    return tell_attack(report.model, report.goals[0].attack)


def decisive(story):
    return [beat for beat in story.beats if beat.decisive]


def test_a_forgery_is_decisive_and_the_honest_deliveries_before_it_are_not():
    story = story_of(EXAMPLES / "helios.sayso", "vote")
    (beat,) = decisive(story)
    assert "sk(mallory)" in beat.text
    assert story.opening.startswith(f"The attack turns on step {beat.number}, where the intruder hands Election#2 ")
    assert story.opening.endswith("made from what Voter#1 sent in step 4.")


def test_deceiving_a_session_counts_for_more_than_talking_as_a_dishonest_agent():
    assert [beat.number for beat in decisive(story_of(case("foo"), "honest_ballot"))] == [4]


def test_a_listener_is_pointed_at_the_sends_that_give_the_secret_away():
    story = story_of(case("two_elections"), "vote")
    assert story.opening == "The intruder only listens: what is sent in steps 1 and 2 gives the secret away."
    assert [beat.number for beat in decisive(story)] == [1, 2]


@pytest.mark.parametrize(
    ("roles", "twist"),
    [
        (
            "role R(A) { fresh n  send senc(n, k)  recv senc(n, k)  require g: done(A) }",
            "so that it gets its own message back",
        ),
        (
            "role S(a) { event done(a)  send senc(a, k) } role R(B) { recv senc(a, k)  require unique g: done(a) }",
            "a replay of what R#",
        ),
        (
            "role S(A, B) { event done(B)  send sign(a, sk(A)) }\n"
            "role R(B, A) { recv sign(a, sk(A))  require g: done(B) }",
            "which was meant for ",
        ),
        (
            "role C(a) { fresh n  send senc(n, k)  recv hash(k)  require g: done(n) }\n"
            "role S(B) { var x: nonce  recv senc(x, k)  event done(x)  send hash(k) }",
            "which was meant for C#",
        ),
    ],
)
def test_a_forwarded_message_says_how_it_goes_astray(tmp_path, roles, twist):
    text = f"protocol m\nagent a\nprivate const k\n{roles}\nrole Idle(A) {{ event done(0) }}"
    story = story_of(write(tmp_path, "m.sayso", text), "g")
    (beat,) = decisive(story)
    assert beat.work.forwards
    assert twist in beat.work.deeds[0]
    assert twist in story.opening


def test_a_loss_is_decisive(tmp_path):
    text = "protocol m\nrole R(A, B) { fresh n  send aenc(n, pk(B))  secret s: n despite sk(B) }"
    story = story_of(write(tmp_path, "m.sayso", text), "s")
    assert [beat.kind for beat in decisive(story)] == ["loss"]
    assert "where the intruder gets sk(Bob)" in story.opening


def test_a_privacy_attack_marks_the_same_step_in_its_rows():
    story = story_of(EXAMPLES / "privacy" / "passport.sayso", "untraceable")
    assert [row.beat.number for row in story.rows if row.beat and row.beat.decisive] == [2]
    assert story.opening.startswith("The attack turns on step 2,")


def test_a_run_that_is_no_attack_has_no_opening():
    report = verify(EXAMPLES / "two_elections.sayso")
    goal = next(goal for goal in report.goals if goal.reached_by and not goal.attack)
    story = tell_run(report.model, goal.label, goal.reached_by)
    assert (story.opening, decisive(story)) == ("", [])


def test_the_text_the_json_and_the_page_all_mark_the_step():
    arguments = ("verify", case("nspk"), "--goal", "responder_nonce")
    attack = json.loads(sayso(*arguments, "--json").out)["goals"][0]["attack"]
    text = sayso(*arguments).out
    page = render_page([verify(case("nspk"), goal="responder_nonce")])
    assert attack["decisive"] == [2]
    assert [line[:7] for line in text.splitlines() if line.startswith("  >")] == ["  > 2. "]
    assert page.count('<li class="decisive">') == 1
    assert attack["opening"] in text
    assert attack["opening"] in page


def test_a_caveat_does_not_send_the_reader_elsewhere_for_the_attack_below_it():
    text = sayso("verify", case("two_elections_signed")).out
    assert "The attack in the extended logic:" in text
    assert "see the attack" not in text
