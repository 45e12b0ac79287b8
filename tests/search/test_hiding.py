"""Votes that certificates tie to ever more ballots: those that stay hidden need no search, and the others are found."""

import pytest
from support.differential import read_model, smallest

from sayso.search.query import Break, Query
from sayso.search.searcher import Searcher

BALLOTS = {
    "aenc": "aenc((m, r), pk(T))",
    "senc": "senc(m, r)",
    "hash": "hash(m, r)",
    "commitment": "commit(m, r)",
    "hashed vote": "senc(hash(m), r)",
}
IN_LIST = "exists x, s. enc(x, s) = b and x in [0, 1, 2]"
BY_CASES = "exists x, s. enc(x, s) = b and (x = 0 or x = 1 or x = 2)"
BY_BALLOTS = "(exists s. enc(0, s) = b) or (exists s. enc(1, s) = b) or (exists s. enc(2, s) = b)"
VOTE = "exists x, s. enc(x, s) = b and x = v"


def mix(sends="", name="Mix"):
    return f"""role {name}(T) {{ var m, r fresh s recv aenc((m, r), pk(T))
        send aenc((m, s), pk(T)), same(enc(m, r), enc(m, s)) {sends} }}"""


def board(members, name="Board"):
    return f"""role {name}(T) {{ var m, r recv aenc((m, r), pk(T)) assert m in {members}
        send exists x, s. enc(x, s) = enc(m, r) and x in {members} }}"""


def election(others, ballot="senc", valid=IN_LIST, secret=VOTE, logic="core", steps=""):
    return read_model(f"""protocol p logic {logic} agent T function commit/2
        define enc(m, r) = {BALLOTS[ballot]}
        define same(c, d) = exists x, a, e. enc(x, a) = c and enc(x, e) = d
        role Voter(V) {{ choose v in [0, 1, 2] fresh r let b = enc(v, r)
            send b, aenc((v, r), pk(T)), {valid} {steps} secret g: {secret} }}
        {others}""")


def is_settled_at_once(model):
    outcome = Searcher(model).explore(Query(Break("g"), 50, model.logic, effort=1), (), 60)
    return outcome.run is None and not outcome.rest and not outcome.cut and outcome.patterns == 0


SHUFFLE = """role Mix(T) { var m, n, q, r fresh s, t recv aenc((m, q), pk(T)), aenc((n, r), pk(T))
    send aenc((m, s), pk(T)), aenc((n, t), pk(T)),
        (same(enc(m, q), enc(n, t)) and same(enc(n, r), enc(m, s)))
        or (same(enc(m, q), enc(m, s)) and same(enc(n, r), enc(n, t))) }"""
SECOND = "fresh t send enc(v, t), aenc((v, t), pk(T))"


@pytest.mark.parametrize("valid", [IN_LIST, BY_CASES, BY_BALLOTS])
@pytest.mark.parametrize("ballot", BALLOTS)
def test_a_mixed_vote_is_hidden_whatever_its_ballot_and_certificate(ballot, valid):
    assert is_settled_at_once(election(mix(), ballot, valid))
    assert is_settled_at_once(election(SHUFFLE, ballot, valid, logic="extended"))


HIDDEN = {
    "lists that meet in two names": {"others": mix() + board("[0, 1, 3]") + board("[0, 1, 4]", "Other")},
    "lists that no one vote is in": {"others": mix() + board("[0, 1]") + board("[3, 4]", "Other")},
    "a narrower list": {"others": mix(), "secret": "exists x, s. enc(x, s) = b and x in [0, 1]"},
    "a wider list without widen": {"others": mix(), "secret": "exists x, s. enc(x, s) = b and x in [0, 1, 2, 3]"},
    "a link that nobody certifies": {"others": mix(), "steps": SECOND, "secret": "same(b, enc(v, t))"},
    "a link that is certified twice": {"others": mix(", T says same(enc(m, s), enc(m, r))"), "logic": "extended"},
    "a list that is only repeated": {
        "others": mix()
        + """role Board(T) { var c recv exists x, s. enc(x, s) = c and x in [0, 3]
            send T says exists y, s. y in [0, 3] and c = enc(y, s) }""",
        "logic": "extended",
    },
    "a vote that is opened only for a token that nobody has": {
        "others": mix() + "private const k role Open(T) { var m, r recv k, aenc((m, r), pk(T))"
        " send exists x, s. enc(x, s) = enc(m, r) and x = m }"
    },
}


@pytest.mark.parametrize("name", HIDDEN)
def test_a_secret_that_no_certificates_settle_needs_no_search(name):
    assert is_settled_at_once(election(**HIDDEN[name]))


LEAKS = {
    "lists that meet in one name": (2, {"others": mix() + board("[0, 3]")}),
    "a mix that gives its key away": (2, {"others": mix(", s")}),
    "a mix that names the vote": (2, {"others": mix(", exists a. enc(m, a) = enc(m, s)")}),
    "a mix whose key is lost": (2, {"others": mix(), "secret": VOTE + " despite Mix.s"}),
    "a key that is lost later": (1, {"others": mix(), "secret": VOTE + " despite later sk(T)"}),
    "a list for mixed ballots only": (
        3,
        {
            "others": mix(", senc((m, s), psk(T, T))")
            + """role Board(T) { var m, r recv senc((m, r), psk(T, T)) assert m in [0, 3]
                send exists x, s. enc(x, s) = enc(m, r) and x in [0, 3] }"""
        },
    ),
    "a test of two ballots": (
        2,
        {
            "others": """role Test(T) { var m, q, r recv aenc((m, q), pk(T)), aenc((m, r), pk(T))
                send same(enc(m, q), enc(m, r)) }"""
        },
    ),
    "a certificate about a term around the ballot": (
        2,
        {
            "others": """role Board(T) { var m, r recv aenc((m, r), pk(T))
                send exists s. hash(enc(m, s)) = hash(enc(m, r)) }"""
        },
    ),
    "a signed list that is opened": (
        2,
        {"others": board("[0, 3]").replace("send", "send T says"), "logic": "extended"},
    ),
    "a wider list with widen": (
        1,
        {"others": mix(), "secret": "exists x, s. enc(x, s) = b and x in [0, 1, 2, 3]", "logic": "extended"},
    ),
    "a link that is certified": (
        1,
        {"others": mix(), "steps": SECOND + ", same(enc(v, t), b)", "secret": "same(b, enc(v, t))"},
    ),
    "cases that meet in one name": (2, {"others": board("[0, 3]"), "valid": BY_CASES}),
    "cases that ballots under the same key rule out": (
        1,
        {
            "others": mix(),
            "valid": BY_CASES,
            "steps": "send exists x, s. enc(x, s) = b and enc(1, s) = enc(1, r) and enc(2, s) = enc(2, r)",
        },
    ),
}


@pytest.mark.parametrize("name", LEAKS)
def test_a_secret_that_certificates_settle_keeps_its_attack(name):
    size, changes = LEAKS[name]
    assert smallest(election(**changes), "g") == size
