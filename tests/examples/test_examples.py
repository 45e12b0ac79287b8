"""Each example has the verdicts, and the attacks, that its opening comment promises."""

import re
from pathlib import Path

import pytest
from support.commands import sayso as command

import sayso

EXAMPLES = Path(__file__).parents[2] / "examples"
HOLDS = "holds"

# For each goal, the sessions of its smallest attack.
VERDICTS = {
    "auction.sayso": {"losing_bid": 1, "opening": HOLDS, "under_reserve": HOLDS},
    "credential.sayso": {"holder_secret": HOLDS, "unlinked": HOLDS, "present": HOLDS},
    "designated_verifier.sayso": {"receipt": HOLDS, "convinced": HOLDS, "stolen_key": 1},
    "diffie_hellman.sayso": {"initiator_key": 1, "eavesdropped": HOLDS, "responder_key": 1},
    "diffie_hellman_signed.sayso": {
        "initiator_forward": HOLDS,
        "initiator_kci": HOLDS,
        "lost_exponent": 2,
        "responder_forward": HOLDS,
        "responder_kci": HOLDS,
    },
    "echo.sayso": {"message": 2},
    "ecash.sayso": {"unspent": HOLDS, "backed": HOLDS, "paid_once": 3},
    "foo_blind.sayso": {"vote": HOLDS, "blinding": HOLDS, "approved": HOLDS, "honest_ballot": 2},
    "foo.sayso": {"vote": HOLDS, "link": HOLDS, "honest_ballot": 2},
    "helios.sayso": {"vote": 3, "seed": HOLDS, "as_cast": HOLDS},
    "helios_weeded.sayso": {"vote": HOLDS, "seed": HOLDS, "as_cast": HOLDS},
    "key_transport.spdl": {
        "transport,I,Secret_i1": HOLDS,
        "transport,R,Secret_r1": 2,
        "transport,R,Alive_r2": HOLDS,
        "transport,R,Weakagree_r3": 2,
    },
    "naxos.sayso": {
        "kci": HOLDS,
        "both_own_secrets": 1,
        "strong_forward": 1,
        "weak_forward": HOLDS,
        "both_random": HOLDS,
        "static_and_random": HOLDS,
    },
    "needham_schroeder.sayso": {
        "initiator_secrecy": HOLDS,
        "initiator_agreement": HOLDS,
        "responder_secrecy": 2,
        "responder_agreement": 2,
    },
    "needham_schroeder_lowe.sayso": {
        "initiator_secrecy": HOLDS,
        "initiator_agreement": HOLDS,
        "responder_secrecy": HOLDS,
        "responder_agreement": HOLDS,
    },
    "needham_schroeder_xor.sayso": {"initiator_secrecy": HOLDS, "responder_secrecy": 2, "responder_agreement": 2},
    "noise_ik.sayso": {
        "early_secrecy": HOLDS,
        "early_forward": 1,
        "data_forward": HOLDS,
        "early_origin": HOLDS,
        "early_replay": 3,
        "early_kci": 1,
        "data_kci": HOLDS,
    },
    "rfid.sayso": {"tag_key": HOLDS, "genuine": HOLDS, "answered": 2},
    "ring_signature.sayso": {"one_ring": HOLDS, "two_rings": 1},
    "shuffle.sayso": {"mixed": HOLDS, "betrayed": 1},
    "three_pass.spdl": {"threepass,A,Secret_a1": 2},
    "tls13.sayso": {"server_agrees": HOLDS, "forward": HOLDS, "lost_exponent": 2, "anonymous_client": 1},
    "two_elections.sayso": {"vote": 1, "ballot_key": HOLDS},
    "x3dh.sayso": {
        "forward": HOLDS,
        "swapped_prekey": 2,
        "real_prekey": HOLDS,
        "no_replay": HOLDS,
        "identity_kci": HOLDS,
        "prekey_kci": 1,
    },
}

OPTIONS = {"three_pass.spdl": {"xor": ["XOR"]}}

