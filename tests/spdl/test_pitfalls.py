import pytest
from support.spdl import errors, protocol, read

CLAIM = "fresh n, key; send_!(A,B,{n}%s); claim(A,Secret,n);\n"
PAIR = "const lock: Function; secret unlock: Function; inversekeys(lock, unlock);"


def said(text, words):
    return [warning.message for warning in read(text).warnings if words in warning.message]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (CLAIM % "key" + "send_!(A,B,key);", ""),
        (CLAIM % "h(key)" + "send_!(A,B,{A,key}sk(A));", ""),
        (CLAIM % "pk(key)" + "send_!(A,B,sk(key));", ""),
        (CLAIM % "key" + "var x; match(x,key); send_!(A,B,x);", ""),
        ("var n; fresh key; send_!(A,B,{key}pk(B)); recv_!(B,A,{n}key); claim(A,Secret,n);\nsend_!(A,B,key);", ""),
        ("fresh n, m; claim(A,Secret,h(n,m));\nsend_!(A,B,n,m);", ""),
        (CLAIM.strip() % "key" + "send_1(A,B,{key}pk(B));", "var key; recv_1(A,B,{key}pk(B)); send_!(B,A,key);"),
    ],
)
def test_a_later_send_that_gives_a_secret_away_gets_a_warning(first, second):
    (message,) = said(protocol("hashfunction h;", A=first, B=second), "does not see")
    assert "send on line 3" in message


@pytest.mark.parametrize(
    "first",
    [
        CLAIM % "key" + "send_!(A,B,{key}pk(B));",
        CLAIM % "key" + "send_!(A,B,h(key),{A}key);",
        "fresh n, key; send_!(A,B,{n}key,key); claim(A,Secret,n); send_!(A,B,key);",
    ],
)
def test_a_later_send_that_tells_nothing_new_gets_none(first):
    assert said(protocol("hashfunction h;", A=first, B=""), "does not see") == []


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("fresh e; send_1(A,B,{lock(e)}sk(A));", "var x; fresh n; recv_1(A,B,{x}sk(A)); send_!(B,A,{n}x);"),
        ("fresh e; send_!(A,B,{lock(e)}sk(A));", "var x; fresh n; recv_!(A,B,{x}sk(A)); send_!(B,A,{n}x);"),
        ("fresh n; var x; match(x,lock(B)); send_!(A,B,{n}x);", ""),
        ("fresh e, n; send_!(A,B,{n}lock(e),{unlock(e)}k(A,B));", ""),
    ],
)
def test_inversekeys_is_warned_of_however_the_key_arrives(first, second):
    assert len(said(protocol(PAIR, A=first, B=second), "key pair")) == 1


@pytest.mark.parametrize("name", ["XOR", "xor", "exp"])
def test_a_function_with_an_algebra_is_never_advised_to_be_a_hash(name):
    role = f"fresh n, m; send_!(A,A,{name}(n,m));"
    for note in (*errors(protocol(A=role)), *read(protocol(f"const {name}: Function;", A=role)).warnings):
        assert "no algebra" in note.hint
        assert "hashfunction" not in note.hint
