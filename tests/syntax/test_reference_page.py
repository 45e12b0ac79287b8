import re
from pathlib import Path

import pytest

import sayso
from sayso.syntax import limits
from sayso.syntax.native.grammar import reserved_kinds

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")
MODELS = {text.split()[1]: text for text in re.findall(r"```sayso\n(.*?)```", PAGE, re.DOTALL)}
BROKEN_GOALS = {
    "reused_pad": ["privacy"],
    "opened_commitment": ["sealed"],
    "orders": ["once"],
    "signed_shares": ["bad_dice"],
}


@pytest.mark.parametrize("name", MODELS)
def test_each_example_has_the_verdicts_that_the_page_claims(name, tmp_path):
    path = tmp_path / "example.sayso"
    path.write_text(MODELS[name], encoding="utf-8")
    report = sayso.verify(path, sessions=3)
    failed = {goal.label: goal.verdict for goal in report.goals if goal.verdict not in ("safe", "proved")}
    assert failed == dict.fromkeys(BROKEN_GOALS.get(name, []), "attack")
    assert report.warnings == ()


def test_the_page_lists_exactly_the_reserved_words():
    listed = re.search(r"reserved:\n\n```text\n(.*?)```", PAGE, re.DOTALL)[1].split()
    assert listed == sorted(filter(str.isalpha, reserved_kinds()))


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.startswith("MAX_")])
def test_the_page_states_each_limit(name):
    assert f" {getattr(limits, name):,} " in PAGE.partition("## Input limits")[2]
