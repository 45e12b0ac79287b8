import pytest
from support.spdl import protocol, read

KEYS = "const pk2: Function; secret sk2: Function;"
XOR = "hashfunction XOR; secret s;"
SEND = "fresh n: Nonce; send_1(A,B,{n}pk(B));"


@pytest.mark.parametrize(
    ("before", "first", "second", "line", "message", "fix"),
    [
        ("const f: Function;", "fresh n; send_1(A,B,f(n));", "", 2, "`f` is not a hash", "hashfunction f"),
        (f"{KEYS} inversekeys(sk2,pk2);", "send_1(A,B,{A}pk2(B));", "", 1, "key pair", "inversekeyfunctions(pk2, sk2)"),
        ("", "fresh a, b; inversekeys(a,b);", "", 2, "has no effect", "`pk(x)`"),
        ("", "fresh n; claim(A,Secret,n);\nsend_1(A,B,n);", "", 2, "send on line 3", "end of the role"),
        ("", "const c; send_1(A,B,c);", "", 2, "means `fresh`", "top of the file"),
        ("const k: Function;", "send_1(A,B,{A}k(A,B));", "", 1, "`k` public", "remove"),
        ("usertype T;", "send_1(A,B,T);", "", 2, "secret constant", "`const`"),
        ("const Mal: Agent; untrusted Mal;", "", "", 1, "keys of `Mal`", "compromised sk(Mal)"),
        ("const S: Agent;", "send_1(A,B,{A}k(A,S));", "", 1, "named agent `S`", "k(Eve,S)"),
        ("run p.A(A,B);", "", "", 1, "`run` has no effect", "remove"),
        ("", "fresh n; var n; send_1(A,B,n);", "", 2, "declares `n` twice", "remove one"),
        ("", "fresh n; claim(A,Alive,n);", "", 2, "checks nothing", "name of one role"),
        ("", "send_1(A,A,A); recv_1(A,A,A); claim(A,Niagree);", "", 2, "to itself", "`!1`"),
        ("", "} role C {", "", 2, "role `C` is left out", "protocol p(A,B,C)"),
        ("usertype T;", "", "", 1, "`T` is declared but never used", "remove"),
        ("", "var x;", "", 2, "`x` is declared but never used", "remove"),
        ("macro m = A;", "", "", 1, "macro `m` is never used", "remove"),
    ],
)
def test_a_likely_misunderstanding_gives_one_warning(before, first, second, line, message, fix):
    (warning,) = read(protocol(before, A=first, B=second)).warnings
    assert (warning.severity, warning.span.line) == ("warning", line)
    assert message in warning.message
    assert fix in warning.hint


@pytest.mark.parametrize(
    ("before", "first", "second", "line", "cause"),
    [
        ("", SEND, "fresh n: Nonce; recv_1(A,B,{n}pk(B));", 3, "`n` is fresh in two roles"),
        ("", SEND, "fresh n: Nonce; send_!(B,B,n); recv_1(A,B,{n}pk(B));", 3, "`n` is fresh in two roles"),
        ("", "fresh n; recv_!(B,A,n);", "", 2, "its own fresh `n`"),
        ("", "fresh n; match(n,pk(A));", "", 2, "cannot give a value to `n`"),
        ("", SEND, "var c, m; recv_1(A,B,c); match(m,{c}sk(B));", 3, "encrypting again with `sk(B)`"),
        (
            "",
            "fresh n; send_1(A,B,{n}k(A,B)); recv_2(B,A,n);",
            "var c; recv_1(A,B,c); send_2(B,A,{c}k(A,B));",
            2,
            "encrypting again with `k(A, B)`",
        ),
        (
            XOR,
            "fresh n; send_1(A,B,XOR(n,s)); recv_2(B,A,n);",
            "var c; recv_1(A,B,c); send_2(B,A,XOR(s,c));",
            2,
            "`XOR` does not cancel",
        ),
        ("", "recv_2(B,A,B); send_1(A,B,A);", "recv_1(A,B,A); send_2(B,A,B);", 2, "wait for each other"),
        ("", "recv_1(A,A,A); send_1(A,A,A);", "", 2, "sends only later"),
        ("", SEND, "var n: Data; recv_1(A,B,{n}pk(B));", 3, "type of `n` does not admit"),
        ("", SEND, "var n: Nonce; recv_1(A,B,{n}pk(A));", 3, "needs `A` where it gets `B`"),
    ],
)
def test_the_cause_of_a_run_that_cannot_finish_is_named(before, first, second, line, cause):
    (warning,) = read(protocol(before, A=first, B=second)).warnings
    assert warning.span.line == line
    assert cause in warning.message


@pytest.mark.parametrize(
    ("before", "first", "second"),
    [
        ("", SEND + "recv_2(B,A,n); claim(A,Secret,n);", "var n: Nonce; recv_1(A,B,{n}pk(B)); send_2(B,A,n);"),
        ("", SEND, "fresh n: Nonce; var m: Nonce; recv_1(A,B,{m}pk(B)); send_2(B,A,n);"),
        ("", "fresh n; var x; send_1(A,B,n); recv_2(B,A,x); match(n,x);", "var n; recv_1(A,B,n); send_2(B,A,n);"),
        ("", "var t; recv_!(A,A,t); send_1(A,B,t);", "var t; recv_!(B,B,t); recv_1(A,B,t);"),
        ("", "send_!1(A,B,k(A,B));", "recv_!1(A,B,k(B,A));"),
        ("", "recv_!2(B,A,B); send_1(A,B,A);", "recv_1(A,B,A); send_!2(B,A,B);"),
        ("", "match(A,B);", ""),
        (XOR, "fresh n; send_1(A,B,XOR(n,s));", "var n; recv_1(A,B,XOR(n,s));"),
        (f"{KEYS} inversekeyfunctions(pk2,sk2);", "fresh n; send_1(A,B,{n}pk2(B));", ""),
        (f"{KEYS} inversekeys(pk2,sk2);", "fresh n; send_1(A,B,{n}pk(B),{A}pk2(n));", ""),
    ],
)
def test_a_sound_model_gives_no_warning(before, first, second):
    assert read(protocol(before, A=first, B=second)).warnings == ()