REPAIRS = {
    "ecash.sayso": {"face(serial) = serial": "face(serial) = hash(serial)"},
    "needham_schroeder_xor.sayso": {"(xor(na, B), nb)": "(hash(na, B), nb)"},
    "rfid.sayso": {"= hash(xor(c, r), k)": "= hash(c, r, k)"},
    "ring_signature.sayso": {", new_decoy:": ":", "pk(new_decoy)": "pk(decoy)"},
    "shuffle.sayso": {"    send k2\n": ""},
    "auction.sayso": {"recv price": "recv sign(price, sk(auctioneer))"},
    "echo.sayso": {
        "(pk(A), aenc(m, pk(B)))": "aenc((pk(A), m), pk(B))",
        "(return_key, aenc(m, pk(B)))": "aenc((return_key, m), pk(B))",
    },
    "key_transport.spdl": {"{kir}sk(I)": "{R, kir}sk(I)"},
    "two_elections.sayso": {
        "send ballot, valid(ballot, second)": "fresh k2: key  send senc(0, k2), valid(senc(0, k2), second)"
    },
}

# A goal that holds, and a mistake in the protocol that it must notice.
MISTAKES = [
    ("auction.sayso", "opening", {"send within(sealed, below_40)": "send r"}),
    ("auction.sayso", "under_reserve", {"recv sealed, within(sealed, meets_reserve)": "recv sealed"}),
    ("credential.sayso", "holder_secret", {"send sign(hash(s), sk(H))": "send sign(hash(s), sk(H)), s"}),
    ("credential.sayso", "unlinked", {"= hash(s, S, n)": "= hash(hash(s), S, n)"}),
    ("credential.sayso", "present", {"hash(s, S, n)": "hash(s, n)"}),
    ("designated_verifier.sayso", "receipt", {" or auditor says c": ""}),
    ("designated_verifier.sayso", "convinced", {"auditor says c": "c = c"}),
    ("ring_signature.sayso", "one_ring", {"pk(coin), pk(decoy))": "pk(coin), pk(coin))"}),
    ("shuffle.sayso", "mixed", {"send r1, r2\n    secret": "send r1, r2, k2\n    secret"}),
    ("ecash.sayso", "unspent", {"send senc(blind(": "send b, senc(blind("}),
    ("ecash.sayso", "backed", {"    event debited(bank)\n": "    event debited(C)\n"}),
    ("foo_blind.sayso", "vote", {"send ballot, ": "send r, ballot, "}),
    ("rfid.sayso", "tag_key", {"= hash(xor(c, r), k)": "= xor(c, r, k)"}),
    ("foo.sayso", "vote", {"send ballot, cast(ballot)": "send ballot, cast(ballot), p"}),
    ("foo.sayso", "link", {"senc(v, q)": "senc(v, p)"}),
    ("helios_weeded.sayso", "vote", {"delete yet_to_vote(V)\n": "\n"}),
    ("helios_weeded.sayso", "vote", {"deny b3 = b2": ""}),
    ("helios_weeded.sayso", "seed", {"send contains(b3, winner)": "send r1"}),
    ("helios_weeded.sayso", "as_cast", {"sign(b1, sk(alice))": "b1"}),
    ("diffie_hellman.sayso", "eavesdropped", {"send exp(g, y)": "send exp(g, y), exp(X, y)"}),
    ("diffie_hellman_signed.sayso", "initiator_kci", {"(reply, A, ": "(reply, "}),
    ("naxos.sayso", "both_random", {"hash(x, sk(A))": "hash(x)", "hash(y, sk(B))": "hash(y)"}),
    ("naxos.sayso", "weak_forward", {"exp(Y, ex), ": ""}),
    ("noise_ik.sayso", "data_kci", {", exp(Y, sk(A)))": ")", ", exp(static(A), y))": ")"}),
    ("tls13.sayso", "forward", {"sign(hash(hello, S), ": "sign(hash(nc, S), "}),
    ("x3dh.sayso", "no_replay", {", exp(O, x))": ")", ", exp(X, o))": ")"}),
]


def verdicts(path, **options):
    goals = sayso.verify(path, **options).goals
    summary = {"safe": HOLDS, "proved": HOLDS}
    return {g.label: g.attack.sessions if g.attack else summary.get(g.verdict, g.verdict) for g in goals}


def edited(folder, name, edits):
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def story(name, label):
    (report,) = command("verify", EXAMPLES / name, "--goal", label, "--jobs", 1, "--json").lines
    attack = report["goals"][0]["attack"]
    return "\n".join([*attack["cast"], *attack["steps"]])


