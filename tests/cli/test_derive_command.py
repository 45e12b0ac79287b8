import re

import pytest
from support.commands import process, sayso, write

CERTIFICATES = (
    "exists x, r. senc(x, r) = senc(0, k) and x in [0, 1], exists y, s. senc(y, s) = senc(0, k) and y in [0, 2]"
)
VOTE = "exists x, r. senc(x, r) = senc(0, k) and x = 0"


def test_a_proof_is_numbered_and_cites_its_premises():
    result = sayso("derive", "--from", "senc(m, k), k", "m")
    assert result.code == 0
    assert [" ".join(line.split()) for line in result.out.splitlines()] == [
        "derivable in the core logic",
        "1. senc(m, k) [known; given]",
        "2. k [known; given]",
        "3. m [destruct 1, 2]",
    ]


def test_a_proof_about_witnesses_names_the_rules_and_ends_in_the_goal():
    lines = sayso("derive", "--from", CERTIFICATES, VOTE).out.splitlines()[1:]
    rules = {re.search(r"\[([a-z-]+)[^[]*$", line)[1] for line in lines}
    assert {"ax", "exists-e", "proj", "int", "prom", "exists-i"} <= rules
    assert VOTE in lines[-1]
    assert len(lines) < 30


def test_a_refusal_names_the_part_that_fails():
    result = sayso("derive", "--from", "a", "a = a and b = b")
    assert result.code == 1
    assert re.fullmatch(r"not derivable in the core logic\n  this part fails: b( = b)?\n", result.out)


@pytest.mark.parametrize("engine", ["search", "reference"])
def test_the_logic_decides(engine):
    question = ["derive", "--engine", engine, "--from", "a says p(b)", "p(b)"]
    assert (sayso(*question).code, sayso(*question, "--logic", "extended").code) == (1, 0)


def test_json_holds_the_whole_proof_or_the_missing_part():
    (yes,) = sayso("derive", "--from", "senc(m, k), k", "m", "--json").lines
    (no,) = sayso("derive", "--from", "senc(m, k)", "m", "--json").lines
    proof = yes.pop("proof")
    assert proof["proofs"][proof["proof"]]["rule"] == "destruct"
    assert yes == {"format": 1, "logic": "core", "derivable": True, "missing": None}
    assert no == {"format": 1, "logic": "core", "derivable": False, "proof": None, "missing": "m"}


@pytest.mark.parametrize("given", ["senc(m,", "a = b", "@no/such/file", "@", "@."])
def test_bad_input_is_an_error_in_json_as_well(given):
    result = sayso("derive", "--from", given, "a", "--json")
    assert result.code == 2
    assert result.lines[0]["errors"][0]["message"] in result.err


def test_a_long_message_can_come_from_a_file_or_standard_input(tmp_path):
    chain = ",\n".join(["k0", *(f"senc(k{n + 1}, k{n})" for n in range(1500))])
    from_file = sayso("derive", "--from", "@" + write(tmp_path, "given.txt", chain), "k1500")
    assert from_file.code == 0
    assert process("derive", "--from", "-", "k1500", stdin=chain.encode("utf-16")).out == from_file.out
