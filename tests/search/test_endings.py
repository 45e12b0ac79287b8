"""Models on which the search once could, or easily might, go on for ever."""

import pytest
from support.differential import read_model

from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher

MODELS = {
    "two sums would change one variable back and forth": """use xor private const a, k
        role R(A) { fresh x var y recv xor(x, senc(a, xor(x, y)), y) recv xor(y, senc(y, k)) unreachable g1 }""",
    "a factor is opened to get the rest of its own sum": """use xor const c private const a, s
        role R(A) { send xor((a, xor(s, c)), s) secret g1: s }""",
    "two variables would each hold an exponent more often than the other": """use dh private const x, k
        role R(A) { var Y, Z recv Y, Z send exp(exp(Z, x), k), exp(Z, k)
                    secret g1: (exp(Y, k), exp(exp(Y, x), k), x) }""",
    "a signature on any value has any number of layers": """function blind/2 private const k, s
        rule blind(m, b), b -> m rule sign(blind(m, b), n), b -> sign(m, n)
        role R(A) { var x recv x send sign(x, k) secret g1: sign(s, k) }""",
}


@pytest.mark.parametrize("text", MODELS.values(), ids=MODELS)
def test_the_search_closes_without_a_limit(text):
    outcome = Searcher(read_model(f"protocol p {text}")).explore(Query(Break("g1"), 2, "core", effort=2000), (), 600)
    assert (outcome.run, outcome.rest, outcome.limit) == (None, (), None)