def test_every_example_is_tested_and_listed():
    names = sorted(path.name for path in EXAMPLES.iterdir() if path.suffix in (".sayso", ".spdl"))
    index = (EXAMPLES / "README.md").read_text(encoding="utf-8")
    assert names == sorted(VERDICTS)
    assert [name for name in names if f"]({name})" not in index] == []


@pytest.mark.parametrize("name", VERDICTS)
def test_an_example_gives_its_command_and_has_no_warnings(name):
    listed = name.removesuffix(".sayso")
    assert f"sayso example {listed} | sayso verify -\n" in command("example", listed).out
    assert sayso.lint(EXAMPLES / name, **OPTIONS.get(name, {})) == ()
    report = sayso.verify(EXAMPLES / name, **OPTIONS.get(name, {}))
    assert [*report.warnings, *(note for goal in report.goals for note in goal.notes)] == []


@pytest.mark.parametrize("options", [{}, {"sessions": 10}, {"logic": "extended"}], ids=str)
@pytest.mark.parametrize("name", VERDICTS)
def test_verdicts_and_attack_sizes_are_as_described(name, options):
    assert verdicts(EXAMPLES / name, **options, **OPTIONS.get(name, {})) == VERDICTS[name]


def test_three_passes_hold_without_the_flag_and_the_note_names_it():
    (goal,) = sayso.verify(EXAMPLES / "three_pass.spdl").goals
    assert goal.verdict in ("safe", "proved")
    assert ["--xor XOR" in note.hint for note in goal.notes] == [True]


def test_a_sort_on_the_nonce_hides_the_attack_by_a_sum(tmp_path):
    name = "needham_schroeder_xor.sayso"
    assert set(verdicts(edited(tmp_path, name, {"    var na\n": "    var na: nonce\n"})).values()) == {HOLDS}


def test_lowes_repair_is_proved_for_any_number_of_sessions():
    assert {goal.verdict for goal in sayso.verify(EXAMPLES / "needham_schroeder_lowe.sayso").goals} == {"proved"}


@pytest.mark.parametrize("name", REPAIRS)
def test_the_suggested_repair_makes_every_goal_hold(tmp_path, name):
    assert verdicts(edited(tmp_path, name, REPAIRS[name])) == dict.fromkeys(VERDICTS[name], HOLDS)


@pytest.mark.parametrize(("name", "label", "edits"), MISTAKES)
def test_a_goal_that_holds_falls_when_the_protocol_is_spoilt(tmp_path, name, label, edits):
    (goal,) = sayso.verify(edited(tmp_path, name, edits), goal=label).goals
    assert (VERDICTS[name][label], goal.verdict) == (HOLDS, "attack")


@pytest.mark.parametrize(
    ("name", "label", "pattern"),
    [
        ("auction.sayso", "losing_bid", r"bid = 20.*receives 30"),
        ("naxos.sayso", "strong_forward", r"claims strong_forward.*gets sk\(\w+\), by the loss `later sk"),
        ("noise_ik.sayso", "early_kci", r"gets (sk\(\w+\)), by the loss `sk\(B\)`.*raises .* to \1"),
        ("ecash.sayso", "paid_once", r"takes \S+ off .* to get sign\("),
        ("needham_schroeder_xor.sayso", "responder_secrecy", r"taking xor\(.*\) as na"),
        ("designated_verifier.sayso", "stolen_key", r"speaks as auditor, with sk\(auditor\).*only one side"),
        ("echo.sayso", "message", r"receives \(pk\(Eve\), .*sends aenc\(m#\d, pk\(Eve\)\)"),
        ("foo.sayso", "honest_ballot", r"sends approved\(mallory, "),
        ("helios.sayso", "vote", r"sends sign\((b#\d), .*receives sign\(\1, sk\(mallory\)\).*sends contains\(\1, "),
        ("key_transport.spdl", "r1", r"sends (\S+)pk\(Eve\).*receives \1pk\(Bob\)"),
        ("needham_schroeder.sayso", "responder_secrecy", r"sends aenc\((nb#\d), pk\(Eve\)\).*receives aenc\(\1, "),
    ],
)
def test_the_attack_found_is_the_one_described(name, label, pattern):
    assert re.search(pattern, story(name, label), re.DOTALL)


def test_the_two_elections_fall_by_intersecting_their_lists():
    (goal,) = sayso.verify(EXAMPLES / "two_elections.sayso", goal="vote").goals
    assert "int" in {step.rule for step in goal.attack.proof.steps()}
