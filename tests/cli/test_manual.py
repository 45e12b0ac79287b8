import re
import shlex
from pathlib import Path

import pytest
from support.commands import case, sayso

ROOT = Path(__file__).parent.parent.parent
MANUAL = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(("command", "output"), re.findall(r"```console\n\$ sayso (.*?)\n(.*?)```", MANUAL, re.S))
def test_the_examples_print_what_the_manual_shows(monkeypatch, command, output):
    monkeypatch.chdir(ROOT)
    assert sayso(*shlex.split(command)).out == output


@pytest.mark.parametrize("command", ["verify", "derive", "replay"])
def test_every_option_is_in_its_commands_section(command):
    section = MANUAL.split(f"\n## {command}\n")[1].split("\n## ")[0]
    options = set(re.findall(r"--[a-z]+(?:-[a-z]+)*\b", sayso(command, "--help").out.split("\n\n")[0]))
    assert options
    assert [option for option in sorted(options) if option not in section] == []


def test_every_json_field_is_described():
    (line,) = sayso("verify", case("echo"), "--json").lines
    fields = [*line, *line["goals"][0], *line["goals"][0]["attack"]]
    assert [field for field in fields if f"| `{field}` |" not in MANUAL] == []
