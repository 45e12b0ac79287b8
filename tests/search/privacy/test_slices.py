"""The search for privacy in slices, and what it says of the runs that it met."""

from support.differential import read_model

from sayso.logic.follows import follows
from sayso.search.privacy.searcher import PrivacySearcher
from sayso.search.query import Coverage, Distinguish, Query

DECOY = """protocol decoy agent alice, bob, carol privacy caller
role Caller(alice) { fresh n send aenc((n, pk(either(alice, carol))), pk(bob)) }
role Responder(bob) {
    fresh m var request, n recv request
    if request = aenc((n, pk(either(alice, carol))), pk(bob)) { send aenc((n, m), pk(either(alice, carol))) }
    else { send aenc(m, pk(bob)) }
}"""
BARRIER = """protocol barrier agent alice, bob predicate ready/1 privacy votes
role Voter(V) { send V insert ready(V) %s assert ready(alice) and ready(bob) anonymous send hash(either(V, V)) }"""


def explore(text, sessions, *, reduce=True, honest=False):
    return PrivacySearcher(read_model(text), follows, reduce).explore(
        Query(Distinguish(honest), sessions, "core"), (), 600
    )


def test_slices_in_new_searchers_cover_the_tree_exactly_once():
    model, whole = read_model(DECOY), explore(DECOY, 3)
    paths, patterns, coverage = [()], 0, Coverage()
    while paths:
        outcome = PrivacySearcher(model, follows).explore(Query(Distinguish(), 3, "core", effort=5), paths.pop(), 600)
        paths += outcome.rest
        patterns, coverage = patterns + outcome.patterns, coverage | outcome.coverage
    assert (patterns, coverage) == (whole.patterns, whole.coverage)


def test_the_reductions_shrink_the_tree_and_reach_the_same_sends():
    reduced, full = explore(DECOY, 2), explore(DECOY, 2, reduce=False)
    assert reduced.trace is full.trace is None
    assert reduced.coverage == full.coverage
    assert reduced.patterns * 2 < full.patterns


def test_nothing_behind_a_deadlocked_barrier_is_reached():
    assert explore(BARRIER % "", 2).coverage == Coverage(frozenset({(0, 0)}), either=False)
    assert explore(BARRIER % "let pause = 0", 2).coverage == Coverage(frozenset({(0, 0), (0, 3)}), either=True)


def test_a_query_for_honest_casts_leaves_out_dishonest_parameters():
    text = "protocol teller privacy vote role Voter(V, T) { fresh r send aenc((either(0, 1), r), pk(T)) }"
    assert explore(text, 1).trace.cast[0].agents[1].origin == "dishonest"
    assert explore(text, 1, honest=True).trace is None
