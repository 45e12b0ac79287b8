import re
import shlex
from pathlib import Path

import pytest
from support.commands import sayso

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
FILES = sorted([*EXAMPLES.rglob("*.sayso"), *EXAMPLES.rglob("*.spdl")])


def test_every_example_is_listed_with_a_sentence_and_printed_as_it_is():
    listed = dict(line.split(maxsplit=1) for line in sayso("example").out.splitlines())
    assert all(re.fullmatch(r"\w.*\.", sentence) for sentence in listed.values())
    assert sorted(sayso("example", name).out for name in listed) == sorted(file.read_text("utf-8") for file in FILES)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("helios", "helios.sayso"),
        ("privacy/helios", "privacy/helios.sayso"),
        ("passport", "privacy/passport.sayso"),
        ("echo.sayso", "echo.sayso"),
        ("examples/echo.sayso", "echo.sayso"),
        ("three_pass", "three_pass.spdl"),
    ],
)
def test_the_suffix_and_a_folder_that_is_not_in_doubt_may_be_left_out(name, file):
    assert sayso("example", name).out == (EXAMPLES / file).read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "hint"),
    [("two-election", "did you mean `two_elections`?"), ("", "lists them"), ("../README.md", "lists them")],
)
def test_a_wrong_name_gets_a_hint_and_prints_no_model(name, hint):
    result = sayso("example", name)
    assert (result.code, result.out) == (2, "")
    assert hint in result.err


def test_the_commands_in_the_help_lead_to_an_attack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    codes = []
    for command, target in re.findall(r"^  sayso (.*?)(?: > (\S+))? +#", sayso("--help").out, re.M):
        result = sayso(*shlex.split(command))
        codes.append(result.code)
        if target:
            Path(target).write_text(result.out, "utf-8")
    assert codes == [0, 0, 1]
