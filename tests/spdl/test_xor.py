"""`--xor`: which terms become sums, what is refused, and what the claims make of them."""

import pytest
from support.commands import sayso as command
from support.spdl import protocol, read, verdicts

import sayso
from sayso.model.terms import ZERO, Var, factors, tuple_of

HASH = "hashfunction XOR;"
FLAG = {"xor": ("XOR",)}
A, B, C = (Var(name, "Nonce") for name in "abc")
OPEN_PAD = "fresh m, pad: Nonce; send_!(A,A, XOR(m,pad), pad); claim(A,Secret,m);"


def sent(term, before=HASH, **options):
    model = read(protocol(before, A=f"fresh a, b, c: Nonce; send_!(A,A,{term});"), **FLAG | options)
    return model.roles[0].steps[0].message[0]


def warnings(text):
    return [warning.message for warning in read(text, **FLAG).warnings]


@pytest.mark.parametrize(
    "before",
    ["", HASH, "const XOR: Function;", "function XOR;", f"{HASH} secret un: Function; inversekeys(XOR,un);"],
)
def test_an_application_is_a_sum_however_the_function_is_declared(before):
    assert set(factors(sent("XOR(a,b)", before))) == {A, B}


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("XOR(a,b,c)", {A, B, C}),
        ("XOR(a,(b,c))", {A, tuple_of([B, C])}),
        ("XOR((a,b),c)", {tuple_of([A, B]), C}),
        ("XOR(a,both)", {A, tuple_of([B, C])}),
        ("XOR(masked,b)", {A}),
        ("{a,b}XOR", {A, B}),
        ("XOR(a,a)", set()),
    ],
)
def test_arguments_count_as_written(term, expected):
    assert set(factors(sent(term, f"{HASH} macro both = b,c; macro masked = XOR(a,b);"))) == expected


def test_several_functions_are_one_operation():
    assert sent("XOR(a,mask(a,b))", "hashfunction XOR, mask;", xor=("XOR", "mask")) == B


@pytest.mark.parametrize(
    ("role", "name", "message", "line"),
    [
        ("fresh a; send_!(A,A,XOR(a));", "XOR", "two or more arguments", 2),
        ("fresh a; send_!(A,A,XOR((a,a)));", "XOR", "two or more arguments", 2),
        ("fresh a; send_!(A,A,XOR(a,A),XOR);", "XOR", "cannot stand alone", 2),
        ("var x: Nonce, Agent; recv_!(A,A,XOR(x,A));", "XOR", "several types", 2),
        ("var x; recv_!(A,A,XOR(x,x)); send_!(A,A,x);", "XOR", "has no value yet", 2),
        ("fresh a; send_!(A,A,XOR(a,A));", "xor", "no such function", 0),
        ("fresh a; send_!(A,A,XOR(a,A));", "a", "no such function", 0),
        ("fresh a; send_!(A,A,k(a,A));", "k", "long-term keys", 0),
    ],
)
def test_a_misuse_is_refused_with_its_place(role, name, message, line):
    with pytest.raises(sayso.ModelError) as caught:
        read(protocol(HASH, A=role), xor=(name,))
    assert [error.span.line for error in caught.value.diagnostics if message in error.message] == [line]


def test_the_flag_is_refused_on_a_native_model(tmp_path):
    (tmp_path / "p.sayso").write_text("protocol p\n", encoding="utf-8")
    result = command("lint", tmp_path / "p.sayso", "--xor", "XOR")
    assert result.code == 2
    assert "use xor" in result.err


def test_a_constant_called_zero_is_not_the_neutral_element():
    assert ZERO not in factors(term := sent("XOR(a,zero)", f"{HASH} const zero;"))
    assert len(factors(term)) == 2
    role = "fresh m: Nonce; send_!(A,A,XOR(m,zero)); claim(A,Secret,m); claim(A,Secret,zero);"
    assert verdicts(protocol(f"{HASH} secret zero;", A=role), **FLAG) == "holds holds"
    assert any("neutral element" in message for message in warnings(protocol(f"{HASH} secret zero;", A=role)))


