"""Assertions for a random role with two worlds: ones that it can send, and patterns that those fit."""

from support.worlds.terms import text

_BALLOT = "exists r. senc({0}, r) = {1}"
FORMS = {
    "signed": "{0} says {1}",
    "ring": "alice says {0} or bob says {0}",
    "formed": "exists m, r. senc(m, r) = {0}",
    "valid": "exists m, r. senc(m, r) = {0} and m in [0, 1]",
    "opened": _BALLOT,
    "one of": "exists r. senc(0, r) = {0} or senc(1, r) = {0}",
    "vouched": "{0} says (exists m, r. senc(m, r) = {1})",
    "alike": "exists m, r, q. senc(m, r) = {0} and senc(m, q) = {1}",
    "equal": "{0} = {1}",
    "decoy": "{0} = {1} or {2} says {3}",
    "hashed": "(exists h. hash(h) = {0}) or {1} says {2}",
}


def claim(terms, form):
    """The text of an assertion of that form, with terms that the role can justify."""
    rng, actor = terms.rng, terms.params[0]
    vote = rng.choice((("either", "0", "1"), ("either", "1", "0"), ("either", "0", "1"), "0"))
    key = rng.choice((terms.fresh(), terms.fresh(), "k1"))
    ballot, any_term = ("senc", vote, key), rng.choice((terms.secret, terms.secret, terms.atom))
    match form:
        case "signed":
            holes = actor, any_term()
        case "ring":
            holes = (any_term(),)
            if actor not in ("alice", "bob"):
                return claim(terms, "signed")
        case "formed" | "valid" | "one of":
            holes = (ballot,)
        case "opened":
            holes = rng.choice(((vote, ballot), ("0", ("senc", "0", ("either", "k1", key)))))
        case "vouched":
            holes = actor, ballot
        case "alike":
            holes = ballot, ("senc", vote, rng.choice(("k2", terms.fresh())))
        case "equal":
            holes = (any_term(),) * 2
        case "decoy":
            holes = any_term(), terms.atom(), actor, "0"
        case _:
            holes = rng.choice((("either", key, ("hash", key)), any_term())), actor, "0"
    return FORMS[form].format(*map(text, holes))


def expected(terms, form):
    """A pattern for an assertion of that form, or for one that follows from it."""
    rng = terms.rng
    if form in ("decoy", "hashed") and rng.random() < 0.7:
        return f"{rng.choice(('alice', 'alice', 'bob'))} says 0"
    if rng.random() < 0.35:
        form = {"signed": "ring", "ring": "signed", "vouched": "formed"}.get(
            form, rng.choice(("formed", "opened", "valid"))
        )
    template = FORMS[form]
    holes = []
    for index in range(4):
        if f"{{{index}}} says" in template:
            holes.append(rng.choice(("alice", "alice", "bob", *terms.params[1:], None)) or terms.variable("agent"))
        elif form == "opened" and index == 0:
            holes.append(rng.choice("01"))
        elif f"{{{index}}}" in template:
            ballot = form in ("formed", "valid", "opened") and rng.random() < 0.25
            holes.append(f"senc({terms.variable()}, k1)" if ballot else terms.variable())
    return template.format(*holes)
