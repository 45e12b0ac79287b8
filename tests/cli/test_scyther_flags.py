import pytest
from support.commands import CASES, case, sayso, write

import sayso as library
from sayso.cli.arguments import parse, settings_of
from sayso.report.console import Console

COURIER = (CASES / "misleading" / "restriction_unnamed.spdl").read_text(encoding="utf-8").split("\n", 2)[2]


def settings(*flags):
    return settings_of(parse(["verify", *flags, "model.spdl"], Console(None), Console(None)))


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("-r 3", "--sessions 3"),
        ("-r3", "--sessions 3"),
        ("-a", "--auto-claims"),
        ("--match=2", "--untyped"),
        ("-m2", "--untyped"),
        ("-u", "--untyped"),
        ("--match=0", ""),
    ],
)
def test_a_flag_means_what_it_does_to_scyther(theirs, ours):
    assert settings(*theirs.split()) == settings(*ours.split())


@pytest.mark.parametrize(
    ("flag", "instead"),
    [
        ("--filter=ns3,I1", "--goal"),
        ("-T 5", "--timeout"),
        ("--timer=5", "--timeout"),
        ("-d", "--html"),
        ("--xml-output", "--json"),
        ("--check", "sayso lint"),
        ("--match=1", "--untyped"),
        ("--LKRactor=1", "--compromise actor"),
        ("--LKRafter=1", "--compromise later"),
        ("--max-of-role=2", "--sessions"),
    ],
)
def test_any_other_flag_is_refused_with_what_to_use(flag, instead):
    result = sayso("verify", *flag.split(), case("nsl"))
    assert (result.code, result.out) == (2, "")
    assert instead in result.err


def test_one_role_per_agent_rules_out_an_attack_in_verify_and_replay(tmp_path):
    model = write(tmp_path, "courier.spdl", COURIER)
    assert sayso("verify", model, "--save-attacks", tmp_path).code == 1
    (attack,) = tmp_path.glob("*.json")
    assert (sayso("replay", model, attack).code, sayso("replay", model, attack, "--one-role-per-agent").code) == (0, 1)
    assert sayso("verify", model, "--one-role-per-agent").code == 0
    assert library.verify(model, one_role_per_agent=True).goals[0].restrictions == ("one-role-per-agent",)
    with pytest.raises(library.Rejection):
        library.replay(model, attack, one_role_per_agent=True)
