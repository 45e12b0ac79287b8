"""Both engines give the same answers. docs/reference.md says how to run many more seeds."""

import pytest
from support.differential import Tally
from support.long_run import compare


def compared(kind, seeds):
    tally = Tally(patterns=1000) if kind.endswith(("sums", "peels", "masks")) else Tally()
    for seed in range(seeds):
        compare(kind, seed, tally)
    assert not tally.disagreements, "\n\n".join(tally.disagreements)
    assert not tally.gaps, "\n\n".join(tally.gaps)
    return tally.counts


def test_the_engines_agree_on_random_questions():
    counts = compared("questions", 600)
    assert min(counts["derivable"], counts["not derivable"]) > 150


@pytest.mark.parametrize(("kind", "seeds"), [("protocols", 100), ("spdl", 30)])
def test_the_engines_agree_on_the_smallest_attack_on_random_protocols(kind, seeds):
    counts = compared(kind, seeds)
    assert counts["protocols"] > 0.9 * seeds
    assert 0.25 < counts["attacks"] / counts["goals"] < 0.8
    assert counts["attacks with 2 sessions"] > 0.05 * counts["goals"]
    assert counts["goals compared in full"] > 0.5 * counts["goals"]
    assert counts["goals not reached"] < 0.3 * counts["goals"]


def test_the_engines_agree_where_several_certificates_must_be_made_to_fit():
    counts = compared("puzzles", 20)
    assert counts["attacks with 2 sessions"] + counts["attacks with 3 sessions"] > 8


def test_the_engines_agree_where_certificates_overlap():
    assert compared("chains", 30)["attacks"] > 8


def test_the_search_finds_attacks_that_were_planted():
    counts = compared("planted", 60)
    assert counts["attacks with 2 sessions"] + counts["attacks with 3 sessions"] > 10


def test_the_engines_agree_where_the_order_of_transactions_matters():
    assert compared("ledgers", 80)["attacks with 2 sessions"] > 3


@pytest.mark.parametrize("kind", ["speakers", "loosened", "lossy"])
def test_the_engines_agree_on_speakers_wildcards_and_added_losses(kind):
    counts = compared(kind, 30)
    assert counts["protocols"] > 25
    assert 0.2 < counts["attacks"] / counts["goals"] < 0.8


@pytest.mark.parametrize(
    ("kind", "seeds", "feature"),
    [
        ("powers", 40, "powers"),
        ("exchanges", 15, "any of these"),
        ("transports", 15, "losses"),
        ("losses", 40, "losses"),
        ("compromise", 15, "losses"),
        ("sums", 40, "sums"),
    ],
)
def test_the_engines_agree_on_attacks_that_need_an_algebra_or_losses(kind, seeds, feature):
    counts = compared(kind, seeds)
    assert counts["protocols"] > 0.9 * seeds
    assert counts[f"protocols whose attack needs {feature}"] > 0.15 * seeds
    assert counts["attacks"] < 0.9 * counts["goals"]


@pytest.mark.parametrize("feature", ["powers", "losses"])
def test_the_search_finds_planted_attacks_that_need_powers_or_losses(feature):
    counts = compared(f"planted-{feature}", 40)
    assert counts[f"protocols whose attack needs {feature}"] > 13
    assert counts["attacks with 3 sessions"] + counts["attacks with 4 sessions"] > 4


def test_the_search_finds_planted_attacks_in_which_variables_raise_each_other():
    assert compared("planted-tangles", 60)["protocols whose attack needs powers"] > 20


@pytest.mark.parametrize(("kind", "feature"), [("planted-sums", "sums"), ("planted-peels", "peeling")])
def test_the_search_finds_planted_attacks_that_need_sums_or_peeling(kind, feature):
    counts = compared(kind, 40)
    assert counts["attacks"] > 34
    assert counts[f"protocols whose attack needs {feature}"] > 10


def test_the_search_finds_planted_attacks_on_masks():
    assert compared("planted-masks", 100)["protocols whose attack needs sums"] > 40


def test_the_engines_agree_on_rules_that_peel():
    counts = compared("peels", 40)
    assert counts["protocols whose attack needs peeling"] > 2
    assert 10 < counts["attacks"] < 30


def test_the_engines_agree_on_spdl_with_sums():
    counts = compared("spdl-sums", 15)
    assert counts["protocols"] > 12
    assert 0.2 < counts["attacks"] / counts["goals"] < 0.9


def test_the_engines_agree_on_questions_that_need_cases():
    counts = compared("questions-or", 240)
    assert min(counts["derivable"], counts["not derivable"]) > 70
    assert counts["questions that need or-e"] > 40
    assert counts["questions that need absurd"] > 25
    assert counts["questions with a false side that is not absurd"] > 60


def test_the_engines_agree_on_attacks_that_need_cases():
    counts = compared("rings", 50)
    assert counts["protocols"] > 45
    assert 0.25 < counts["attacks"] / counts["goals"] < 0.8
    assert counts["attacks that need absurd"] > 3
    assert counts["goals with a false side that is not absurd"] > 10


def test_the_engines_agree_where_an_input_can_make_a_decoy_absurd():
    assert compared("decoys", 30)["attacks that need absurd"] > 6


@pytest.mark.parametrize("kind", ["planted-rings", "planted-decoys"])
def test_the_search_finds_planted_attacks_that_need_cases(kind):
    counts = compared(kind, 15)
    assert counts["attacks that need or-e"] > 7
    assert counts["attacks that need absurd"] > 3
