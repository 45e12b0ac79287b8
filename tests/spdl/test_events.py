"""Tests within a role, and limits on who runs which role."""

import pytest
from support.spdl import protocol, verdicts

ONE_ROLE = 'option "--one-role-per-agent";'
SIGN = "send_!(X,X,{X}sk(X));"


def test_match_opens_a_received_term():
    text = protocol(
        A="fresh n: Nonce; send_1(A,B,{n}k(A,B)); claim(A,Secret,n);",
        B="var c; var x: Nonce; recv_1(A,B,c); match({x}k(A,B),c); send_!(B,B,x);",
    )
    assert verdicts(text, sessions=1) == "holds"
    assert verdicts(text, sessions=2) == "attack"


def test_match_respects_types():
    assert verdicts(protocol(A="var x: Nonce; match(x,(A,A)); claim(A,Reachable);")) == "unreached"


@pytest.mark.parametrize("test", ["not match(A,B);", "claim(A,NotEqual,A,B);"])
def test_an_inequality_holds_for_the_rest_of_the_session(test):
    text = protocol(A=f"{test} claim(A,Reachable); match(A,B); claim(A,Reachable);", B="")
    assert verdicts(text) == "reached unreached"


def test_not_match_rules_out_every_value_of_an_unbound_variable():
    body = "var x, t; recv_!(A,A,t); not match(h(x),t); claim(A,Reachable); match(h(A),t); claim(A,Reachable);"
    assert verdicts(protocol("hashfunction h;", A=body)) == "reached unreached"


def test_read_is_recv():
    assert verdicts(protocol(A="var x; read_!(A,A,x); claim(A,Secret,x);")) == "attack"


@pytest.mark.parametrize(("prefix", "expected"), [("", "reached"), ("singular", "unreached")])
def test_a_singular_role_has_one_session(prefix, expected):
    text = f"""protocol p(A,B) {{
      {prefix} role A {{ fresh n: Nonce; send_!(A,B,{{n}}k(A,B)); }}
      role B {{ var x, y: Nonce; recv_!(A,B,{{x}}k(A,B),{{y}}k(A,B)); not match(x,y); claim(B,Reachable); }} }}"""
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    ("option", "signer", "expected"),
    [
        ("", f"protocol q(X) {{ role X {{ {SIGN} }} }}", "reached"),
        (ONE_ROLE, f"protocol q(X) {{ role X {{ {SIGN} }} }}", "unreached"),
        (ONE_ROLE, f"protocol q(A) {{ role A {{ {SIGN.replace('X', 'A')} }} }}", "reached"),
        (ONE_ROLE, f"protocol @q(X) {{ role X {{ {SIGN} }} }}", "reached"),
    ],
)
def test_one_role_per_agent_goes_by_role_name_and_spares_helpers(option, signer, expected):
    assert verdicts(protocol(A="recv_!(A,A,{A}sk(A)); claim(A,Reachable);") + signer + option) == expected


def test_a_role_that_its_protocol_does_not_list_is_left_out():
    text = "secret s; protocol p(A) { role A { claim(A,Secret,s); } role B { send_!(B,B,s); claim(B,Alive); } }"
    assert verdicts(text) == "holds"


def test_both_definitions_of_a_role_run():
    text = "secret s; protocol p(A) { role A { claim(A,Secret,s); } role A { send_!(A,A,s); claim(A,Alive); } }"
    assert verdicts(text) == "attack holds"
