import re
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support.commands import case, sayso, write

from sayso.report.chart import lay_out
from sayso.report.figures.figure import Figure
from sayso.report.figures.tex import typewritten
from sayso.report.told import Beat, Player, Story, Work

PASSPORT = Path(__file__).parent.parent.parent / "examples" / "privacy" / "passport.sayso"
SUFFIXES = {"svg": "svg", "tikz": "tex", "mermaid": "mmd"}
LOSS = "protocol p\nprivate const k\nrole R(A) { fresh a_b'  send senc(a_b', k)  secret s: a_b' despite k }"
AWKWARD = "a_b' 5%; #1 <b> {c \\d $e & é名"
every_format = pytest.mark.parametrize("form", SUFFIXES)


def shown(form, text):
    """What a reader sees. It fails on a character that the format would not take for text."""
    if form == "svg":
        lines = [node.text for node in ElementTree.fromstring(text).findall("{*}text")]
    elif form == "tikz":
        lines = re.findall(r"^\\node at \S+ \{(.*)\};$", text, re.M)
        lines = [re.sub(r"\\saysocell\d\{\\saysoglyph\{(.)\}\{.*?\}\}\}?", r"\1", line) for line in lines]
        lines = [line.replace("\\ ", " ") for line in lines]
        assert not re.search(r"[\\{}%#$&_^~]", re.sub(r"\\symbol\{\d+\}", "", "".join(lines)))
        lines = [re.sub(r"\\symbol\{(\d+)\}", lambda m: chr(int(m[1])).replace("\r", "'"), line) for line in lines]
    else:
        lines = [line.replace("<br/>", " ") for line in re.findall(r"(?:: | as )(.*)", text)]
        assert not re.search(r"[#;%<$]", re.sub(r"#\d+;", "", "".join(lines)))
        lines = [re.sub(r"#(\d+);", lambda m: chr(int(m[1])), line) for line in lines]
    return " ".join(" ".join(lines).split())


def chart(folder, form, *arguments):
    assert sayso("verify", *arguments, "--charts", folder / "out", "--chart-format", form).code == 1
    (file,) = (folder / "out").iterdir()
    return shown(form, file.read_text("utf-8"))


def drawn(form, text, decisive=False):
    beat = Beat(1, 0, "recv", text, None, Work((text,)), decisive=decisive)
    story = Story((Player(text, "", "", judged=True),), (beat,), Work(), text, ())
    return import_module(f"sayso.report.figures.{form}").draw(Figure(story, (text,), (text,)))


@every_format
def test_special_characters_stay_text_in_every_place(form):
    assert shown(form, drawn(form, AWKWARD)).count(AWKWARD) == 6


@pytest.mark.parametrize(("form", "paint"), [("svg", "#FFE27A"), ("tikz", "fill=saysoyellow"), ("mermaid", "rect rgb")])
def test_only_a_decisive_step_is_highlighted(form, paint):
    assert paint in drawn(form, "m", decisive=True)
    assert paint not in drawn(form, "m")


@pytest.mark.parametrize(("letter", "stand_in"), [("é", r"\'{e}"), ("α", r"$\alpha$"), ("名", r"\saysocode{54}{0D}")])
def test_tex_gets_a_stand_in_for_a_letter_outside_ascii(letter, stand_in):
    assert rf"\saysoglyph{{{letter}}}{{{stand_in}}}" in typewritten(letter)


@every_format
def test_a_chart_shows_its_goal_and_the_losses(tmp_path, form):
    text = chart(tmp_path, form, write(tmp_path, "m.sayso", LOSS))
    assert "An attack on s with 1 session" in text
    assert "senc(a_b'#1, k)" in text
    assert "gets k" in text


@every_format
def test_the_chart_of_a_privacy_attack_tells_of_both_worlds(tmp_path, form):
    text = chart(tmp_path, form, PASSPORT)
    assert "In the left world:" in text
    assert "In the right world:" in text


@every_format
def test_charts_are_named_like_saved_attacks(tmp_path, form):
    folder = tmp_path / "new" / "out"
    sayso("verify", case("echo"), case("echo"), "--charts", folder, "--chart-format", form, "--save-attacks", folder)
    names = {f"echo.nonce{again}.{suffix}" for again in ("", ".2") for suffix in ("json", SUFFIXES[form])}
    assert {file.name for file in folder.iterdir()} == names


@pytest.mark.parametrize("sessions", range(7))
def test_up_to_six_sessions_fit_on_the_page_when_the_chart_is_shrunk(sessions):
    story = Story((Player("R", "", "", judged=False),) * sessions, (), Work(), "", ())
    assert lay_out(story).width * 0.8 <= 1070


def test_replay_draws_the_chart_that_verify_drew(tmp_path):
    sayso("verify", case("echo"), "--charts", tmp_path, "--save-attacks", tmp_path)
    assert sayso("replay", case("echo"), tmp_path / "echo.nonce.json", "--charts", tmp_path / "again").code == 0
    assert (tmp_path / "again" / "echo.nonce.svg").read_bytes() == (tmp_path / "echo.nonce.svg").read_bytes()


def test_a_chart_that_cannot_be_written_costs_no_verdict(tmp_path):
    (tmp_path / "echo.nonce.svg").mkdir()
    result = sayso("verify", case("echo"), "--charts", tmp_path)
    assert result.code == 2
    assert "echo.nonce.svg" in result.err
    assert "1 attack" in result.out


def test_a_bad_folder_or_a_format_without_one_is_refused_before_the_search(tmp_path):
    for options in (["--charts", write(tmp_path, "file", "")], ["--chart-format", "tikz"]):
        result = sayso("verify", case("echo"), *options)
        assert (result.code, result.out) == (2, "")
