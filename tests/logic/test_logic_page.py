import re
import shlex
from pathlib import Path

import pytest
from support.commands import sayso

from sayso.checker.rules import RULES
from sayso.model.formulas import public_terms
from sayso.model.show import show
from sayso.syntax.native import parse_question

PAGE = (Path(__file__).parents[2] / "docs" / "logic.md").read_text(encoding="utf-8")
QUESTIONS = re.findall(r"```console\n\$ sayso (.*?)\n(.*?)```", PAGE, re.S)
PUBLIC_TERMS = re.findall(r"^\| `(.*?)` \| `(.*)` \|$", PAGE.split("### Public terms")[1].split("\n## ")[0], re.M)


@pytest.mark.parametrize(("command", "output"), QUESTIONS)
def test_each_question_gets_the_answer_shown(command, output):
    assert sayso(*shlex.split(command)).out == output


@pytest.mark.parametrize(("assertion", "terms"), PUBLIC_TERMS)
def test_the_public_terms_are_as_listed(assertion, terms):
    assert [show(term) for term in public_terms(parse_question("a", assertion).goal)] == terms.split("`, `")


def test_every_rule_is_described():
    assert [rule for rule in RULES if f"`{rule}`" not in PAGE] == []
