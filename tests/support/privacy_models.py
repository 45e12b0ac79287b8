"""Models with two worlds, for the tests of the engine and of the command line."""

BARRIER = """protocol hands
agent alice, bob
predicate intends/2
predicate ready/1
fact intends(alice, either(0, 1)), intends(bob, either(1, 0))
privacy votes
role Voter(V) {
    var v
    assert intends(V, v)
    delete intends(V, v)
    send V
    insert ready(V)
    fresh q
    assert ready(alice) and ready(bob)
    anonymous send v, q
}
"""
DEADLOCK = BARRIER.replace("insert ready(V)\n    fresh q", "fresh q\n    insert ready(V)")
NO_BARRIER = BARRIER.replace("    assert ready(alice) and ready(bob)\n", "")

# Nobody can open the ballot, and each further relay has more inputs to try.
RELAYS = """protocol relays
agent alice
private const k
privacy vote
role Voter(alice) { fresh r send senc((either(0, 1), r), k) secret seed: r }
role Relay(alice) { var x fresh r recv senc(x, k) send senc((x, r), k) }
"""

OPENED = """protocol opened
agent alice
private const k
privacy vote
role Voter(alice) { fresh r send senc((either(0, 1), r), k) }
role Opener(alice) { var x recv senc(x, k) send x }
"""
