"""What the intruder knows and can open, and what variables admit."""

import pytest
from support.spdl import protocol, read, verdicts

PAIRS = "const f, e: Function; secret g: Function; const a, b; secret s;"


@pytest.mark.parametrize(
    ("declarations", "term", "expected"),
    [
        ("const c;", "c", "attack"),
        ("secret c;", "c", "holds"),
        ("secret const c: Nonce;", "c", "holds"),
        ("secret c; const c;", "c", "attack"),
        ("const c; secret c;", "c", "attack"),
        ("usertype T;", "T", "holds"),
        ("", "pk(A)", "attack"),
        ("", "sk(A)", "holds"),
        ("", "k(A,A)", "holds"),
        ("const k: Function;", "k(A,A)", "attack"),
        ("const Eve: Agent;", "sk(Eve)", "attack"),
        ("const Eve: Agent;", "k(A,Eve)", "attack"),
        ("const Eve: Agent;", "k(Eve,A)", "attack"),
        ("const Eve: Agent; secret g: Function;", "g(Eve)", "holds"),
        ("const Eve: Agent; secret g: Function; compromised g(Eve);", "g(Eve)", "attack"),
        ("secret s, t; compromised (s, {t}s);", "t", "attack"),
        ("const Mal: Agent; untrusted Mal;", "sk(Mal)", "holds"),
        ("const Mal: Agent; untrusted Mal; compromised sk(Mal);", "sk(Mal)", "attack"),
        ("const Eve, Srv: Agent;", "k(Eve,Srv)", "holds"),
        ("const Eve, Bob: Agent;", "k(Bob,Eve)", "attack"),
        ("secret Dave;", "Dave", "attack"),
    ],
)
def test_the_intruder_starts_with_what_it_has_in_scyther(declarations, term, expected):
    assert verdicts(protocol(declarations, A=f"claim(A,Secret,{term});")) == expected


@pytest.mark.parametrize(
    ("declarations", "message", "expected"),
    [
        ("hashfunction h;", "h(n)", "holds"),
        ("function h;", "h(n)", "holds"),
        ("hashfunction h; const h: Function;", "h(n)", "holds"),
        ("hashfunction h;", "{n}h(A)", "attack"),
        ("hashfunction h; const c; inversekeys(h,c);", "h(n)", "attack"),
        ("", "pk(n)", "attack"),
        ("", "{n}pk(n)", "holds"),
        ("", "{n}sk(A)", "attack"),
        (f"{PAIRS} inversekeys(a,s);", "{n}a", "holds"),
        (f"{PAIRS} inversekeys(a,s);", "{n}s", "attack"),
        (f"{PAIRS} inversekeys(a,s); inversekeys(a,b);", "{n}a", "attack"),
        (f"{PAIRS} inversekeys(a,b); inversekeys(a,s);", "{n}a", "holds"),
        (f"{PAIRS} inversekeys(f,g);", "f(n)", "holds"),
        (f"{PAIRS} inversekeys(f,g);", "{n}f(A)", "attack"),
        (f"{PAIRS} inversekeys(f(a),g(a));", "{n}f(a)", "attack"),
        (f"{PAIRS} inversekeyfunctions(f,g);", "{n}f(A)", "holds"),
        (f"{PAIRS} inversekeyfunctions(f,g);", "{n}g(A)", "attack"),
        (f"{PAIRS} inversekeyfunctions(f,g); inversekeyfunctions(f,e);", "{n}f(A)", "attack"),
    ],
)
def test_a_message_opens_with_the_last_declared_inverse_of_its_key(declarations, message, expected):
    assert verdicts(protocol(declarations, A=f"fresh n; send_!(A,A,{message}); claim(A,Secret,n);")) == expected


def relay(variable, value):
    return protocol(
        "usertype T, U; hashfunction h;",
        A=f"fresh n: Nonce; fresh t: T; fresh u: U; fresh v; fresh w: Ticket; send_!(A,A,{{{value}}}k(A,A));",
        B=f"var {variable}; recv_!(B,B,{{x}}k(B,B)); claim(B,Reachable);",
    )


VALUES = ("n", "t", "u", "v", "w", "A", "h", "h(n)", "n,n")


@pytest.mark.parametrize(
    ("variable", "admitted"),
    [
        ("x", VALUES),
        ("x: Ticket", VALUES),
        ("x: Nonce, Ticket", VALUES),
        ("x: Nonce; var x", VALUES),
        ("x: T; var x: Nonce", ("n",)),
        ("x: Nonce", ("n",)),
        ("x: T", ("t",)),
        ("x: Agent", ("A",)),
        ("x: Function", ("h",)),
        ("x: Nonce, T", ("n", "t")),
        ("x: Agent, U", ("u", "A")),
    ],
)
def test_a_variable_admits_just_the_values_of_its_types(variable, admitted):
    assert tuple(value for value in VALUES if verdicts(relay(variable, value)) == "reached") == admitted


@pytest.mark.parametrize("variable", ["x: Nonce", "x: Agent", "x: Nonce, T"])
def test_untyped_lets_every_variable_hold_any_term(variable):
    assert verdicts(relay(variable, "n,n"), untyped=True) == "reached"


def test_untyped_keeps_the_agents_of_roles():
    text = protocol(A="fresh n; send_!(A,A,{n}k(A,A));", B="recv_!(B,B,{A}k(B,B)); claim(B,Reachable);")
    assert verdicts(text, untyped=True) == "unreached"


def test_knows_tells_the_intruder_nothing():
    assert verdicts(protocol("secret s;", A="knows s; claim(A,Secret,s);")) == "holds"


def test_a_function_variable_can_be_applied():
    text = protocol(
        "hashfunction h;",
        A="fresh n: Nonce; send_!(A,A,{h(n)}k(A,A));",
        B="var f: Function; var n: Nonce; recv_!(B,B,{f(n)}k(B,B)); claim(B,Secret,n);",
    )
    assert verdicts(text) == "holds"


def test_a_variable_that_hides_a_role_may_be_dishonest():
    text = protocol(A="var B: Agent; recv_!(A,A,B); claim(A,Secret,sk(B));", B="")
    assert verdicts(text) == "attack"


def test_constants_of_one_name_are_one_across_protocols():
    sender = "protocol q(A) { const c; role A { send_!(A,A,{c}sk(A)); } }"
    receiver = "protocol p(A) { const c; role A { recv_!(A,A,{c}sk(A)); claim(A,Reachable); } }"
    assert verdicts(sender + receiver) == "reached"


def test_a_label_hides_a_global_constant_for_the_rest_of_its_protocol():
    text = protocol("const 1;", A="claim(A,Secret,1); send_1(A,A,A); claim(A,Secret,1);")
    assert verdicts(text + "protocol q(A) { role A { claim(A,Secret,1); } }") == "attack holds attack"


def test_predefined_names_are_listed_only_when_used():
    assert read(protocol(A="send_1(A,A,A);")).names == ()
    assert {name.text for name in read(protocol(A="send_1(A,A,pk(A));")).names} == {"pk", "sk"}