@pytest.mark.parametrize(
    ("steps", "stays"),
    [
        ("recv_!(H,H,XOR(x,y)); send_!(H,H,XOR(y,x));", False),
        ("recv_!(H,H,XOR(XOR(x,y),y)); send_!(H,H,x);", False),
        ("recv_!(H,H,XOR(x,y),y); send_!(H,H,x);", False),
        ("recv_!(H,H,XOR(x,XOR(y,y))); send_!(H,H,XOR(y,XOR(x,y)));", False),
        ("recv_!(H,H,XOR(x,k(H,H))); send_!(H,H,x);", True),
        ("recv_!(H,H,{x}y,y); send_!(H,H,x);", True),
    ],
)
def test_a_helper_is_left_out_only_if_the_intruder_can_do_its_work(steps, stays):
    text = protocol(HASH, A=OPEN_PAD) + f"protocol @laws(H) {{ role H {{ var x, y; {steps} }} }}"
    assert ("@laws" in [role.protocol for role in read(text, **FLAG).roles]) == stays


@pytest.mark.parametrize(
    ("second", "stops"),
    [
        ("var n: Nonce; recv_1(A,B,XOR(s,n)); send_2(B,A,n);", False),
        ("var c; recv_1(A,B,c); send_2(B,A,XOR(s,c));", False),
        ("var x, y; recv_1(A,B,XOR(x,y)); send_2(B,A,XOR(x,y,s));", False),
        ("var c; var n: Nonce; recv_1(A,B,c); match(XOR(n,s),c); send_2(B,A,n);", False),
        ("var c; recv_1(A,B,c); send_2(B,A,XOR(B,c));", True),
        ("var n: Nonce; recv_1(A,B,XOR(B,n)); send_2(B,A,n);", True),
    ],
)
def test_the_honest_run_obeys_the_laws(second, stops):
    text = protocol(f"{HASH} secret s;", A="fresh n: Nonce; send_1(A,B,XOR(n,s)); recv_2(B,A,n);", B=second)
    assert any("stops at" in message for message in warnings(text)) == stops


def test_a_claim_before_the_send_of_its_pad_is_warned_of():
    role = "fresh m, p, q: Nonce; send_!(A,A,XOR(m,p),XOR(p,q)); claim(A,Secret,m); send_!(A,A,q);"
    assert any("gives away" in message for message in warnings(protocol(HASH, A=role)))


def test_advice_on_a_plain_function_names_the_flag():
    (warning,) = read(protocol("const XOR: Function;", A=OPEN_PAD)).warnings
    assert "--xor XOR" in warning.hint


@pytest.mark.parametrize("claim", ["Niagree", "Nisynch", "Commit,A,x"])
def test_agreement_falls_when_only_a_sum_is_signed(claim):
    message = "x,y,{B,XOR(x,y)}sk(A)"
    first = f"fresh x, y: Nonce; claim(A,Running,B,x); send_1(A,B,{message});"
    text = protocol(HASH, A=first, B=f"var x, y: Nonce; recv_1(A,B,{message}); claim(B,{claim});")
    assert (verdicts(text, 2), verdicts(text, 2, **FLAG)) == ("holds", "attack")


@pytest.mark.parametrize(("test", "expected"), [("match", "reached"), ("not match", "unreached")])
def test_matching_is_up_to_the_laws(test, expected):
    role = f"fresh a, b: Nonce; {test}(XOR(a,b),XOR(b,a)); claim(A,Reachable);"
    assert verdicts(protocol(HASH, A=role), 1, **FLAG) == expected


def test_the_flag_works_with_the_other_options():
    masked = protocol(HASH, A="fresh m: Nonce; send_!(A,A,XOR(m,k(A,B))); claim(A,Secret,m);", B="")
    assert verdicts(masked, 1, **FLAG) == "holds"
    assert verdicts(masked, 1, compromise="later", **FLAG) == "attack"
    assert verdicts(protocol(HASH, A=OPEN_PAD), 1, auto_claims=True, **FLAG).startswith("attack attack")
    role = "fresh m: Nonce; var x: Nonce; send_!(A,A,m); recv_!(A,A,x); match(x,XOR(m,A)); claim(A,Reachable);"
    outcomes = [verdicts(protocol(HASH, A=role), 1, untyped=untyped, **FLAG) for untyped in (False, True)]
    assert outcomes == ["unreached", "reached"]


def test_a_saved_attack_replays_only_with_the_flag(tmp_path):
    model = tmp_path / "p.spdl"
    model.write_text(protocol(HASH, A=OPEN_PAD.replace("_!", "_!1")), encoding="utf-8")
    assert command("verify", model, "--xor", "XOR", "--jobs", 1, "--save-attacks", tmp_path / "out").code == 1
    (saved,) = (tmp_path / "out").iterdir()
    assert sayso.replay(model, saved, xor="XOR").sessions == 1
    assert command("replay", model, saved, "--xor", "XOR").code == 0
    assert command("replay", model, saved).code != 0
