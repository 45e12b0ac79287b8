import json
from pathlib import Path

import pytest
from support.commands import case, process, sayso, write


@pytest.fixture
def attack(tmp_path):
    sayso("verify", case("echo"), "--save-attacks", tmp_path)
    return tmp_path / "echo.nonce.json"


def test_a_saved_attack_is_accepted_and_told_as_it_was_found(attack):
    result = sayso("replay", case("echo"), attack)
    heading, story = result.out.split("\n", 1)
    assert (result.code, heading) == (0, "accepted: an attack on nonce with 2 sessions, core logic")
    assert story in sayso("verify", case("echo")).out


def test_the_model_can_come_from_standard_input(attack):
    assert process("replay", "-", attack, stdin=Path(case("echo")).read_bytes()).code == 0


def test_a_damaged_attack_is_rejected_and_not_saved(attack, tmp_path):
    damaged = json.loads(attack.read_text())
    del damaged["run"]["moves"][0]
    attack.write_text(json.dumps(damaged))
    result = sayso("replay", case("echo"), attack, "--save", tmp_path / "copy.json")
    assert result.code == 1
    assert result.out.startswith("rejected: ")
    assert not (tmp_path / "copy.json").exists()


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": 1}'])
def test_a_file_that_is_no_attack_is_bad_input(tmp_path, text):
    result = sayso("replay", case("echo"), write(tmp_path, "a.json", text))
    assert (result.code, result.out) == (2, "")
    assert "a.json" in result.err


def test_a_shrunk_attack_can_be_saved_and_replayed(attack, tmp_path):
    small = tmp_path / "small.json"
    assert sayso("replay", case("echo"), attack, "--shrink", "--save", small).code == 0
    assert sayso("replay", case("echo"), small).code == 0


def test_saving_never_replaces_the_attack_that_was_read(attack):
    before = attack.read_bytes()
    assert sayso("replay", case("echo"), attack, "--shrink", "--save", attack).code == 2
    assert attack.read_bytes() == before


def test_lint_passes_a_model_that_has_only_warnings():
    result = sayso("lint", case("nsl"), case("dead_end"))
    assert result.code == 0
    assert f"{case('nsl')}: no problems found" in result.out
    assert f"{case('dead_end')}: {result.out.count(': warning: ')} warning" in result.out


def test_lint_fails_on_an_error_and_goes_on_to_the_next_file(tmp_path):
    result = sayso("lint", write(tmp_path, "m.sayso", "protocol"), case("nsl"))
    assert result.code == 2
    assert "m.sayso:1:" in result.err
    assert "no problems found" in result.out
