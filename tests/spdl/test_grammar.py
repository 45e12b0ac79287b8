import pytest
from support.spdl import errors, protocol, read, verdicts

from sayso.syntax.source import decode
from sayso.syntax.spdl import parse_spdl

ROLE = "role I { fresh n: T; var x: T; recv_!(R,I,x); send_!(I,R,{n}pk(R)); claim(I,Secret,n); }"
PLAIN = f"usertype T; protocol p(I,R) {{ {ROLE} }}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("var x", "secret var x"),
        ("usertype T", "usertype ((T))"),
        ("usertype T", "usertype T, h(U)"),
        ("usertype T", "macro U = T; usertype U"),
        ("p(I,R)", "p((I),R)"),
        ("protocol p(I,R)", "macro X = I; protocol p(X,R)"),
        ("usertype T;", "usertype T; run p.I(a,pk(b));"),
        ("usertype T;", 'option "--match=0" usertype T;'),
    ],
)
def test_other_spellings_that_scyther_takes_give_the_same_model(old, new):
    assert read(PLAIN.replace(old, new)) == read(PLAIN)


@pytest.mark.parametrize("keyword", ["function", "hashfunction"])
def test_a_secret_function_is_a_public_hash_with_a_warning(keyword):
    text = protocol(f"secret {keyword} f;", A="fresh n; send_!(A,A,f(n)); claim(A,Secret,n); claim(A,Secret,f(A));")
    assert verdicts(text) == "holds attack"
    assert "anyone can apply `f`" in read(text).warnings[0].message


@pytest.mark.parametrize("end", ["", ";"])
@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--one-role-per-agent", ["one_role_per_agent"]),
        ("--auto-claims", ["auto_claims"]),
        ("--match=2", ["untyped"]),
        ("-m2", ["untyped"]),
        ("-m 2 -a", ["untyped", "auto_claims"]),
    ],
)
def test_an_option_line_acts_as_its_flags(flags, keywords, end):
    assert read(f'option "{flags}"{end} {PLAIN}') == read(PLAIN, **dict.fromkeys(keywords, True)) != read(PLAIN)


@pytest.mark.parametrize("flag", ["-r 7", "-r7", "--max-runs=7"])
def test_a_bound_in_the_file_is_pointed_to_the_command_line(flag):
    (warning,) = read(f'option "{flag}"; {PLAIN}').warnings
    assert "--max-runs 7" in warning.hint


def test_a_tuple_is_no_role():
    assert "names of roles" in errors(PLAIN.replace("p(I,R)", "p((I,R))"))[0].message


@pytest.mark.parametrize("remark", ["This pairs the names", "% note", ";", ") x"])
def test_a_stray_remark_after_a_statement_is_one_error(remark):
    assert len(errors(f"macro pair = (P, Q); {remark}\nprotocol p(P,Q) {{ }}")) == 1


@pytest.mark.parametrize("body", ["h(seed)", "seed"])
@pytest.mark.parametrize("declaration", ["var tag", "fresh tag"])
def test_a_macro_that_hides_a_declaration_is_blamed_there(body, declaration):
    first = f"fresh seed; macro tag = {body}; send_1(A,B,tag);"
    (error,) = errors(protocol("hashfunction h;", A=first, B=f"{declaration}; recv_1(A,B,tag); claim(B,Secret,tag);"))
    assert error.span.line == 3
    assert error.span.text[error.span.column - 1 :].startswith("tag; recv")
    assert "macro `tag` of line 2" in error.message


def test_a_hidden_declaration_that_scyther_takes_is_one_warning():
    (warning,) = read(protocol(A="macro tag = A; send_1(A,B,tag);", B="var tag; recv_1(A,B,tag);")).warnings
    assert "macro `tag`" in warning.message


@pytest.mark.parametrize(
    ("start", "warns"),
    [
        ("// note\rusertype T;\n", True),
        ("# note\r\r// more\rusertype T;\r\n", True),
        ("// note\u2028usertype T;\n", True),
        ("// note\r\nusertype T;\n", False),
        ("// note\r// more\nusertype T;\r", False),
        ("/* // note\r*/ usertype T;\n", False),
    ],
)
def test_code_that_scyther_would_take_for_a_comment_gets_a_warning(start, warns):
    model = parse_spdl(decode("model.spdl", PLAIN.replace("usertype T;", start).encode()))
    assert ["carriage return" in warning.message for warning in model.warnings] == [True] * warns
