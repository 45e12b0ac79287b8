"""Names and their scopes. In each text `§` is the cursor, and `¶` stands before the declaration that it means."""

from pathlib import Path

import pytest

from sayso.lsp.names import read_names
from sayso.syntax.source import Source

SPDL = "protocol p(I,R) { role I { %s } role R { %s } }"


def read(language, marked):
    text = marked.replace("¶", "")
    return read_names(Source(f"m.{language}", text.replace("§", ""))), text.index("§")


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("sayso", "role P(A) { fresh n } role Q(A) { var m, ¶n: nonce recv §n }"),
        ("sayso", "role P(A) { fresh n } role Q(A) { recv §n }"),
        ("sayso", "role P(A) { fresh n send (( role Q(B, ¶A) { recv §A"),
        ("sayso", "role P(A) { send §n fresh n }"),
        ("sayso", "role P(A) { send §c } private const b, ¶c: key"),
        ("sayso", "role P(A) { var x: agent, y send §y }"),
        ("sayso", "dishonest agent ¶eve role P(A) { send eve§ }"),
        ("sayso", "sort ¶k role P(A) { fresh k: §k }"),
        ("sayso", "sort k role P(A) { fresh ¶k: k secret s: §k }"),
        ("sayso", "function ¶f/1 role P(A) { fresh f send §f(f) }"),
        ("sayso", "define d(c, ¶v) = exists x, r. senc(x, r) = c and x = §v"),
        ("sayso", "define d(c) = c = c role P(A) { send §c }"),
        ("sayso", "role P(A) { fresh r send ∃ x, ¶r. senc(x, §r) = A }"),
        ("sayso", "role P(A) { fresh ¶r send exists x, r. senc(x, r) = A, §r }"),
        ("sayso", "role P(A) { fresh ¶r send (exists r. r in [0, 1]) and §r = A }"),
        ("sayso", "role P(A) { if A = A { fresh n } else { fresh ¶n send §n } }"),
        ("sayso", "role P(A) { if A = A { fresh n } else { send §n } }"),
        ("sayso", "role P(A) { if A = A { fresh ¶n } else { fresh n } send §n }"),
        ("sayso", "role P(A) { fresh x secret s: x despite Q.§x } role Q(A) { fresh ¶x }"),
        ("sayso", "role P(A) { require r: §done(A) } role Q(A) { event ¶done(A) }"),
        ("sayso", "protocol p\nuse ¶dh role P(A) { send §exp(g, A) }"),
        ("sayso", "function f/1 rule f(m) -> m rule f(f(¶m)) -> §m"),
        ("sayso", "function f/2 rule f(m, §c) -> m const ¶c"),
        ("sayso", "role P(A) { # fresh n\n send §n }"),
        ("spdl", SPDL % ("fresh n: Nonce; send_1(I,R,{n}pk(R));", "var ¶n: Nonce; recv_1(I,R,{§n}pk(R));")),
        ("spdl", SPDL % ("fresh n: Nonce send_1(I,R,{n", "recv_1(I,R,§n);")),
        ("spdl", SPDL % ("fresh ¶n: Nonce; send_1(I,R,{n}k(I,R)); claim(I,Secret,§n);", "")),
        ("spdl", SPDL % ("/* fresh n; */ send_1(I,R,§n);", "")),
        ("spdl", SPDL % ("fresh n; send_§n(I,R,n);", "")),
        ("spdl", SPDL % ("macro m = I; macro ¶m = R;", "recv_1(I,R,§m); macro m = I;")),
        ("spdl", "usertype ¶T; " + SPDL % ("secret var x: §T;", "")),
        ("spdl", SPDL % ("", "") + "protocol q(¶I,R) { role R { recv_1(§I,R,R); } }"),
    ],
)
def test_a_name_leads_to_the_declaration_in_its_scope(language, marked):
    names, cursor = read(language, marked)
    symbol = names.meaning_at(cursor)
    assert (symbol.span.column - 1 if symbol else None) == (
        len(marked.replace("§", "").partition("¶")[0].rpartition("\n")[2]) if "¶" in marked else None
    )


@pytest.mark.parametrize(
    ("language", "marked", "offered", "withheld"),
    [
        ("sayso", "const c role P(A) { fresh n } role Q(B) { var m send § fresh z }", "c B m senc recv", "A n z exp"),
        ("sayso", "role P(A) { fresh n } role Q(B) { var m secret s: m despite P.§", "n", "m B"),
        ("sayso", "protocol p\nprivacy unlinkable role P(A) { send §", "either", "unlinkable"),
        ("sayso", "role P(A) { fresh n, typ§", "n", "typ"),
        ("sayso", "role P(A) { fresh n # see §", "", "n A send"),
        ("spdl", "const c; " + SPDL % ("fresh n;", "var m; claim(R, §"), "c m I pk Niagree Nonce", "n senc"),
    ],
)
def test_completion_offers_what_is_in_scope(language, marked, offered, withheld):
    names, cursor = read(language, marked)
    offers = {symbol.name for symbol in names.offers_at(cursor)}
    assert offers >= set(offered.split())
    assert not offers & set(withheld.split())


def test_files_that_include_each_other_are_read_once(tmp_path):
    (tmp_path / "a.spdl").write_text('include "b.spdl"; const a;')
    (tmp_path / "b.spdl").write_text('include "a.spdl"; include "m.spdl"; const b;')
    text = 'include "a.spdl"; '
    names = read_names(Source(str(tmp_path / "m.spdl"), text))
    assert {"a", "b"} <= {symbol.name for symbol in names.offers_at(len(text))}
    assert {span.column for span in names.includes.values()} == {text.index('"') + 1}


@pytest.mark.parametrize("name", ["two_elections.sayso", "three_pass.spdl"])
def test_a_text_cut_off_anywhere_is_still_read(name):
    text = (Path(__file__).parents[2] / "examples" / name).read_text(encoding="utf-8")
    for end in range(text.index("\nprotocol"), len(text)):
        names = read_names(Source(name, text[:end] + " "))
        names.meaning_at(end)
        assert "pk" in {symbol.name for symbol in names.offers_at(0)}
