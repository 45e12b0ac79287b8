"""Two spellings of one model get the same verdicts, and attacks of the same size."""

import random
from functools import cache

import pytest
from support.differential import Tally, read_model
from support.long_run import compare
from support.random_spdl import random_spdl
from support.random_speakers import random_speakers
from support.respelling import random_algebraic, random_disjunctive, random_keyed, random_original, respell, verdicts
from support.respelling.cases import CASES
from support.respelling.keys import KEYS
from support.respelling.notation import LAST, NOTATIONS
from support.respelling.routes import ROUTES
from support.respelling.spdl import SPDL, block_order, local_name, matched, with_second_block
from support.respelling.sums import SUMS

from sayso.model.diagnostics import ModelError
from sayso.syntax.spdl import looks_like_spdl


@cache
def verdicts_of(text):
    """None for a model that is refused as it stands."""
    try:
        return verdicts(read_model(text))
    except ModelError:
        return None


original = cache(random_original)


def compared(respelling, texts, wanted):
    """Respell this many of the texts, and return the verdicts that were kept."""
    kept, rng = [], random.Random(0)
    for text in texts:
        if (new := respell(text, respelling, rng)) and verdicts_of(text):
            assert verdicts(read_model(new)) == verdicts_of(text), f"{text}\n{new}"
            kept.append({verdict for verdict, _ in verdicts_of(text).values()})
            if len(kept) == wanted:
                return set().union(*kept)
    pytest.fail(f"it applies to only {len(kept)} models")


@pytest.mark.parametrize("respelling", [*NOTATIONS, *LAST, *ROUTES, *SPDL])
def test_each_respelling_keeps_the_verdicts(respelling):
    texts = (text for text in map(original, range(1000)) if looks_like_spdl(text) == (respelling in SPDL))
    assert "attack" in compared(respelling, texts, 8)


@pytest.mark.parametrize("respelling", KEYS)
def test_each_respelling_of_a_power_or_a_loss_keeps_the_verdicts(respelling):
    assert compared(respelling, map(random_keyed, range(1000)), 12) >= {"attack", "holds"}


@pytest.mark.parametrize("respelling", SUMS)
def test_each_respelling_of_a_sum_keeps_the_verdicts(respelling):
    assert compared(respelling, map(random_algebraic, range(1000)), 10) >= {"attack", "holds"}


@pytest.mark.parametrize("respelling", CASES)
def test_each_respelling_of_a_disjunction_keeps_the_verdicts(respelling):
    assert {"attack"} < compared(respelling, map(random_disjunctive, range(1000)), 8)


@pytest.mark.parametrize("route", ROUTES)
def test_a_speaker_is_the_same_however_it_gets_its_value(route):
    assert len(compared(route, map(random_speakers, range(100)), 20)) > 1


@pytest.mark.parametrize("respelling", [block_order, local_name, matched])
def test_agreement_with_a_repeated_role_does_not_depend_on_how_its_blocks_are_spelt(respelling):
    texts = (text for text in map(random_spdl, range(500)) if "Niagree" in text or "Nisynch" in text)
    rng = random.Random(0)
    assert compared(respelling, (with_second_block(text, rng) for text in texts), 60) >= {"attack", "holds"}


@pytest.mark.parametrize("kind", ["respelt", "respelt-keys", "respelt-algebra", "respelt-or"])
def test_respellings_on_top_of_each_other_keep_the_verdicts(kind):
    tally = Tally()
    for seed in range(60):
        compare(kind, seed, tally)
    assert not tally.disagreements, "\n\n".join(tally.disagreements)
    assert tally.counts["protocols"] > 50
    assert 0.25 < tally.counts["attacks"] / tally.counts["goals"] < 0.8
