"""Each privacy example has the verdict, the attack and the repair that its opening comment promises."""

import re
from pathlib import Path

import pytest
from support.commands import sayso as command

import sayso

EXAMPLES = Path(__file__).parents[2] / "examples" / "privacy"
BOUND = 3

# The sessions of the smallest attack, and what its story says.
ATTACKS = {
    "foo_no_barrier": (2, r"run by alice.*anonymously"),
    "helios": (3, r"hands over (@\d\.\d|getmsg\(@\d\.1\)), valid"),
    "passport": (1, r"receives senc\(stale, alice_enc\).*sends bad_"),
    "password": (2, r"sees that .*hash\("),
}
SAFE = ["credential", "foo", "helios_weeded", "private_authentication"]

# An edit, and the sessions of the smallest attack after it.
EDITS = [
    ("passport", {"send bad_nonce": "send bad_mac", "bad_mac, bad_nonce": "bad_mac"}, None),
    ("password", {"= (r, hash(r, n, password))": "= aenc((r, n, password), pk(server))"}, None),
    ("password", {"= (r, hash(r, n, password))": "= aenc((r, n, password), pk(server))", "deny over()": ""}, 2),
    ("credential", {"= hash(s, n, salt)": "= hash(s, n)"}, 2),
    ("foo", {"anonymous send": "send"}, 3),
    ("helios_weeded", {"deny b3 = b2": ""}, 3),
    ("private_authentication", {"send aenc(nb, pk(bob))": ""}, 1),
]


def path_of(name):
    return EXAMPLES / f"{name}.sayso"


def test_every_example_is_tested_and_listed_and_gives_its_command():
    index = (EXAMPLES.parent / "README.md").read_text(encoding="utf-8")
    assert sorted(path.stem for path in EXAMPLES.iterdir()) == sorted([*ATTACKS, *SAFE])
    for path in EXAMPLES.iterdir():
        assert f"](privacy/{path.name})" in index
        name = f"privacy/{path.stem}"
        assert f"sayso example {name} | sayso verify - --sessions {BOUND}\n" in command("example", name).out


@pytest.mark.parametrize("name", SAFE)
def test_a_private_example_is_safe_without_warnings_or_caveats(name):
    report = sayso.verify(path_of(name), sessions=BOUND)
    assert [(goal.verdict, goal.notes) for goal in report.goals] == [("safe", ())]
    assert report.warnings == ()


@pytest.mark.parametrize("name", ATTACKS)
def test_the_attack_found_is_the_one_described(name):
    (report,) = command("verify", path_of(name), "--sessions", BOUND, "--jobs", 1, "--json").lines
    (goal,) = report["goals"]
    attack, (sessions, pattern) = goal["attack"], ATTACKS[name]
    assert (attack["sessions"], goal["notes"], report["warnings"]) == (sessions, [], [])
    assert re.search(pattern, " ".join([*attack["cast"], *attack["steps"], attack["reason"]]))


@pytest.mark.parametrize(("name", "edits", "sessions"), EDITS)
def test_a_repair_makes_the_goal_hold_and_a_mistake_makes_it_fall(tmp_path, name, edits, sessions):
    text = path_of(name).read_text(encoding="utf-8")
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "edited.sayso").write_text(text, encoding="utf-8")
    (goal,) = sayso.verify(tmp_path / "edited.sayso", sessions=BOUND).goals
    assert (goal.verdict, goal.attack and goal.attack.sessions) == ("attack" if sessions else "safe", sessions)
