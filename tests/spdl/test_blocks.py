from pathlib import Path

import pytest
from support.spdl import errors, read, verdicts

import sayso

ASKS = (
    "role I { fresh n: Nonce; send_1(I,R,{n,I,R}k(I,R)); recv_2(R,I,{n}k(R,I)); claim(I,Niagree); claim(I,Nisynch); }"
)
ANSWERS = "role R { var n: Nonce; recv_1(I,R,{n,I,R}k(I,R)); send_2(R,I,{n}k(R,I)); }"
ECHOES = "role R { var n: Nonce; recv_!7(I,R,{n,I,R}k(I,R)); send_!8(R,I,{n}k(R,I)); }"


def blocks(*roles):
    return "secret s; protocol p(I,R) {\n" + "\n".join(roles) + "\n}"


@pytest.mark.parametrize("roles", [(ECHOES, ANSWERS), (ANSWERS, ECHOES)])
def test_a_block_with_other_labels_does_not_pass_for_its_twin(roles):
    assert verdicts(blocks(ASKS, *roles), sessions=2) == "attack attack"


def test_a_name_that_is_fresh_in_one_block_is_a_variable_in_the_other():
    own = "role R { fresh n: Nonce; recv_!(I,R,n); }"
    other = "role R { var n: Nonce; recv_!(I,R,n); claim(R,Secret,n); }"
    assert verdicts(blocks(own, other)) == "attack"


@pytest.mark.parametrize("more", ["", "role R { claim(R,Niagree); }"])
def test_blocks_share_a_fresh_value_as_in_scyther(more):
    text = blocks("role I { fresh n; send_!(I,R,n); }", "role I { fresh n; claim(I,Secret,n); }", more)
    assert verdicts(text).split()[0] == "attack"


def test_a_session_may_play_a_later_block_alone():
    text = blocks("role I { recv_!(R,I,s); }", "role I { send_!(I,R,s); }", "role R { claim(R,Secret,s); }")
    assert verdicts(text) == "attack"


@pytest.mark.parametrize(("message", "expected"), [("I", "attack"), ("{I,R}sk(I)", "holds")])
def test_agreement_covers_the_messages_of_earlier_blocks(message, expected):
    roles = (f"role I {{ send_1(I,R,{message}); }}", f"role R {{ recv_1(I,R,{message}); }}")
    assert verdicts(blocks(*roles, "role R { claim(R,Niagree); }")) == expected


def test_a_block_may_go_on_with_a_variable_of_an_earlier_one():
    assert verdicts(blocks("role R { var x; recv_!(I,R,x); }", "role R { var x; claim(R,Secret,x); }")) == "attack"


def test_the_warning_names_every_block():
    (warning,) = (w for w in read(blocks(ASKS, ECHOES, ANSWERS)).warnings if "blocks" in w.message)
    assert "role `R` has 2 blocks, on line 3 and line 4" in warning.message
    assert "merge" in warning.hint


def test_each_block_keeps_the_branch_by_which_saved_attacks_name_it():
    roles = read(blocks("role I { send_!(I,R,I); }", "role I { send_!(I,R,s); }")).roles
    assert [(role.branch, len(role.steps)) for role in roles] == [(0, 1), (1, 1), (2, 2)]


def test_a_repeated_protocol_is_refused_with_both_lines():
    (error,) = errors("protocol p(I) { }\nprotocol p(I) { }")
    assert (error.span.line, "line 1" in error.message) == (2, True)


def test_a_saved_attack_on_a_later_block_replays():
    saved = Path(__file__).parent / "saved"
    assert sayso.replay(saved / "blocks.spdl", saved / "blocks.json").goal == "p,R,Secret_R1"
