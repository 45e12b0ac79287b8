"""Stories of privacy attacks, and of what came into the language with them."""

import io
import re

import pytest
from support.commands import sayso as command
from support.commands import write
from support.pages import page_of

import sayso
from sayso.report.console import Console
from sayso.report.story import tell_attack
from sayso.report.terminal import write_story

HEAD = "protocol p  agent alice, bob  private const k, k2  privacy goal\n"
VOTE = "role R(alice) { send aenc(either(0, 1), pk(bob)) }"
DOOR = "role R(alice) { recv either(0, 1)  send 2 }"


def path_of(folder, text):
    return write(folder, "p.sayso", text if text.startswith("protocol") else HEAD + text)


def story_of(folder, text, goal="goal"):
    report = sayso.verify(path_of(folder, text), sessions=2, goal=goal)
    return tell_attack(report.model, report.goals[0].attack)


def columns(story):
    """The texts of the attack's own world, and those of the other."""
    left, right = ([text for row in story.rows if (text := getattr(row, side))] for side in ("left", "right"))
    return (left, right) if story.world == "left" else (right, left)


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        (VOTE, r"only listens, and sees that .*aenc\(\d, pk\(bob\)\)"),
        (DOOR, r"hands \d to R#1 in step 1, and sees that R#1 sends a message in step 2"),
        (DOOR.replace("send", "anonymous send"), "sees that an anonymous message comes in step 2"),
        ("role R(alice) { fresh n  send senc(n, either(0, k)) }", r"sdec\(@1, 0\) (succeeds|fails)"),
        ("role R(alice) { fresh n  knows sk(bob)  send sign(n, sk(either(alice, bob))) }", r"pk\(\w+\) .*verif"),
        ("role R(alice) { if either(0, 1) = 0 { send 0 } else { send 0, 0 } }", r"step 1 has \d part"),
        ("role R(alice) { if either(0, 1) = 0 { send 0 } else { send 0 = 0 } }", "is a term|has the form `_ = _`"),
        ("intruder knows k, either(k, k2)  role R(alice) { send 0 }", r"needs no session, .*@0\.1"),
    ],
)
def test_one_sentence_says_what_the_intruder_does_and_what_differs(tmp_path, text, sentence):
    story = story_of(tmp_path, text)
    assert re.search(sentence, story.ending)
    assert re.fullmatch(
        rf"The intruder .*, which can happen in the {story.world} world but not in the \w+\.", story.ending
    )
    own, other = columns(story)
    assert own[-1] in story.ending
    assert own[-1] != other[-1]


@pytest.mark.parametrize("votes", ["01", "10"])
def test_each_column_shows_its_own_world_even_behind_a_let(tmp_path, votes):
    story = story_of(tmp_path, f"role R(alice) {{ let b = hash(either({votes[0]}, {votes[1]}))  send b }}")
    move, test = story.rows
    assert (move.left, move.right) == tuple(f"R#1 sends hash({vote})" for vote in votes)
    (guess,) = re.findall(r"hash\((\d)\)", test.left)
    assert ("does not equal" in test.left) == (guess != votes[0])


def test_a_refused_message_shows_why_the_other_world_is_silent(tmp_path):
    own, other = columns(story_of(tmp_path, DOOR))
    assert re.fullmatch(r"R#1 receives (\d) R#1 refuses \1, and stops", f"{own[0]} {other[0]}")
    assert other[1:] == ["R#1 cannot send in step 2"]


def test_unseen_steps_stand_in_their_world_without_a_number(tmp_path):
    story = story_of(tmp_path, "predicate p/1  fact p(either(0, 1))  role R(alice) { var v  assert p(v)  send v }")
    assert story.rows[0] == ("unseen", "R#1 checks p(0)", "R#1 checks p(1)", None)
    assert [beat.number for beat in story.beats] == [1]


def test_the_sentence_rules_out_every_run_of_the_other_world(tmp_path):
    story = story_of(tmp_path, "role R(alice) { choose v in [0, 1]  choose w in [0, 1]  send v, either(v, w) }")
    assert story.world == "right"
    assert "several runs" in story.remark
    assert story.ending.count("equal") == 2 or re.search(r"@1\.\d does not equal @1\.\d", story.ending)


def test_the_legend_explains_every_piece_of_a_recipe(tmp_path):
    text = "function box/2  rule box(m, r), r -> m  role R(alice) { fresh n, m  send n, box(m, either(n, k)) }"
    story = story_of(tmp_path, text)
    legend = dict(story.legend)
    assert "open_box(@1.2, @1.1)" in story.ending
    assert legend["open_box(box(m, r), r)"] == "m"
    assert legend["@1.1"] == "term 1 of step 1: n#1"
    assert legend["@1.2"] == "term 2 of step 1: box(m#1, n#1) on the left and box(m#1, k) on the right"


def test_json_and_the_page_show_both_worlds(tmp_path):
    path = path_of(tmp_path, VOTE)
    attack = command("verify", path, "--jobs", 1, "--json").lines[0]["goals"][0]["attack"]
    left, right = (f"R#1 sends aenc({vote}, pk(bob))" for vote in "01")
    assert attack["comparison"][0] == {"kind": "move", "step": 1, "left": left, "right": right}
    assert attack["steps"] == [attack["comparison"][0][attack["world"]]]
    page = page_of(tmp_path, path).read_text(encoding="utf-8")
    assert re.search(rf"<td>{re.escape(left)}</td>\s*<td>{re.escape(right)}</td>", page)
    assert attack["reason"] in page


@pytest.mark.parametrize(
    ("width", "pattern"), [(70, r"aenc\(0.* \| .*aenc\(1"), (50, r"left: .*\(0.*\n +right: .*\(1")]
)
def test_the_worlds_fit_the_terminal(tmp_path, monkeypatch, width, pattern):
    monkeypatch.setattr(Console, "columns", lambda _: width)
    write_story(Console(stream := io.StringIO()), story_of(tmp_path, VOTE))
    assert re.search(pattern, stream.getvalue())
    assert max(map(len, stream.getvalue().splitlines())) <= width


def test_an_attack_on_another_goal_is_told_in_its_world(tmp_path):
    text = "role R(alice) { fresh n  send senc(n, either(k, 0))  secret note: n }"
    story = story_of(tmp_path, text, "note")
    assert (story.world, story.beats[0].action) == ("right", "sends senc(n#1, 0)")
    assert "In the right world:" in command("verify", path_of(tmp_path, text), "--goal", "note", "--jobs", 1).out


def test_an_unreached_privacy_goal_says_what_no_run_gets_to(tmp_path):
    path = path_of(tmp_path, "role R(alice) { recv k  send either(0, 1) }")
    assert "no run gets to an `either` within 1 session" in command("verify", path, "--sessions", 1).out


@pytest.mark.parametrize(
    ("steps", "action"),
    [
        ("anonymous send 0", "sends 0, anonymously"),
        ("var x  assert (0, 1) = (x, 1)", "matches (0, 1) with (x, 1), taking 0 as x"),
        ("var x  assert (x, 1) = (0, 1)", "matches (0, 1) with (x, 1), taking 0 as x"),
        ("var x  if (0, 2) = (x, 1) { recv sk(A) }", "finds that (0, 2) does not match (x, 1)"),
    ],
)
def test_ordinary_stories_tell_anonymous_sends_and_tests_that_bind(tmp_path, steps, action):
    story = story_of(tmp_path, f"protocol p  role R(A) {{ {steps}  unreachable goal }}")
    assert (story.world, story.beats[0].action) == ("", action)
