import pytest
from support.commands import ENDLESS_BOUND, QUICK_ATTACK_THEN_ENDLESS, case, process, sayso, write

BROKEN = "protocol broken\nrole A(X) { send y }\n"


@pytest.mark.parametrize(
    ("names", "code"),
    [
        (["nsl"], 0),
        (["echo"], 1),
        (["dead_end"], 3),
        (["nsl", "dead_end"], 3),
        (["dead_end", "echo"], 1),
        (["echo", "no_such_model"], 2),
    ],
)
def test_the_exit_code_is_that_of_the_worst_outcome(names, code):
    assert sayso("verify", *map(case, names), "--sessions", 2).code == code


def test_a_bad_file_is_explained_and_does_not_stop_the_others(tmp_path):
    broken = write(tmp_path, "broken.sayso", BROKEN)
    result = sayso("verify", broken, case("echo"))
    assert f"{broken}:2:18: error" in result.err
    assert "send y" in result.err
    assert "attack    nonce" in result.out
    assert "1 attack, 1 bad file" in result.out


def test_each_verdict_states_its_bound_and_logic():
    out = sayso("verify", case("echo"), case("dead_end"), "--sessions", 3, "--logic", "extended").out
    assert "nonce in Initiator: broken with 2 sessions (bound 3), extended logic" in out
    assert "payload in Server: no run gets here within 3 sessions, extended logic" in out


def test_a_caveat_stands_beside_its_verdict_and_again_in_the_summary():
    result = sayso("verify", case("two_elections_signed"), "--sessions", 2)
    body, summary = result.out.split("Summary:")
    assert result.code == 0
    assert "falls in the extended logic" in body
    assert "(rule open)" in body
    assert "1 caveat" in summary
    assert "falls in the extended logic" in summary


def test_warnings_are_recalled_in_the_summary(tmp_path):
    path = write(tmp_path, "m.sayso", "protocol m\nconst idle\nprivate const s\nsecret kept: s\n")
    body, summary = sayso("verify", path).out.split("Summary:")
    assert "`idle`" in body
    assert "`idle`" in summary


def test_goal_may_be_repeated_and_keeps_file_order():
    (line,) = sayso("verify", case("nspk"), "--goal", "agreement", "--goal", "initiator_nonce", "--json").lines
    assert [goal["label"] for goal in line["goals"]] == ["initiator_nonce", "agreement"]


def test_max_runs_is_another_name_for_sessions():
    (line,) = sayso("verify", case("echo"), "--max-runs", 1, "--json").lines
    assert (line["sessions"], line["goals"][0]["verdict"]) == (1, "safe")


def test_the_reference_engine_can_be_chosen():
    (line,) = sayso("verify", case("two_elections"), "--sessions", 1, "--engine", "reference", "--json").lines
    assert line["goals"][0]["verdict"] == "attack"


def test_untyped_and_auto_claims_reach_the_spdl_reader(tmp_path):
    text = """protocol p(I, R) {
        role I { fresh n: Nonce; var x: Nonce; send_!1(I, R, {n, I}k(I, R)); recv_!2(R, I, {n, x}k(I, R));
                 claim_c(I, Secret, x); }
        role R { var n: Nonce; } }"""
    path = write(tmp_path, "p.spdl", text)

    def goals(*flags):
        return sayso("verify", path, "--sessions", 1, "--json", *flags).lines[0]["goals"]

    assert [goal["verdict"] for goal in goals()] == ["unreached"]
    assert [goal["verdict"] for goal in goals("--untyped")] == ["attack"]
    assert any("Alive" in goal["label"] for goal in goals("--auto-claims"))


def test_a_time_out_is_no_success(tmp_path):
    path = write(tmp_path, "endless.sayso", QUICK_ATTACK_THEN_ENDLESS)
    result = sayso("verify", path, "--goal", "hard", "--sessions", ENDLESS_BOUND, "--timeout", 0.2, "--jobs", 1)
    assert result.code == 3
    assert "not settled" in result.out
    assert "time ran out" in result.out


def test_a_model_can_come_from_standard_input():
    with open(case("echo"), "rb") as model:
        result = process("verify", "-", stdin=model.read())
    assert result.code == 1
    assert "attack    nonce" in result.out


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["prove"],
        ["verify"],
        *(["verify", case("echo"), *flag.split()] for flag in ["--sessions 0", "--sessions many", "--jobs -1"]),
        *(["verify", case("echo"), *flag.split()] for flag in ["--timeout nan", "--logic modal", "--goal none", "-x"]),
    ],
)
def test_a_bad_command_line_is_bad_input(arguments):
    result = sayso(*arguments)
    assert (result.code, result.out) == (2, "")
    assert "error: " in result.err


def test_options_may_stand_between_files():
    lines = sayso("verify", case("echo"), "--json", case("nsl"), "--sessions", 2, case("nspk")).lines
    assert [(line["file"], line["sessions"]) for line in lines] == [(case(n), 2) for n in ("echo", "nsl", "nspk")]
