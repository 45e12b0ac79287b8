"""Attacks that commit 77f14ac saved, each beside its model. Never save them anew: users hold files like these."""

import json
from pathlib import Path

import pytest

from sayso.checker import check_attack
from sayso.cli import main
from sayso.storage import load_attack, save_attack
from sayso.syntax.load import load

FOLDER = Path(__file__).parent / "released"
SAVED = pytest.mark.parametrize("saved", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)


def model_of(saved):
    stem = saved.name.split(".")[0]
    (path,) = (path for path in FOLDER.glob(f"{stem}.*") if path.suffix != ".json")
    return str(path)


@SAVED
def test_a_released_attack_checks_and_saves_the_same(saved, tmp_path):
    model = load(model_of(saved))
    attack = load_attack(model, saved)
    check_attack(model, attack)
    save_attack(model, attack, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(saved.read_text())


@SAVED
@pytest.mark.parametrize("flags", [[], ["--shrink"]], ids=["as it is", "shrunk"])
def test_a_released_attack_replays(saved, flags):
    assert main(["replay", model_of(saved), str(saved), *flags]) == 0
