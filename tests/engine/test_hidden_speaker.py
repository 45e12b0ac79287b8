"""A secret `S says f` that holds by the letter, though the intruder can tell who spoke."""

import pytest
from support.verifying import CASES, write

import sayso
from sayso.engine.deciding import hidden_speaker

RING_OF_ONE = (CASES / "misleading" / "hidden_speaker.sayso").read_text(encoding="utf-8")
SECRET = "secret anonymity: S says msg(m)"
RING_OF_TWO = {"agent alice": "agent alice, bob", "[alice]": "[alice, bob]"}
TWO_RINGS = {
    "agent alice": "agent alice, bob, carol  list others = [alice, carol]",
    "[alice]": "[alice, bob]",
    "assert S in members": "assert S in members and S in others",
    "send m, ringsig(m)": "send m, ringsig(m), exists U. U in members and U in others and U says msg(m)",
}


def anonymity(folder, edits):
    text = RING_OF_ONE
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    return sayso.verify(write(folder, text), goal="anonymity").goals[0]


def test_the_caveat_names_an_assertion_that_falls_when_it_is_made_the_secret(tmp_path):
    (note,) = anonymity(tmp_path, {}).notes
    restated = note.message.split("`")[1]
    assert restated == "exists U. U says msg(m) and U = S"
    assert anonymity(tmp_path, {SECRET: f"secret anonymity: {restated}"}).verdict == "attack"


@pytest.mark.parametrize(
    "edits",
    [
        {"logic extended": ""},
        {SECRET: "secret anonymity: pk(S) says msg(m)"},
        {SECRET: "secret anonymity: m = m and S says msg(m)"},
        {SECRET: "secret anonymity: exists U. S says msg(U)"},
        {SECRET: "", "role Verifier": "secret anonymity: exists x. alice says msg(x)  role Verifier"},
        TWO_RINGS,
    ],
    ids=["core", "key", "conjunct", "under exists", "outside roles", "two rings"],
)
def test_the_caveat_does_not_depend_on_how_the_secret_is_put(tmp_path, edits):
    goal = anonymity(tmp_path, edits)
    assert goal.verdict == "proved"
    assert ["gives the speaker away" in note.message for note in goal.notes] == [True]


def test_a_speaker_who_stays_hidden_gets_no_caveat(tmp_path):
    goal = anonymity(tmp_path, RING_OF_TWO)
    assert (goal.verdict, goal.notes) == ("proved", ())


def test_running_out_of_budget_is_noted(tmp_path, monkeypatch):
    monkeypatch.setattr(hidden_speaker, "PATTERNS", 0)
    assert "did not settle" in anonymity(tmp_path, {}).notes[0].message
