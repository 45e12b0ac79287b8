"""The privacy search against the reference, against itself without reductions, and on respelt models.

The first line of each regression gives its right answer, as `# attack SESSIONS` or `# holds SESSIONS`.
"""

from functools import partial
from pathlib import Path

import pytest
from support.differential import Tally, read_model
from support.worlds.comparing import with_reference, with_respelt, with_unreduced
from support.worlds.models import GENERATORS
from support.worlds.respelling import one_world, swapped
from support.worlds.sizes import by_search

COMPARISONS = {
    "reference": (partial(with_reference, ticks=2500), range(8)),
    "unreduced": (with_unreduced, range(12, 18)),
    "respelt": (with_respelt, range(20, 24)),
}
REGRESSIONS = sorted((Path(__file__).parent / "regressions" / "privacy").glob("*.sayso"))


@pytest.mark.parametrize("against", COMPARISONS)
@pytest.mark.parametrize("kind", GENERATORS)
def test_the_smallest_attack_has_the_same_size(kind, against):
    (compare, seeds), tally = COMPARISONS[against], Tally()
    for seed in seeds:
        compare(GENERATORS[kind](seed), tally, sessions=2)
    assert tally.disagreements == []
    assert tally.counts["agreed in full"] > len(seeds) / 2


@pytest.mark.parametrize("kind", GENERATORS)
def test_random_models_mix_attacks_that_take_two_sessions_with_none(kind):
    sizes = [by_search(read_model(GENERATORS[kind](seed)), 2) for seed in range(30, 45)]
    assert {1, 2, None} <= set(sizes)


@pytest.mark.parametrize("path", REGRESSIONS, ids=lambda path: path.stem)
def test_a_model_that_some_engine_missed_gets_its_right_answer(path):
    text = path.read_text(encoding="utf-8")
    _, verdict, size, *_ = text.split()
    assert by_search(read_model(text), int(size)) == (int(size) if verdict == "attack" else None)


def test_respelling_reaches_nested_eithers():
    text = "send either(f(a, either(b, c)), d), e"
    assert swapped(text) == "send either(d, f(a, either(c, b))), e"
    assert one_world(text, 0) == "send either(f(a, either(b, b)), f(a, either(b, b))), e"
