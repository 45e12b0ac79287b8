"""`compromise`, in both languages."""

import pytest
from support.commands import sayso as command
from support.verifying import write

import sayso

# The initiator's nonce travels under the responder's key alone.
NATIVE = """protocol p
role I(A, B) {{ fresh n send {sealed} secret sent: n }}
role R(B, A) {{ var n: nonce recv {sealed} {goal} }}
"""
SPDL = """{declarations}
protocol p(I,R) {{
  role I {{ fresh n: Nonce; send_1(I,R, {{n}}{key}); claim_sent(I,Secret,n); }}
  role R {{ var n: Nonce; recv_1(I,R, {{n}}{key}); }}
}}
"""


def native(folder, sealed, goal=""):
    return write(folder, NATIVE.format(sealed=sealed, goal=goal))


def spdl(folder, key, declarations=""):
    return write(folder, SPDL.format(key=key, declarations=declarations), "model.spdl")


def broken_by(path):
    kinds = {"nothing": [], "actor": ["actor"], "later": ["later"]}
    verdicts = {name: sayso.verify(path, 2, compromise=kind).goals[0].verdict for name, kind in kinds.items()}
    assert set(verdicts.values()) <= {"attack", "safe", "proved"}
    return [name for name, verdict in verdicts.items() if verdict == "attack"]


def warnings(path, *kinds):
    return [found.message for found in sayso.verify(path, 1, compromise=kinds).warnings]


@pytest.mark.parametrize(
    ("sealed", "kinds"),
    [
        ("aenc(n, pk(B))", ["later"]),
        ("senc(n, psk(A, B))", ["actor", "later"]),
        ("senc(n, psk(B, A))", ["actor", "later"]),
    ],
)
def test_the_actor_loses_its_own_keys_and_later_everybody_does(tmp_path, sealed, kinds):
    assert broken_by(native(tmp_path, sealed)) == kinds


@pytest.mark.parametrize(
    ("key", "declarations", "kinds"),
    [
        ("pk(R)", "", ["later"]),
        ("pk(I)", "", ["actor", "later"]),
        ("k(I,R)", "", ["actor", "later"]),
        ("k(R,I)", "", ["actor", "later"]),
        ("k(R,R)", "", ["later"]),
        ("pk(I)", "const pk: Function; secret sk: Function; inversekeys(pk,sk);", ["actor", "later"]),
        ("k(I,R)", "secret k;", ["actor", "later"]),
        ("k(I,R)", "const Mal: Agent; untrusted Mal;", ["actor", "later"]),
    ],
)
def test_spdl_keys_are_lost_however_they_are_declared(tmp_path, key, declarations, kinds):
    assert broken_by(spdl(tmp_path, key, declarations)) == kinds


def test_a_result_names_each_loss_once_and_later_ones_only_for_secrets(tmp_path):
    path = native(tmp_path, "senc(n, psk(A, B))", "unreachable end despite sk(B)")
    sent, end = sayso.verify(path, 1, compromise=["later", "actor", "actor"]).goals
    assert sent.losses == ("sk(A)", "psk(A, _)", "psk(_, A)", "later sk(_)", "later psk(_, _)")
    assert end.losses == ("sk(B)", "psk(B, _)", "psk(_, B)")


def test_an_attack_replays_only_with_the_option_that_it_needs(tmp_path):
    path = spdl(tmp_path, "pk(R)")
    assert command("verify", path, "--compromise", "later", "--save-attacks", tmp_path).code == 1
    (attack,) = tmp_path.glob("*.json")
    assert command("replay", path, attack, "--compromise", "actor", "--compromise", "later").code == 0
    assert sayso.replay(path, attack, compromise="later", shrink=True).sessions == 1
    with pytest.raises(sayso.Rejection):
        sayso.replay(path, attack, compromise=["actor"])


@pytest.mark.parametrize("value", ["all", ["actor", "after"], True, [None], ""])
def test_an_unknown_kind_is_refused(tmp_path, value):
    with pytest.raises(sayso.ModelError, match="compromise must be 'actor' or 'later'"):
        sayso.verify(native(tmp_path, "n"), compromise=value)


def test_keys_that_stay_secret_get_a_warning(tmp_path):
    assert warnings(spdl(tmp_path, "k(I,R)"), "actor", "later") == []
    (other,) = warnings(spdl(tmp_path, "key(I,R)", "secret key: Function;"), "actor")
    assert "no key made with `key`" in other
    (neither,) = warnings(spdl(tmp_path, "key", "secret key;"), "later")
    assert "uses neither" in neither
    (odd,) = warnings(spdl(tmp_path, "k(I)"), "later")
    assert "not the key of two agents" in odd


def test_goals_that_are_left_alone_get_a_warning(tmp_path):
    path = write(tmp_path, "protocol p private const s secret top: s role R(A) { recv s unreachable end }")
    said = "\n".join(warnings(path, "later"))
    assert "does not apply to `top`" in said
    assert "later has no effect" in said


def test_with_later_an_early_claim_sees_what_follows_and_needs_no_warning(tmp_path):
    text = "protocol p(I) { role I { fresh n: Nonce; claim(I,Secret,n); send_!1(I,I, {n}sk(I)); } }"
    path = write(tmp_path, text, "model.spdl")
    assert (len(warnings(path)), warnings(path, "later")) == (1, [])
    assert broken_by(path) == ["later"]
