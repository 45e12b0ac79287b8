import random

from support.differential import Tally, compare_protocol
from support.random_hearsay import protocol


def test_the_engines_agree_however_a_speaker_gets_its_value():
    tally = Tally()
    for seed in range(60):
        compare_protocol(protocol(random.Random(seed)), tally)
    assert (tally.disagreements, tally.gaps) == ([], [])
    assert 15 < tally.counts["attacks"] < tally.counts["goals"] - 10
