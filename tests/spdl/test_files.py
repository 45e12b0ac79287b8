"""Macros, includes, limits, and files as people save them."""

import random
import re
from pathlib import Path

import pytest
from support.spdl import errors, protocol, read

from sayso import ModelError
from sayso.model.show import show
from sayso.syntax.load import load
from sayso.syntax.spdl import looks_like_spdl

PROBES = sorted((Path(__file__).parent.parent / "probes").glob("*.spdl"))
SMALL = protocol(A="fresh n: Nonce; send_1(A,A,{n}pk(A)); claim(A,Secret,n);")


def sent(model):
    return [show(step.message[0]) for role in model.roles for step in role.steps]


def test_a_macro_takes_other_macros_as_they_were_when_it_was_defined():
    before = "const a, b; hashfunction h; macro m = a; macro n = h(m); macro m = b; macro m = h(m);"
    assert sent(read(protocol(before, A="send_1(A,A,n); send_2(A,A,m);"))) == ["h(a)", "h(b)"]


def test_a_macro_outlives_its_role_and_takes_each_roles_names():
    model = read(protocol(A="fresh n; macro m = {n}k(A,B); send_1(A,B,m);", B="var n; recv_1(A,B,m);"))
    bodies = [role.steps[0].message[0] for role in model.roles]
    assert [(entry.name, entry.role, entry.body) for entry in model.abbreviations] == [
        ("m", "A", bodies[0]),
        ("m", "B", bodies[1]),
    ]
    assert bodies[0] != bodies[1]


def test_a_macro_of_several_terms_is_one_tuple():
    assert sent(read(protocol("const a, b; macro m = a, b;", A="send_1(A,A,m,a);"))) == ["((a, b), a)"]


def test_includes_nest_and_are_found_beside_the_including_file(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/first.h").write_text('include "second.h";')
    (tmp_path / "lib/second.h").write_text("fresh n: Nonce;")
    (tmp_path / "main.spdl").write_text(protocol(A='include "lib/first.h"; send_1(A,A,n);'))
    model = load(tmp_path / "main.spdl")
    assert [var.name for var in model.roles[0].fresh] == ["n"]
    assert [Path(name).name for name in model.sources] == ["main.spdl", "first.h", "second.h"]


@pytest.mark.parametrize(
    ("included", "message"),
    [
        ('include "main.spdl";', "includes itself"),
        ('include "absent.h";', "no file `absent.h`"),
        ("const a", "`;` is missing"),
        ('include "empty.h";' * 200, "at most 100 files"),
    ],
)
def test_an_error_in_an_included_file_names_that_file(tmp_path, included, message):
    (tmp_path / "empty.h").write_text("")
    (tmp_path / "other.h").write_text(included)
    (tmp_path / "main.spdl").write_text('include "other.h";' + SMALL)
    with pytest.raises(ModelError, match=message) as caught:
        load(tmp_path / "main.spdl")
    assert Path(caught.value.diagnostics[0].span.file).name == "other.h"


def doubling(count):
    return "macro m0 = A;" + "".join(f"macro m{i + 1} = (m{i}, m{i});" for i in range(count))


@pytest.mark.parametrize(
    ("before", "body", "message"),
    [
        pytest.param("", f"send_1(A,A,{'pk(' * 100_000}A{')' * 100_000});", "nested", id="brackets"),
        pytest.param("", f"send_1(A,A,{'{A}' * 2_000}A);", "nested", id="keys"),
        pytest.param("", f"send_1(A,A,{'A,' * 300}A);", "nested", id="tuple"),
        pytest.param("macro m = A;" + "macro m = pk(m);" * 300, "", "nested", id="deep macro"),
        pytest.param(doubling(60), "", "expands", id="doubling macro"),
        pytest.param(doubling(15), "knows m15;" * 10, "expands", id="macro used often"),
        pytest.param("", "knows A;" * 6_000, "events", id="events"),
        pytest.param(f"const {'a' * 300};", "", "longer", id="name"),
        pytest.param(f"protocol q({','.join(f'R{i}' for i in range(101))}) {{ }}", "", "100 roles", id="roles"),
    ],
)
def test_input_over_a_limit_is_refused(before, body, message):
    (error,) = errors(protocol(before, A=body))
    assert message in error.message
    assert "limit" in error.message


def test_terms_close_to_the_nesting_limit_are_read():
    deep = f"{'pk(' * 190}x{')' * 190}"
    model = read(protocol(A=f"fresh x; send_1(A,B,{deep});", B=f"var x; recv_1(A,B,{deep});"))
    assert len(model.roles) == 2


@pytest.mark.parametrize(
    "data",
    [
        SMALL.replace("\n", "\r\r\n").encode(),
        SMALL.replace(" ", "\xa0").encode(),
        SMALL.encode("utf-16"),
        ("// réponse\n" + SMALL).encode("cp1252"),
    ],
)
def test_a_file_is_read_by_its_content_however_it_was_saved(tmp_path, data):
    (tmp_path / "model.txt").write_bytes(data)
    assert load(tmp_path / "model.txt") == read(SMALL)


def test_the_two_languages_are_told_apart():
    assert all(looks_like_spdl(path.read_text(encoding="utf-8")) for path in PROBES)
    assert looks_like_spdl('include "all.spdl";')
    assert not looks_like_spdl("# protocol old(A,B)\nprotocol new\nrole Client(A, B) { send A }")


def test_mangled_text_gives_a_model_or_errors_with_fixes():
    rng = random.Random(0)
    texts = [re.findall(r"[\w'^-]+|\s+|.", path.read_text(encoding="utf-8")) for path in PROBES]
    pool = [*(token for text in texts for token in text if token.strip()), *["", "%", '"', ":=", "/*", "é"] * 50]
    accepted = 0
    for _ in range(600):
        tokens = list(rng.choice(texts))
        for _ in range(rng.randint(1, 3)):
            tokens[rng.randrange(len(tokens))] = rng.choice(pool)
        try:
            accepted += bool(read("".join(tokens)).name)
        except ModelError as error:
            assert error.diagnostics
            assert all(diagnostic.hint for diagnostic in error.diagnostics)
    assert 0 < accepted < 600
