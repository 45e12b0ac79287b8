"""Changes to a model whose effect on the search's answer is known without asking the reference."""

import random
import re
from dataclasses import replace

import pytest
from support.differential import SESSIONS, read_model, search, smallest
from support.random_protocols import random_protocol

from sayso.model.terms import app
from sayso.search.query import Break
from sayso.search.searcher import Searcher


@pytest.fixture(scope="module")
def samples():
    """Each as (text, model, label, size of the smallest attack or None)."""
    texts = [random_protocol(seed) for seed in range(10_000, 10_060)]
    models = zip(texts, map(read_model, texts), strict=True)
    return [(text, model, goal.label, smallest(model, goal.label)) for text, model in models for goal in model.goals]


@pytest.fixture(scope="module")
def attacked(samples):
    found = [sample for sample in samples if sample[3] is not None]
    assert len(found) > 25
    return found


def test_more_sessions_never_remove_an_attack(attacked):
    for text, model, label, size in attacked:
        for bound in (size + 1, size + 3):
            assert search(Searcher(model), Break(label), bound, model.logic)[0] is not None, text


def test_more_knowledge_never_removes_an_attack(attacked):
    rng = random.Random(0)
    for text, model, label, size in attacked:
        secrets = [name for name in model.names if not name.is_public] or [app("hash", name) for name in model.names]
        for term in secrets:
            extra = rng.choice((term, term, app("senc", rng.choice(secrets), term)))
            wiser = replace(model, knowledge=(*model.knowledge, extra))
            assert smallest(wiser, label, sessions=size) is not None, f"knowing {extra}\n{text}"


def test_the_extended_logic_never_removes_an_attack(samples):
    for text, model, label, _ in samples:
        if (size := smallest(model, label, "core")) is not None:
            assert smallest(model, label, "extended", sessions=size) is not None, text


def test_renaming_and_reordering_roles_change_nothing(samples):
    for text, _, label, size in samples:
        head, *roles = re.split(r"^(?=role )", text, flags=re.MULTILINE)
        reordered = "".join([head, *reversed(roles)])
        # The new names sort the other way round.
        renamed = re.sub(
            r"\b([PQRABs]|[knvx]\d+|alice|bob|eve)\b", lambda m: f"w{10**12 - int(m[0], 36)}{m[0]}", reordered
        )
        assert smallest(read_model(renamed), label) == size, renamed


def test_a_proved_goal_is_not_broken_at_a_higher_bound(samples):
    proved = 0
    for text, model, label, size in samples:
        searcher = Searcher(model)
        if size is None and search(searcher, Break(label), SESSIONS - 1, model.logic) == (None, False):
            proved += 1
            assert search(searcher, Break(label), SESSIONS + 3, model.logic)[0] is None, text
    assert proved > 10
