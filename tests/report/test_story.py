import re

import pytest
from support.commands import CASES, case, write

import sayso
from sayso.report.story import tell_attack, tell_run
from sayso.report.wording import wrap


def story_of(path, label, **options):
    report = sayso.verify(path, sessions=4, goal=label, **options)
    return tell_attack(report.model, report.goals[0].attack)


def deeds(story):
    return [deed for work in (*(beat.work for beat in story.beats), story.leak) for deed in work.deeds]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.sayso")), ids=lambda path: path.stem)
def test_every_receive_is_explained_by_earlier_sends_and_every_attack_has_a_reason(path):
    report = sayso.verify(path, sessions=4)
    stories = [tell_run(report.model, goal.label, goal.reached_by) for goal in report.goals if goal.reached_by]
    attacks = [tell_attack(report.model, a) for goal in report.goals if (a := goal.attack or goal.extended_attack)]
    assert all(story.ending for story in attacks)
    assert stories or attacks or report.goals[0].verdict == "unreached"
    for story in stories + attacks:
        for beat in story.beats:
            assert bool(beat.work.deeds) == (beat.kind == "recv")
            cited = [int(number) for number in re.findall(r"steps? (\d+)", " ".join(beat.work.deeds))]
            assert all(number < beat.number and story.beats[number - 1].kind == "send" for number in cited)


def test_lowes_attack_is_told_as_the_textbooks_tell_it():
    story = story_of(case("nspk"), "responder_nonce")
    assert list(map(str, story.players)) == [
        "Initiator#1 is run by Alice, with dishonest Eve as B",
        "Responder#2 is run by Bob, with Alice as A",
    ]
    assert [(beat.action, *beat.work.deeds) for beat in story.beats[:4]] == [
        ("sends aenc((Alice, na#1), pk(Eve))",),
        (
            "receives aenc((Alice, na#1), pk(Bob))",
            "opens step 1 with sk(Eve) to get (Alice, na#1)",
            "builds the message",
        ),
        ("sends aenc((na#1, nb#2), pk(Alice))",),
        ("receives aenc((na#1, nb#2), pk(Alice))", "forwards step 3, though Initiator#1 expects it from Eve"),
    ]
    assert story.leak.deeds == ("opens step 6 with sk(Eve) to get nb#2",)


@pytest.mark.parametrize(
    ("name", "label", "deed"),
    [
        ("two_elections", "vote", r"intersects \S+ in \[0, 1\] and \S+ in \[0, 2\] \(rule int\)"),
        ("spliced_proofs", "opened", r"joins the assertions of steps 1 and 2 \(rule trans\)"),
        ("late_key", "bid", r"uses k1#1 to look inside an equality from step 1 \(rule proj\)"),
        ("foo", "honest_ballot", r"speaks as mallory, with sk\(mallory\) \(rule say\)"),
        ("guessable_ballot", "plain", r"hides [01] as x \(rule exists-i\)"),
        ("type_flaw", "loose", r"builds \(Alice, Bob\)"),
        ("proof_replay", "lax", r"makes up \S+"),
    ],
)
def test_the_step_that_makes_an_attack_work_is_named(name, label, deed):
    assert any(re.match(deed, told) for told in deeds(story_of(case(name), label)))


def test_an_extended_rule_is_named():
    told = deeds(story_of(case("two_elections_signed"), "vote", logic="extended"))
    assert sum("(rule open)" in deed for deed in told) == 2


def test_a_type_flaw_shows_what_was_taken_for_what():
    assert story_of(case("type_flaw"), "loose").beats[1].action.endswith(", taking (Alice, Bob) as k")


def test_checks_and_table_steps_are_told():
    actions = [
        beat.action
        for name, label in [("revoked", "stale"), ("chosen_certificate", "vote")]
        for beat in story_of(case(name), label).beats
    ]
    for verb in ["inserts", "checks", "deletes", "rules out"]:
        assert f"{verb} member(Bob)" in actions
    assert "checks v in [0, 2] (v is 0)" in actions


def test_messages_use_the_models_names_and_the_legend_explains_all_of_them():
    story = story_of(case("foo"), "honest_ballot")
    assert any(beat.text.startswith("approved(mallory, ") for beat in story.beats)
    assert [entry.name for entry in story.legend[:3]] == ["valid(c)", "approved(U, c)", "cast(c)"]


