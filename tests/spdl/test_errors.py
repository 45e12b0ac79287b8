import pytest
from support.spdl import errors, protocol


@pytest.mark.parametrize(
    ("body", "message", "fix"),
    [
        ("%%%%%%\n", "`%` is not part of SPDL", "`//`"),
        ("fresh n: Nonce send_1(A,B,n);", "`;` is missing", "after `Nonce`"),
        ("send_1(A,B,A)", "`;` is missing", "after `)`"),
        ("send_1(A,B,pk(A);", "`(` is not closed", "`)`"),
        ("send_1(A,B,{A);", "`{` is not closed", "`}`"),
        ("send_1(A,B,A));", "did not expect `)`", "closes nothing"),
        ("send_1(A,B,A B);", "did not expect `B`", "`,` missing"),
        ("send_1(A,B,{A,B});", "key is missing", "`{m}key`"),
        ("send(A,B,A);", "no label", "send_1"),
        ("Send_1(A,B,A);", "found `Send`", "`send`"),
        ("x := pk(A);", "no assignment with `:=`", "macro x ="),
        ("x = pk(A);", "no assignment with `=`", "match(x"),
        ("macro x := A;", "no `:=`", "macro m ="),
        ("fresh my_key;", "cannot hold `_`", "`-`"),
        ("fresh run;", "reserved word", "another"),
        ("send_1(A,B,A ⊕ B);", "U+2295", "no operators"),
        ("fresh K’;", "U+2019", "`'`"),
        ("fresh n；", "U+FF1B", "`;`"),
        ("fresh clé;", "U+00E9", "ASCII"),
        ("/* open", "never closed", "`*/`"),
        ("send_1(A,B,n);", "`n` is not declared", "fresh n: Nonce"),
        ("send_1(A,B,n); fresh n;", "`n` is not declared", "line 2 comes later"),
        ("send_1(A,B,sk(Eve));", "`Eve` is not declared", "const Eve: Agent"),
        ("fresh Na; send_1(A,B,na);", "`na` is not declared", "case matters: write `Na`"),
        ("fresh ticket1; send_1(A,B,tiket1);", "`tiket1` is not declared", "did you mean `ticket1`"),
        ("fresh n: nonce;", "type `nonce` is not declared", "write `Nonce`"),
        ("fresh t: Stamp;", "type `Stamp` is not declared", "usertype Stamp"),
        ("fresh n: Nonce, Data;", "several types", "keep one"),
        ("send_1(A,B,A); send_1(A,B,B);", "label `1` is used twice", "of its own"),
        ("recv_7(B,A,A);", "no send with the label `7`", "recv_!7"),
        ("send_1(A,B);", "a sender, a recipient and a message", "send_1("),
        ("send_1(B,A,A);", "sender of a `send` must be `A`", "write `A`"),
        ("recv_!(A,B,A);", "recipient of a `recv` must be `A`", "write `A`"),
        ("var x; send_1(A,B,x);", "`x` has no value yet", "receive it first"),
        ("var x: Agent; send_1(A,x,A);", "`x` has no value yet", "receive it first"),
        ("var x; recv_!(x,A,A); send_1(A,B,x);", "`x` has no value yet", "receive it first"),
        ("var x; not match(x,A); send_1(A,B,x);", "`x` has no value yet", "receive it first"),
        ("var x; claim(A,Secret,x);", "`x` has no value yet", "receive it first"),
        ("var x; match(A,x);", "`x` has no value yet", "on its left"),
        ("match(A,B,B);", "a pattern and a term", "brackets"),
        ("claim(B,Alive);", "must be `A`", "write `A`"),
        ("claim(Alive);", "its role and its kind", "claim(A, Secret, n)"),
        ("claim(A,NiSynch);", "not a kind of claim", "`Nisynch`"),
        ("claim(A,secret,A);", "not a kind of claim", "`Secret`"),
        ("claim(A,Secret,A,B);", "one term", "one claim for each"),
        ("claim(A,Niagree,A);", "no terms", "`Commit`"),
        ("claim(A,Alive,A,B);", "at most one role", "claim(A, Alive)"),
        ("claim(A,Commit,B);", "the name of a role", "claim(A, Commit, B, n, m)"),
        ("fresh n; claim(A,Running,n,n);", "the name of a role", "claim(A, Running, B, n, m)"),
        ("inversekeys(pk);", "two keys", "inversekeys(a, b)"),
        ("hashfunction h;", "`hashfunction` inside a role is not supported", "top of the file"),
        ("fresh X: Agent;", "fresh or secret `Agent`", "`usertype`"),
        ("compromised sk(A);", "`compromised` is not supported", "in clear"),
        ("var x: Nonce, Data; not match(x,A);", "several types", "for each type"),
    ],
)
def test_a_mistake_in_a_role_gives_one_error_with_its_line_and_fix(body, message, fix):
    (error,) = errors(protocol(A=body, B=""))
    assert error.span.line == 2
    assert message in error.message
    assert fix in error.hint


@pytest.mark.parametrize(
    ("before", "message", "fix"),
    [
        ('option "--filter=p";', "`--filter=p` is not supported", "--goal on the command line"),
        ('option "--one-role-per-agent --heuristic=3";', "`--heuristic=3` is not supported", "only option"),
        ('option "--one-role-per-agnet";', "not supported", "did you mean"),
        ("symmetric-role", "`symmetric-role` is not supported", "remove"),
        ("fresh n;", "inside a role", "`secret` or `const`"),
        ("var n;", "`var` outside a role is not supported", "each role"),
        ("const n; secret X: Agent;", "fresh or secret `Agent`", "`usertype`"),
        ("const n; const Eve: Nonce;", "Scyther's own agents", "another name"),
        ("const n; untrusted n;", "takes agents", "Agent"),
        ("const n; protocol p(A) { }", "declared twice", "rename"),
        ("const n; }", "closes nothing", "remove"),
        ("const n; protocol q(A) {", "protocol `q` is not closed", "`}`"),
        ("const n; role A { }", "outside every protocol", "inside `protocol"),
        ("const n; send_1(n,n,n);", "outside every role", "braces of a role"),
    ],
)
def test_a_mistake_outside_the_roles_gives_one_error_with_its_line_and_fix(before, message, fix):
    (error,) = errors(protocol(before, A="send_1(A,A,n);"))
    assert error.span.line == 1
    assert message in error.message
    assert fix in error.hint


def test_a_file_without_a_protocol_is_refused():
    assert "no protocol" in errors("// nothing yet")[0].message


def test_every_line_with_a_syntax_error_is_reported():
    lines = ["%%%%", "usertype T", "protocol p(A) {", "role A {", "fresh a_b;", "x := A;", "claim(A,Alive)", "}", "}"]
    assert [error.span.line for error in errors("\n".join(lines))] == [1, 2, 5, 6, 7]


def test_each_undeclared_name_is_reported_once_for_each_role():
    text = protocol(A="send_1(A,B,x,y); send_2(A,B,x);", B="recv_1(A,B,x,B);")
    assert [(error.span.line, error.message[:3]) for error in errors(text)] == [(2, "`x`"), (2, "`y`"), (3, "`x`")]
