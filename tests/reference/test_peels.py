"""The reference engine with rules that peel: what the intruder builds, and the layers that it puts on."""

import pytest
from support.differential import check_run, read_model

from sayso.reference.verify import find_run

BLIND = "rule blind(m, b), b -> m rule sign(blind(m, b), s), b -> sign(m, s) "
INSIDE = "rule f(blind(m, b), s), b -> f(m, s) "
SIGNER = "role S(A) { var H, B recv blind(H, B) send sign(blind(H, B), k) } "
SMALLEST = {
    "a first term that is built": (0, "rule f(blind(m, b), b) -> m intruder knows blind(j, c) secret goal: j"),
    "a first term with a part missing": (None, "rule f(blind(m, b), b) -> m intruder knows blind(j, k) secret goal: j"),
    "a first term that cannot be built": (
        None,
        "rule shut(blind(m, b)) -> m intruder knows blind(j, c) secret goal: j",
    ),
    "a first term built from two held ones": (
        0,
        "rule f(blind(m, b), shut(s)) -> m intruder knows blind(j, c), shut(k) secret goal: j",
    ),
    "a result with a part of the intruder's choice": (
        0,
        INSIDE + "intruder knows blind(blind(j, c), d) secret goal: f(j, hash(c, d))",
    ),
    "a part that it cannot choose": (None, INSIDE + "intruder knows blind(j, c) secret goal: f(j, k)"),
    "a result that stays shut": (None, INSIDE + "intruder knows blind(j, c) secret goal: j"),
    "such a result as a key": (0, INSIDE + "intruder knows blind(j, c), senc(k, f(j, d)) secret goal: k"),
    "such a result as a factor": (0, INSIDE + "use xor intruder knows blind(j, c), xor(k, f(j, d)) secret goal: k"),
    "such a result that another rule opens": (
        0,
        "rule aenc(blind(m, b), s), b -> aenc(m, s) intruder knows blind(j, c) secret goal: j",
    ),
    "such a result that a role takes apart": (
        1,
        INSIDE + "intruder knows blind(j, c) role R(A) { var X recv X, f(j, X) assert X = d unreachable goal }",
    ),
    "rules that wrap each other's results": (
        None,
        "function p/1 function q/1 function r/1 rule p(q(r(m))) -> p(q(m)) rule r(q(p(m))) -> r(q(m)) "
        "intruder knows r(j) secret goal: j",
    ),
    "a blinded value": (1, BLIND + SIGNER + "secret goal: sign(hash(c), k)"),
    "two layers of one signature": (1, BLIND + SIGNER + "secret goal: (sign(c, k), sign(blind(c, d), k))"),
    "one innermost value for each signature": (2, BLIND + SIGNER + "secret goal: (sign(c, k), sign(d, k))"),
    "a layer that gets past a test": (
        1,
        BLIND + "role S(A) { var X recv X deny X = c send sign(X, k) } secret goal: sign(c, k)",
    ),
    "two layers that get past a test": (
        1,
        BLIND
        + "role S(A) { var X, B recv blind(X, B), B deny X = c send sign(blind(X, B), k) } secret goal: sign(c, k)",
    ),
    "a shape that only the rule asks for": (
        1,
        "rule f(hash(s), (m, t)) -> m role S(A) { var X recv X send f(X, (j, k)) } secret goal: j",
    ),
    "a blinding that cancels": (
        1,
        BLIND + "use xor role S(A) { var X recv X deny X = d send sign(xor(X, c), k) } secret goal: sign(xor(c, d), k)",
    ),
}


@pytest.mark.parametrize(("size", "text"), SMALLEST.values(), ids=SMALLEST)
def test_it_finds_the_smallest_attack(size, text):
    functions = "function blind/2 function f/2 private function shut/1"
    model = read_model(f"protocol p const c, d private const j, k {functions} {text}")
    run = find_run(model, "goal", 2, "core")
    assert (run and len(run.sessions)) == size
    if run is not None:
        check_run(model, "goal", run, "core")
