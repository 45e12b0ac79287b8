"""The commands on a model with a privacy goal."""

import pytest
from support.commands import sayso, write
from support.privacy_models import BARRIER, DEADLOCK, OPENED


@pytest.mark.parametrize(("text", "plain", "strict"), [(BARRIER, 0, 0), (DEADLOCK, 0, 3), (OPENED, 1, 1)])
def test_strict_fails_on_a_barrier_that_deadlocks(tmp_path, text, plain, strict):
    path = write(tmp_path, "model.sayso", text)
    assert sayso("verify", path, "--sessions", "2").code == plain
    assert sayso("verify", path, "--sessions", "2", "--strict").code == strict


def test_a_saved_attack_is_replayed(tmp_path):
    path = write(tmp_path, "model.sayso", OPENED)
    sayso("verify", path, "--save-attacks", tmp_path)
    for options in ([], ["--shrink"]):
        assert sayso("replay", path, tmp_path / "model.vote.json", *options).code == 0