def test_a_long_account_is_cut_short(tmp_path):
    keys = [f"k{n}" for n in range(30)]
    sends = " ".join(f"send senc({key}, {before})" for before, key in zip(["A", *keys], keys, strict=False))
    text = f"protocol m\nrole R(A) {{ fresh {', '.join(keys)} {sends} secret s: k29 }}"
    told = story_of(write(tmp_path, "m.sayso", text), "s").leak.deeds
    assert (len(told), told[-1]) == (12, "opens step 30 with k28#1 to get k29#1")


@pytest.mark.parametrize(
    ("name", "label", "ending"),
    [
        ("echo", "nonce", r"The intruder derives m#1, which Initiator#1 takes to be secret\."),
        ("onion", "core", r"The intruder derives s, which should stay secret\."),
        ("nspk", "agreement", r".* requires confirmed\(Alice, Bob, .*only been confirmed\(Alice, Eve, .*\(step 5\)\."),
        ("double_issue", "one_each", r"2 sessions each require their own asked\(Alice\) .* only once \(step 1\)\."),
        ("revoked", "stale", r"Door#2 gets to step 8, which no session should\."),
    ],
)
def test_each_kind_of_goal_says_why_it_falls(name, label, ending):
    assert re.fullmatch(ending, story_of(case(name), label).ending)


@pytest.mark.parametrize(
    ("send", "recv", "claim", "ending"),
    [
        ("send_1(I,R, n);", "recv_1(I,R, x);", "Alive", r"expects (\w+) to have taken part, but \1 has done nothing"),
        ("send_1(I,R, n);", "recv_1(I,R, x);", "Niagree", "expects a partner in role I, but nobody plays it"),
        (
            "send_1(I,R, {n}sk(I));",
            "recv_1(I,R, {x}sk(I));",
            "Weakagree",
            r"a session with \w+, but \w+ has only run I#1",
        ),
        (
            "send_1(I,R, {n}sk(I));",
            "recv_1(I,R, {x}sk(I));",
            "Niagree",
            r"step 1 is sent as from \w+ to \w+, and step 2",
        ),
        ("send_1(I,R, n, {R}sk(I));", "recv_1(I,R, x, {R}sk(I));", "Niagree", "step 2 is not the one sent in step 1"),
        (
            "send_!1(I,R, {R}sk(I)); send_2(I,R, I);",
            "recv_!1(I,R, {R}sk(I)); recv_2(I,R, I);",
            "Niagree",
            r"I#1 has not sent what R#2 receives in step \d",
        ),
        (
            "send_1(I,R, I); send_2(I,R, {R}sk(I));",
            "recv_1(I,R, I); recv_2(I,R, {R}sk(I));",
            "Nisynch",
            "same order.* arrives before it is sent",
        ),
        (
            "claim(I, Running, R, n); send_1(I,R, n, {R}sk(I));",
            "recv_1(I,R, x, {R}sk(I));",
            "Commit, I, x",
            r"requires Running from \w+ as I to \w+ on .* only been Running from .* on n#1 \(step 1\)",
        ),
    ],
)
def test_each_kind_of_spdl_claim_says_why_it_falls(tmp_path, send, recv, claim, ending):
    roles = f"role I {{ fresh n: Nonce; {send} }} role R {{ var x: Nonce; {recv} claim_c(R, {claim}); }}"
    assert re.search(ending, story_of(write(tmp_path, "p.spdl", f"protocol p(I, R) {{ {roles} }}"), "c").ending)


def test_lines_break_between_short_terms_and_lose_nothing():
    text = "exists x, r. commit(x, r) = commit(0, opening) and x in [0, 1, 3]"
    for width in range(24, 70):
        lines = wrap(text, width)
        assert " ".join(lines) == text
        assert all(len(line) <= width and line.count("[") == line.count("]") for line in lines)


def test_a_made_up_value_is_in_the_legend_even_if_only_a_proof_has_it(tmp_path):
    story = story_of(write(tmp_path, "m.sayso", "protocol m\nsecret s: exists x. x = x"), "s")
    (entry,) = story.legend
    assert (entry.meaning, story.players) == ("a value that the intruder makes up", ())
    assert f"hides {entry.name} as x (rule exists-i)" in story.leak.deeds
