"""Powers and losses in stories, verdict lines, JSON and the page."""

import re

import pytest
from support.commands import sayso as command
from support.commands import write
from support.pages import page_of

import sayso
from sayso.model.protocol import Abbreviation
from sayso.model.terms import GENERATOR, Name, Var, app, power
from sayso.report.patterns import arguments_of
from sayso.report.story import tell_attack

MODEL = """protocol p
use dh
define static(P) = exp(g, sk(P))
role I(A, B) {
    fresh x, m, r, base
    var Y
    send exp(g, x), exp(base, r), aenc(m, pk(B))
    secret lowered: base despite r
    secret itself: m despite later sk(A)
    secret both: m despite later sk(A), later sk(B)
    secret named: exp(static(B), x) despite x
    recv sign((exp(g, x), Y), sk(B))
    let k = hash(exp(Y, x))
    secret peer: k despite R.y
    secret plain: k
}
role R(B) {
    fresh y
    var X
    recv X
    let k = hash(exp(X, y))
    event agreed(k)
    send sign((X, exp(g, y)), sk(B))
}
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("exchange"), "p.sayso", MODEL)


def story_of(path, label, **options):
    report = sayso.verify(path, sessions=2, goal=label, **options)
    return tell_attack(report.model, report.goals[0].attack)


def losses(story):
    return [beat for beat in story.beats if beat.kind == "loss"]


def test_a_loss_is_a_numbered_step_that_names_its_item_and_is_cited(path):
    story = story_of(path, "peer")
    (loss,) = losses(story)
    assert re.fullmatch(r"gets y#(\d), by the loss `R.y` of R#\1", loss.action)
    assert "despite R.y" in loss.span.text
    assert [beat.number for beat in story.beats] == list(range(1, len(story.beats) + 1))
    assert any(deed.endswith(f"from step {loss.number}") for deed in story.leak.deeds)


def test_a_later_loss_is_told_after_the_claim(path):
    kinds = [beat.kind for beat in story_of(path, "both").beats]
    assert kinds.index("claim") < kinds.index("loss")


def test_a_loss_from_the_command_line_is_told_too(path):
    (loss,) = losses(story_of(path, "itself", compromise=["later"]))
    assert re.match(r"gets sk\(\w+\), by the loss `later sk\(", loss.action)


def test_the_intruder_raises_and_takes_exponents_off(path):
    assert any(re.match(r"raises exp\(g, x#\d\) to y#\d", deed) for deed in story_of(path, "peer").leak.deeds)
    assert "takes the exponent r#1 off exp(base#1, r#1) to get base#1" in story_of(path, "lowered").leak.deeds


def test_both_names_of_an_agreed_key_are_given(path):
    (key,) = [entry for entry in story_of(path, "peer").legend if entry.name.startswith("k#")]
    assert re.fullmatch(r"k#1 is hash\(exp\(exp\(g, .*\)\), the same as k#2", str(key))


def test_a_power_is_written_round_the_share_that_has_a_name(path):
    assert re.search(r"derives exp\(static\(\w+\), x#1\)", story_of(path, "named").ending)


def test_a_define_is_recognised_whichever_exponent_comes_last():
    share, exponent, a, b = Var("Y"), Var("e"), Name("a"), Name("b")
    define = Abbreviation("key", (share, exponent), app("senc", power(share, [exponent]), exponent))
    for outer, inner in (a, b), (b, a):
        assert arguments_of(define, app("senc", power(GENERATOR, [a, b]), outer)) == [power(GENERATOR, [inner]), outer]
    assert arguments_of(define, app("senc", power(GENERATOR, [a]), b)) is None


def test_text_and_json_name_the_losses_beside_the_verdict(path):
    assert "both in I, despite later sk(A), later sk(B): broken" in command("verify", path, "--goal", "both").out
    (report,) = command("verify", path, "--json", "--jobs", 1, "--sessions", 2).lines
    found = {goal["label"]: goal["losses"] for goal in report["goals"]}
    assert (found["both"], found["peer"], found["plain"]) == (["later sk(A)", "later sk(B)"], ["R.y"], [])


def test_the_page_names_the_losses_and_draws_each_one(path, tmp_path):
    page = page_of(tmp_path, path).read_text(encoding="utf-8")
    assert "<code>despite R.y</code>" in page
    assert page.count('<g class="loss decisive">') == page.count("<strong>The intruder</strong> gets") >= 5
