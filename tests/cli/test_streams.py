import os
import re

import pytest
from support.commands import ENDLESS_BOUND, QUICK_ATTACK_THEN_ENDLESS, case, on_terminal, process, sayso, write

from sayso import InternalError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses terminals and signals")

COLOUR = re.compile(r"\x1b\[[\d;]*m")


def test_colour_is_for_terminals_without_no_color():
    question = ["derive", "--from", "senc(m, k), k", "m"]
    coloured, plain = on_terminal(*question).out, sayso(*question).out
    assert "\x1b[1;32mderivable" in coloured
    assert COLOUR.sub("", coloured) == plain == on_terminal(*question, NO_COLOR="1").out


def test_a_story_is_wrapped_to_the_terminal():
    out = on_terminal("verify", case("three_ranges"), columns=64, NO_COLOR="1").out
    shown = out[out.index("  attack") :]
    assert max(map(len, shown.splitlines())) <= 64


def test_long_work_shows_progress_and_ctrl_c_keeps_the_verdicts_so_far(tmp_path):
    path = write(tmp_path, "endless.sayso", QUICK_ATTACK_THEN_ENDLESS)
    page = tmp_path / "r.html"
    arguments = ["verify", path, "--sessions", ENDLESS_BOUND, "--timeout", 60, "--html", page]
    result = on_terminal(*arguments, interrupt_at="takes to be secret.*patterns: hard", NO_COLOR="1")
    assert re.search(r"\d+ s, bound \d+ of \d+, [\d,]+ patterns: hard", result.out)
    assert "Summary: 1 attack, 1 unknown" in result.out
    assert "interrupted" in page.read_text()
    assert "Traceback" not in result.out
    assert result.code == 1


def test_a_pipe_gets_no_progress(tmp_path):
    path = write(tmp_path, "endless.sayso", QUICK_ATTACK_THEN_ENDLESS)
    result = sayso("verify", path, "--sessions", ENDLESS_BOUND, "--timeout", 0.8, "--jobs", 1)
    assert "unknown" in result.out
    assert result.err == ""
    assert "patterns" not in result.out


@pytest.mark.parametrize("arguments", [["verify", case("echo")], ["--help"]])
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    result = process(*arguments, stdout=writer)
    os.close(writer)
    assert (result.code, result.err) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error_and_no_verdict():
    with open("/dev/full", "wb") as full:
        result = process("verify", case("nsl"), stdout=full)
    assert (result.code, result.err) == (2, "error: cannot write the output: no space left on device\n")


def test_a_terminal_that_lacks_a_character_gets_an_escape(tmp_path):
    path = write(tmp_path, "m.sayso", "protocol m\nconst ключ\nsecret é: ключ\n")
    result = process("verify", path, PYTHONIOENCODING="ascii")
    assert (result.code, result.err) == (1, "")
    assert r"attack    \xe9" in result.out


@pytest.mark.parametrize("command", ["verify", "lint"])
@pytest.mark.parametrize("text", ["const c, idle # \x1b[2J\x07\u202e\nsecret s: c", "const \x1b]0;title\x07\x9b"])
def test_control_characters_never_reach_the_output(tmp_path, command, text):
    result = sayso(command, write(tmp_path, "a\x1b[31m\r\n.sayso", f"protocol m\n{text}\n"))
    shown = result.out + result.err
    assert r"a\x1b[31m\r\n.sayso" in shown
    assert shown.replace("\n", "").isprintable()


def test_control_characters_in_a_bad_argument_are_escaped():
    assert r"\x1b" in sayso("lint", "m", "--\x1b").err


@pytest.mark.parametrize("defect", [InternalError("the checker rejects the attack"), KeyError("x"), RecursionError()])
def test_a_defect_has_its_own_exit_code_and_is_no_verdict(monkeypatch, defect):
    def fail(*_):
        raise defect

    monkeypatch.setattr("sayso.search.searcher.Searcher", fail)
    result = sayso("verify", case("echo"))
    assert (result.code, result.out) == (4, "")
    assert result.err.startswith("internal error: ")
    assert len(result.err.splitlines()) == 2


def test_ctrl_c_outside_a_search_ends_quietly(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("sayso.api.lint", interrupt)
    result = sayso("lint", case("echo"))
    assert (result.code, result.err) == (130, "")


def test_the_version_says_which_build_runs():
    assert re.fullmatch(r"sayso .+ \((compiled|pure Python)\)\n", sayso("--version").out)
