"""Caveats and restrictions in the text, the JSON and the report, and what `--strict` makes of them."""

import pytest
from support.commands import CASES, case, sayso, write

TOKEN_API = case("misleading/token_api")
RESTRICTED = CASES / "misleading" / "restriction_unnamed.spdl"


def verify(*arguments):
    return sayso("verify", *arguments, "--jobs", 1)


def test_an_attack_past_the_bound_is_told_in_every_form(tmp_path):
    result = verify(TOKEN_API, "--html", tmp_path / "report.html")
    assert result.code == 0
    for text in result.out, (tmp_path / "report.html").read_text(encoding="utf-8"):
        assert "an attack with 6 sessions, which is past the bound" in text
        assert "UnsetWrap#" in text
    (goal,) = verify(TOKEN_API, "--json").lines[0]["goals"]
    assert (goal["verdict"], goal["attack"], goal["attack_past_bound"]["sessions"]) == ("safe", None, 6)
    assert "past the bound" in goal["notes"][0]["message"]


def test_a_restriction_is_named_with_the_verdict_in_every_form(tmp_path):
    verdict = verify(RESTRICTED, "--html", tmp_path / "report.html").out.splitlines()[1]
    assert "proved" in verdict
    assert "--one-role-per-agent" in verdict
    assert "keeps to one role" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert verify(RESTRICTED, "--json").lines[0]["goals"][0]["restrictions"] == ["one-role-per-agent"]


def test_verdicts_without_a_bound_name_none():
    result = verify(TOKEN_API, "--unbounded")
    assert result.code == 1
    assert "broken with 6 sessions (no bound)" in result.out
    assert "bound 5" not in result.out


@pytest.mark.parametrize(
    ("name", "plain", "strict"),
    [
        ("nsl", 0, 0),
        ("nspk", 1, 1),
        ("missing", 2, 2),
        ("misleading/hidden_speaker", 0, 3),
        ("misleading/dead_role_tag", 0, 3),
    ],
)
def test_strict_turns_only_a_doubtful_success_into_3(name, plain, strict):
    assert (verify(case(name)).code, verify(case(name), "--strict").code) == (plain, strict)


@pytest.mark.parametrize("command", ["verify", "lint"])
def test_strict_refuses_a_file_without_goals(tmp_path, command):
    model = write(tmp_path, "idle.sayso", "protocol idle role R(A) { send A }")
    assert (sayso(command, model).code, sayso(command, model, "--strict").code) == (0, 3)
