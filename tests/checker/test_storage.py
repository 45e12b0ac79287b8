import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
from support.differential import read_model

from sayso.checker import Rejection, check_attack
from sayso.model.diagnostics import ModelError
from sayso.model.proofs import Proof
from sayso.model.runs import Attack, Move, Run, Session
from sayso.model.terms import AGENT, Name, Var, app
from sayso.storage import MAX_FORMULA_DEPTH, MAX_TERM_DEPTH, dump_attack, dump_proof, load_attack, save_attack
from sayso.syntax.load import load

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(scope="module")
def model():
    return load(str(FIXTURES / "ballot.sayso"))


@pytest.fixture
def document():
    return json.loads((FIXTURES / "ballot.json").read_text())


def read(model, document, folder):
    path = folder / "attack.json"
    path.write_text(json.dumps(document))
    return load_attack(model, path)


@pytest.mark.parametrize("name", ["ballot.sayso", "relay.spdl"])
def test_an_attack_saved_in_format_1_still_loads_checks_and_saves_the_same(name, tmp_path):
    model, saved = load(str(FIXTURES / name)), (FIXTURES / name).with_suffix(".json")
    attack = load_attack(model, saved)
    check_attack(model, attack, bound=2)
    save_attack(model, attack, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(saved.read_text())
    assert [path.name for path in tmp_path.iterdir()] == ["again.json"]


def test_roles_are_found_by_name_wherever_they_stand(model):
    reordered = replace(model, roles=model.roles[::-1])
    check_attack(reordered, load_attack(reordered, FIXTURES / "ballot.json"))


def test_a_proof_on_its_own_lists_each_shared_step_once():
    leaf = Proof("known", Name("a"))
    dumped = dump_proof(Proof("compose", app("senc", Name("a"), Name("a")), (leaf, leaf)))
    assert dumped["proofs"][dumped["proof"]] == {"rule": "compose", "conclusion": 1, "premises": [0, 0]}
    assert dumped["parts"][1] == {"kind": "apply", "name": "senc", "args": [0, 0]}


def doubling_attack(levels):
    """The intruder sends a term of 2 ** levels symbols."""
    model = read_model("protocol p role R(A) { var x recv x assert x = x deny x = A secret g: x }")
    proof = Proof("known", Name("own", None, "intruder", 1))
    for _ in range(levels):
        proof = Proof("compose", app("senc", proof.conclusion, proof.conclusion), (proof, proof))
    session = Session(0, {Var("A", AGENT): Name("ann", AGENT, "public", 1), Var("x"): proof.conclusion})
    return model, Attack("g", "core", Run((session,), (Move(0, 0, (proof,)), Move(0, 1), Move(0, 2)), 0), proof)


def test_the_deepest_and_most_shared_terms_are_saved_loaded_and_checked(tmp_path):
    model, attack = doubling_attack(MAX_TERM_DEPTH - 1)
    save_attack(model, attack, tmp_path / "deep.json")
    check_attack(model, load_attack(model, tmp_path / "deep.json"))


def test_a_deeper_term_is_refused(tmp_path):
    model, attack = doubling_attack(MAX_TERM_DEPTH)
    with pytest.raises(ModelError, match="levels deep"):
        read(model, dump_attack(model, attack), tmp_path)


def nest(document, levels, row):
    """Append rows, each made from the index of the one before, on top of an assertion."""
    parts = document["parts"]
    parts.append({"kind": "equal", "args": [0, 0]})
    for _ in range(levels):
        parts.append(row(len(parts) - 1))


@pytest.mark.parametrize(
    ("problem", "damage"),
    [
        ("saved in format 3.*\n.*upgrade", lambda d: d.update(format=3, run=None)),
        ("`format` is missing", lambda d: d.pop("format")),
        ("`format` must be a whole number", lambda d: d.update(format=True)),
        ("`logic` must be one of core, extended", lambda d: d.update(logic="modal")),
        ("`goal` must be printable", lambda d: d.update(goal="\x1b[2J")),
        ("`sessions` must be 2", lambda d: d.update(sessions=1)),
        ("`run.judged` must not be negative", lambda d: d["run"].update(judged=-1)),
        ("`run.moves` must be a list", lambda d: d["run"].update(moves={})),
        ("role Nobody, which the model does not have", lambda d: d["run"]["sessions"][0].update(role="Nobody")),
        (r"role Voter \(branch 3\)", lambda d: d["run"]["sessions"][0].update(branch=3)),
        (r"`proofs\[0\].premises\[0\]` must refer to an earlier row", lambda d: d["proofs"][0].update(premises=[0])),
        (
            r"`parts\[0\].args\[0\]` must refer to an earlier row",
            lambda d: d["parts"][0].update(kind="and", args=[0, 0]),
        ),
        ("unknown kind", lambda d: d["parts"].append({"kind": "or", "args": [0, 0]})),
        ("wrong number", lambda d: d["parts"].append({"kind": "in", "args": [0]})),
        ("must refer to an assertion", lambda d: d["parts"].append({"kind": "and", "args": [0, 0]})),
        ("must refer to a bound variable", lambda d: nest(d, 1, lambda i: {"kind": "exists", "args": [0, i]})),
        ("must refer to a term", lambda d: nest(d, 1, lambda i: {"kind": "apply", "name": "hash", "args": [i]})),
        ("levels deep", lambda d: nest(d, MAX_FORMULA_DEPTH, lambda i: {"kind": "says", "args": [0, i]})),
        ("expands to more than", lambda d: nest(d, 60, lambda i: {"kind": "and", "args": [i, i]})),
    ],
)
def test_a_malformed_attack_is_refused_with_the_place_and_cause(model, document, tmp_path, problem, damage):
    damage(document)
    with pytest.raises(ModelError, match=problem):
        read(model, document, tmp_path)


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"null", b'{"format": 1', b"\xff\xfe\xfa", b"[" * 100_000, b"9" * 5000], ids=len
)
def test_a_file_that_is_no_attack_is_refused(model, tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(ModelError, match="file"):
        load_attack(model, tmp_path / "file")


def test_a_missing_file_or_a_folder_is_refused(model, tmp_path):
    for path in (tmp_path / "missing.json", tmp_path):
        with pytest.raises(ModelError, match="cannot read"):
            load_attack(model, path)


def places(value):
    """Each (container, key) in a JSON value."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [place for key in keys for place in ((value, key), *places(value[key]))]


def test_a_mangled_file_is_refused_rejected_or_still_an_attack_and_never_crashes(model, document, tmp_path):
    rng, spots, outcomes = random.Random(0), places(document), set()
    for _ in range(200):
        container, key = rng.choice(spots)
        old, (other, other_key) = container[key], rng.choice(spots)
        scalar = None if isinstance(other[other_key], dict | list) else other[other_key]
        container[key] = rng.choice((scalar, scalar, rng.randrange(40), rng.randrange(40), [], {}, -1, 1.5, "{}"))
        try:
            check_attack(model, read(model, document, tmp_path))
        except (ModelError, Rejection) as error:
            outcomes.add(type(error))
        container[key] = old
    assert outcomes == {ModelError, Rejection}


def test_a_failed_save_keeps_the_old_file_and_leaves_nothing_behind(model, tmp_path, monkeypatch):
    attack, target = load_attack(model, FIXTURES / "ballot.json"), tmp_path / "attack.json"
    target.write_text("old")

    def fill_the_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.replace", fill_the_disk)
    with pytest.raises(ModelError, match="cannot save the attack: No space"):
        save_attack(model, attack, target)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("attack.json", "old")]
