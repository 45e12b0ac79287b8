"""Sums and peeling in stories, proof lines and the page."""

import pytest
from support.commands import sayso as command

import sayso
from sayso.model.protocol import Abbreviation
from sayso.model.terms import Name, Var, app, total
from sayso.report.patterns import arguments_of
from sayso.report.story import tell_attack
from sayso.syntax.load import load

HEAD = """protocol p
use xor
use dh
function blind/2
function box/2
function unlock/2
rule sign(blind(m, b), k), b -> sign(m, k)
rule unlock(box(m, k), k) -> m
define masked(x, k) = xor(x, hash(k))
"""


def model(folder, steps):
    path = folder / "p.sayso"
    path.write_text(f"{HEAD}role R(A) {{\n fresh m, a, b\n {steps}\n}}\n", encoding="utf-8")
    return path


def story(folder, steps):
    path = model(folder, steps)
    (goal,) = sayso.verify(path, sessions=1).goals
    return tell_attack(load(path), goal.attack, proofs=True)


@pytest.mark.parametrize(
    ("steps", "deeds"),
    [
        (
            "send xor(m, a)  send a  secret s: m",
            ["adds xor(a#1, m#1) from step 1 and a#1 from step 2 to get m#1, as a#1 cancels"],
        ),
        (
            "send xor(exp(g, m), a)  send a  secret s: exp(g, m)",
            ["adds xor(a#1, exp(g, m#1)) from step 1 and a#1 from step 2 to get exp(g, m#1), as a#1 cancels"],
        ),
        (
            "send xor((m, b), a)  send a  secret s: m",
            [
                "adds xor(a#1, (m#1, b#1)) from step 1 and a#1 from step 2 to get (m#1, b#1), as a#1 cancels",
                "takes m#1 from (m#1, b#1)",
            ],
        ),
        (
            "send sign(blind(m, b), a)  send b  secret s: sign(m, a)",
            ["takes b#1 off sign(blind(m#1, b#1), a#1) from step 1 to get sign(m#1, a#1)"],
        ),
        (
            "send box(m, a), a  secret s: m",
            [
                "takes box(m#1, a#1) and a#1 from step 1",
                "builds unlock(box(m#1, a#1), a#1) and applies a rule to it to get m#1",
            ],
        ),
    ],
)
def test_each_sum_and_peel_is_told_with_its_sources(tmp_path, steps, deeds):
    assert [deed for deed in story(tmp_path, steps).leak.deeds if deed != "takes b#1 from step 2"] == deeds


def test_the_proof_and_the_page_say_what_cancels(tmp_path):
    steps = "send xor(m, a), xor(a, b), b  secret s: m"
    assert story(tmp_path, steps).leak.proofs[0][-1].remark == "a sum, in which a#1 and b#1 cancel"
    command("verify", model(tmp_path, steps), "--jobs", 1, "--html", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "as a#1 and b#1 cancel" in page
    assert "a sum, in which a#1 and b#1 cancel" in page


def test_lets_and_defines_with_sums_fold_back(tmp_path):
    told = story(tmp_path, "let pad = xor(a, b)  send xor(m, pad)  send masked(m, a)  send a  secret s: m")
    assert [beat.text for beat in told.beats[:2]] == ["xor(m#1, pad#1)", "masked(m#1, a#1)"]


def test_a_define_is_not_seen_in_a_term_that_it_matches_only_by_cancelling():
    x, k, a, b = Var("x"), Name("k"), Name("a"), Name("b")
    define = Abbreviation("masked", (x,), total([x, k]), None)
    assert arguments_of(define, total([a, k])) == [a]
    assert [arguments_of(define, term) for term in (a, app("hash", a), total([a, b]))] == [None] * 3
