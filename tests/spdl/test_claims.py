import pytest
from support.spdl import protocol, read, verdicts

BOTH = "claim(B,Niagree); claim(B,Nisynch);"


def labels(text, **options):
    return [goal.label.removeprefix("p,") for goal in read(text, **options).goals]


@pytest.mark.parametrize("kind", ["Secret", "SKR"])
def test_secrecy_counts_only_what_precedes_the_claim(kind):
    assert verdicts(protocol(A=f"fresh n; claim(A,{kind},n); send_!(A,A,n); claim(A,{kind},n);")) == "holds attack"


def test_reachable_needs_honest_agents():
    assert verdicts(protocol(A="recv_!(A,A,sk(B)); claim(A,Reachable);", B="")) == "unreached"


@pytest.mark.parametrize(
    ("signer", "expected"),
    [
        ("protocol q(A,B) { role B { send_!(B,A,{A}sk(B)); } }", "holds holds"),
        ("protocol q(A,B,C) { role B { send_!(B,A,{A}sk(B)); } }", "holds attack"),
        ("protocol q(A,B,C) { role B { match(C,B); send_!(B,A,{A}sk(B)); } }", "holds holds"),
        ("protocol @q(A,B) { role B { send_!(B,A,{A}sk(B)); } }", "attack attack"),
    ],
)
def test_a_partner_may_run_any_protocol_but_a_helper(signer, expected):
    claimant = protocol(A="recv_!(B,A,{A}sk(B)); claim(A,Alive); claim(A,Weakagree);", B="")
    assert verdicts(claimant + signer) == expected


def test_the_claiming_session_is_its_own_partner():
    assert verdicts(protocol(A="match(A,B); claim(A,Alive); claim(A,Weakagree);", B="")) == "holds holds"


@pytest.mark.parametrize(("kind", "for_a_nonce"), [("Alive", "holds"), ("Weakagree", "attack")])
def test_an_argument_picks_one_role(kind, for_a_nonce):
    claims = "".join(f"claim(A,{kind}{argument});" for argument in ("", ",B", ",S", ",n"))
    text = protocol(A=f"fresh n; recv_1(B,A,{{A,S}}sk(B)); {claims}", B="send_1(B,A,{A,S}sk(B));", S="")
    assert verdicts(text) == f"attack holds attack {for_a_nonce}"


@pytest.mark.parametrize(
    ("running", "commit", "expected"),
    [
        ("A,c,d", "B,c,d", "holds"),
        ("A,c,d", "B,d,c", "holds"),
        ("A,(c,d),c", "B,c,(d,c)", "holds"),
        ("A,c,c", "B,c,d", "holds"),
        ("A,c,d", "B,c,c", "attack"),
        ("A,c", "B,c,c", "attack"),
        ("A,{(c,d),c}c", "B,{c,d,c}c", "attack"),
        ("S,c", "B,c", "attack"),
    ],
)
def test_commit_compares_its_data_as_a_flat_list_in_any_order(running, commit, expected):
    text = protocol(
        "const c, d;",
        A=f"recv_1(B,A,{{A}}sk(B)); claim(A,Commit,{commit});",
        B=f"claim(B,Running,{running}); send_1(B,A,{{A}}sk(B));",
        S="",
    )
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    ("same_protocol", "other_protocol"),
    [
        ("role B { send_!(B,A,{A}sk(B)); claim(B,Running,A,A); }", ""),
        ("role S { claim(S,Running,A,A); send_!(S,A,{A}sk(S)); }", ""),
        ("", "role B { claim(B,Running,A,A); send_!(B,A,{A}sk(B)); }"),
    ],
)
def test_commit_needs_an_earlier_signal_from_the_named_role_of_its_protocol(same_protocol, other_protocol):
    claimant = "role A { recv_!(B,A,{A}sk(B)); claim(A,Commit,B,A); }"
    text = f"protocol p(A,B,S) {{ {claimant} {same_protocol} }} protocol q(A,B) {{ {other_protocol} }}"
    assert verdicts(text) == "attack"


