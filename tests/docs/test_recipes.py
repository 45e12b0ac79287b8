"""Each recipe holds as it stands, and without its key line falls to the attack that the page describes."""

import re
from pathlib import Path

import pytest
from support.commands import sayso, write

PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
RECIPES = {name: text for text, name in re.findall(r"```sayso\n(protocol (\w+).*?)```", PAGE, re.DOTALL)}

# For each goal that falls, what its story says.
ATTACKS = {
    "channel": {"once": r"receives (secure\(.*?\)).*receives \1"},
    "bound_proof": {"meant_for_me": r"sends owns_key\(.*receives owns_key\(.*hash\(own_"},
    "one_vote": {"counted_twice": r"inserts counted\(Eve, .*inserts counted\(Eve, "},
    "counter": {"once": r"inserts accepted\(0\).*inserts accepted\(0\)", "out_of_order": r"accepted\(next\(0\)\)"},
    "old_key": {"session_key": r"receives (senc\(\(\S+ (k#\d)\)).*receives \1.*sends \2"},
}


def test_every_recipe_is_tested_and_has_one_key_line():
    assert {name: text.count("# KEY") for name, text in RECIPES.items()} == dict.fromkeys(ATTACKS, 1)


@pytest.mark.parametrize("logic", ["core", "extended"])
@pytest.mark.parametrize("name", ATTACKS)
def test_a_recipe_holds_without_warnings_or_caveats(tmp_path, name, logic):
    result = sayso("verify", write(tmp_path, "recipe.sayso", RECIPES[name]), "--strict", "--logic", logic, "--jobs", 1)
    assert result.code == 0, result.out


@pytest.mark.parametrize("name", ATTACKS)
def test_without_the_key_line_the_attack_is_the_one_described(tmp_path, name):
    model = write(tmp_path, "spoilt.sayso", re.sub(r".*# KEY\n", "", RECIPES[name]))
    (report,) = sayso("verify", model, "--jobs", 1, "--json").lines
    stories = {goal["label"]: " ".join(goal["attack"]["steps"]) for goal in report["goals"] if goal["attack"]}
    assert stories.keys() == ATTACKS[name].keys()
    for label, pattern in ATTACKS[name].items():
        assert re.search(pattern, stories[label]), stories[label]
