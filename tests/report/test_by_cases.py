"""Proofs by cases, in the story, the numbered proof and the page."""

import re
from pathlib import Path

import pytest
from support.commands import sayso as command
from support.commands import write

import sayso
from sayso.report.lines import proof_lines
from sayso.report.page import render_page, unfold
from sayso.report.story import tell_attack

EXAMPLES = Path(__file__).parents[2] / "examples"
BALLOT = "exists x, r. senc(x, r) = senc(0, k) and "
QUESTIONS = [
    ("ok(a) or ok(b)", "ok(b) or ok(a)"),
    ("ok(a) or ok(b) or ok(c)", "exists x. ok(x)"),
    ("ok(a) or ok(b), fine(a) or fine(b)", "(exists x. ok(x)) and (exists y. fine(y))"),
    ("ok(a) or ok(b), fine(a) or fine(b)", "ok(a) and fine(a) or ok(a) and fine(b) or ok(b)"),
    (f"{BALLOT}(x = 0 or x = 1), {BALLOT}(x = 0 or x = 2)", f"{BALLOT}x = 0"),
]


def lines_of(given, goal):
    return proof_lines(sayso.derive(given, goal).proof, sayso.show, lambda _: "given")


def leak(path, label):
    report = sayso.verify(path, goal=label, sessions=2)
    return tell_attack(report.model, report.goals[0].attack).leak.deeds


@pytest.mark.parametrize(("given", "goal"), QUESTIONS)
def test_no_line_cites_one_from_a_case_that_has_ended(given, goal):
    lines = lines_of(given, goal)
    spans = [span for line in lines for span in line.cases]
    assert sorted(first for first, _ in spans) == [line.number for line in lines if line.rule == "assumed"] != []
    for line in lines:
        assert line.depth == sum(first <= line.number <= last for first, last in spans)
        assert all(lines[last - 1].text == line.text for _, last in line.cases)
        for cited in line.premises[:1] if line.cases else line.premises:
            assert cited < line.number
            assert all(line.number <= last for first, last in spans if first <= cited <= last)


def test_a_disjunction_of_three_makes_three_cases_side_by_side():
    lines = lines_of("ok(a) or ok(b) or ok(c)", "exists x. ok(x)")
    assumed = [(line.text, line.remark, line.depth) for line in lines if line.rule == "assumed"]
    assert assumed == [("ok(a)", "case 1", 1), ("ok(b)", "case 2", 1), ("ok(c)", "case 3", 1)]


@pytest.mark.parametrize(
    ("false", "words"),
    [
        ("a = b", r"\w and \w would be equal, and they are not"),
        ("pk(m) = pk(k)", r"would be equal, and they are not"),
        ("exists x. hash(x) = senc(m, k)", r"would be equal, and they are built differently"),
        ("exists x. x = hash(x)", r"x\?\d would equal hash\(x\?\d\), and nothing is a part of itself"),
        ("a in [0, 1]", r"a would be in \[0, 1\], and it is not$"),
        ("exists x. hash(x) in [0, 1]", r"would be in \[0, 1\], and it is not a name"),
        ("exists x. x in [0, 1] and x in [2, 3]", r"in \[., .\] and \[., .\], which have nothing in common"),
    ],
)
def test_each_kind_of_falsehood_has_its_own_words(false, words):
    (line,) = [line for line in lines_of(f"m, k, ok(a) or {false}", "ok(a)") if line.rule == "absurd"]
    assert re.search(words, line.remark)


def test_derive_marks_the_lines_of_a_case():
    out = command("derive", "--from", "ok(a) or a = b", "ok(a)").out
    assert re.search(r"3\. \| a = b +\[assumed; case 2\]", out)
    assert re.search(r"\d\. ok\(a\) +\[or-e 1, 2, 3-\d\]", out)


def test_a_traced_coin_is_told_case_by_case():
    told = "\n".join(leak(EXAMPLES / "ring_signature.sayso", "two_rings"))
    assert re.search(r"splits an `or` of step \d into 2 cases \(rule or-e\)", told)
    assert re.search(r"supposes also .* \(case \d\.\d\): .*the keys \S+ and \S+ would be equal, and they are not", told)
    assert re.search(r"derives the secret from steps 1 and 2, as only case \d is possible$", told)


def test_the_story_names_the_keys_that_rule_a_case_out():
    told = "\n".join(leak(EXAMPLES / "shuffle.sayso", "betrayed"))
    assert re.search(r"knowing .*k2#1.* would be equal, and they are not", told)


def test_a_define_that_holds_an_or_is_shown_by_its_name():
    report = sayso.verify(EXAMPLES / "ring_signature.sayso", goal="two_rings", sessions=1)
    story = tell_attack(report.model, report.goals[0].attack)
    assert story.beats[0].text == "spends(image(coin#1), pk(coin#1), pk(decoy#1))"


def test_the_page_draws_a_box_for_each_case_and_marks_the_impossible():
    page = render_page([sayso.verify(EXAMPLES / "ring_signature.sayso", goal="two_rings", sessions=1)])
    boxes = re.findall(r'<section class="case( impossible)?">\s*<header><strong>Case ([\d.]+)', page)
    assert [(name, bool(marked)) for marked, name in boxes] == [("1", False), ("2", True), ("2.1", True), ("2.2", True)]


def test_a_witness_that_differs_from_case_to_case_is_told_with_its_case(tmp_path):
    secret = "exists U. U says m and U in [a, b]"
    model = f"protocol p agent a, b role R(a) {{ fresh m  send a says m or b says m  secret s: {secret} }}"
    told = leak(write(tmp_path, "p.sayso", model), "s")
    assert any("a as U in case 1" in deed and "b as U in case 2" in deed for deed in told)
    assert told[-1].endswith("whichever case holds")


def test_a_test_with_or_is_told_by_the_side_that_passes(tmp_path):
    model = "protocol p const a role R(A) { fresh k, m  var x  recv x  assert x = k or x = a  send m  secret s: m }"
    report = sayso.verify(write(tmp_path, "p.sayso", model), sessions=1)
    assert tell_attack(report.model, report.goals[0].attack).beats[1].text.endswith("checks x = a")


def test_a_long_chain_of_cases_is_numbered_and_drawn():
    links = [f"x{n} = 1 or x{n + 1} = 0" for n in range(30)]
    given = f"exists {', '.join(f'x{n}' for n in range(31))}. x0 = 0 and ({') and ('.join(links)}) and ok(x30)"
    lines = lines_of(given, "exists y. ok(y) and y = 0")
    assert sum(line.rule == "absurd" for line in lines) == 30
    assert list(unfold(lines))


def test_larger_rings_are_told_with_one_line_for_each_decoy(tmp_path):
    model = """protocol p
        define ring(i, p, q, r) = exists x. hash(x) = i and (pk(x) = p or pk(x) = q or pk(x) = r)
        role R(A) {
            fresh k, a, b, c, d: key
            send ring(hash(k), pk(a), pk(b), pk(k)), ring(hash(k), pk(c), pk(d), pk(k))
            secret s: exists x. hash(x) = hash(k) and pk(x) = pk(k)
        }"""
    supposed = [deed for deed in leak(write(tmp_path, "p.sayso", model), "s") if deed.startswith("supposes")]
    assert ["every further case is absurd; in one, the keys" in deed for deed in supposed] == [True, True, False]