@pytest.mark.parametrize(
    ("sender", "receiver", "expected"),
    [
        ("send_1(A,B,{B}sk(A));", "recv_1(A,B,{B}sk(A));", "holds holds"),
        ("send_1(A,B,{A}sk(A));", "recv_1(A,B,{A}sk(A));", "attack attack"),
        ("send_1(A,B,A); send_2(A,B,{B}sk(A));", "recv_1(A,B,A); recv_2(A,B,{B}sk(A));", "holds attack"),
        ("send_1(A,B,A); send_2(A,B,{B}sk(A));", "var x; recv_1(A,B,x); recv_2(A,B,{B}sk(A));", "attack attack"),
        ("send_!1(A,B,A); send_2(A,B,{B}sk(A));", "var x; recv_!1(A,B,x); recv_2(A,B,{B}sk(A));", "holds holds"),
        ("send_1(A,B,{B}sk(A)); recv_2(B,A,B);", "send_2(B,A,B); recv_1(A,B,{B}sk(A));", "holds holds"),
        ("", "send_1(B,B,B); recv_1(B,B,B);", "holds attack"),
        ("", "recv_!1(A,B,A);", "holds holds"),
    ],
)
def test_agreement_covers_the_route_and_content_of_the_preceding_messages(sender, receiver, expected):
    assert verdicts(protocol(A=sender, B=receiver + BOTH)) == expected


def test_agreement_follows_a_bang_label_back_to_earlier_messages():
    text = protocol(
        "secret s, t;",
        S="fresh n; send_1(S,A,n); send_!(S,S,t);",
        A="var n; recv_1(S,A,n); send_!2(A,B,s);",
        B="recv_!2(A,B,s); recv_!(B,B,t);" + BOTH,
    )
    assert verdicts(text) == "attack attack"


@pytest.mark.parametrize(("message", "expected"), [("A", "attack attack"), ("s", "holds holds")])
def test_agreement_needs_some_session_of_the_role_that_sends_a_bang_message(message, expected):
    text = protocol("secret s;", A=f"send_!1(A,B,{message});", B=f"recv_!1(A,B,{message});" + BOTH)
    assert read(text).roles[1].steps[-1].asks.present == (0,)
    assert verdicts(text) == expected


def test_unchecked_claims_and_not_match_count_towards_labels_but_give_no_goal():
    body = "claim(A,Running,A,A); claim(A,Empty); claim(A,SID,A); not match(A,B); claim_x(A,Alive); claim(A,Alive);"
    assert labels(protocol(A=body, B="claim(B,Alive);")) == ["A,Alive_x", "A,Alive_A6", "B,Alive_B1"]


def test_a_repeated_label_is_replaced_by_the_first_free_one():
    text = protocol(A="claim_g(A,Alive); claim_g(A,Alive); claim_A1(A,Niagree);", B="claim_g(B,Alive);")
    assert labels(text) == ["A,Alive_g", "A,Alive_A2", "A,Niagree_A1", "B,Alive_B1"]


def test_goal_labels_are_unique_where_scythers_are_not():
    assert labels(protocol(A="claim_A2(A,Alive); claim(A,Alive);")) == ["A,Alive_A2", "A,Alive_A2.2"]


def test_automatic_claims_replace_those_of_the_file_and_skip_helpers():
    body = "fresh n, m: Nonce; var x, idle; send_!(A,A,n); recv_!(A,A,x); claim_own(A,Reachable);"
    text = protocol(A=body) + "protocol @q(X) { role X { fresh n; send_!(X,X,n); } }"
    kinds = ["Secret"] * 3 + ["Alive", "Weakagree", "Niagree", "Nisynch"]
    assert labels(text, auto_claims=True) == [f"A,{kind}_A{number}" for number, kind in enumerate(kinds, 1)]
    assert verdicts(text, auto_claims=True) == "holds attack attack holds holds holds holds"
