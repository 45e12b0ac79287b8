import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.model_texts import model_text
from support.reading import parse, read

from sayso.model.diagnostics import ModelError
from sayso.model.protocol import Model
from sayso.model.terms import Name
from sayso.syntax.load import load
from sayso.syntax.native import parse_model
from sayso.syntax.printer import print_model
from sayso.syntax.source import decode

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.sayso"))
repeatable = settings(derandomize=True, database=None, deadline=None, max_examples=80)
seeds = st.integers(0, 2**32).map(Random)


def assert_round_trip(model):
    assert parse(print_model(model)) == model


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_case_reads_without_warnings_and_prints_back(path):
    model = load(path)
    assert model.warnings == ()
    assert_round_trip(model)


@repeatable
@given(seeds)
def test_a_generated_model_prints_back(random):
    assert_round_trip(parse(model_text(random)))


@pytest.mark.parametrize(
    "steps",
    [
        "deny p(A) fresh n insert p(A)",
        "if A = B { insert p(A) } delete p(B) secret s: A",
        "if A = B { let m = A } else { let m = hash(B) } secret s: exists x. senc(x, pk(m)) = m",
        "if A = B { let m = A } else { let m = B } if m = A { unreachable u } else { send m } unreachable v",
        "if A = B { fresh n } else { var n: nonce recv n } secret s: n",
        "if A = B { fresh b, a } fresh z secret s: z",
        "var v choose v in [alice] send pk(v)",
    ],
)
def test_transactions_and_branches_print_back(steps):
    assert_round_trip(read(steps, "predicate p/1 agent alice"))


def test_a_numeral_that_no_step_uses_prints_back():
    assert_round_trip(replace(read("send 1"), names=(Name("0"), Name("1"))))


def test_what_the_language_cannot_say_is_not_printed():
    model = read("send A")
    with pytest.raises(ValueError, match="differ"):
        print_model(replace(model, roles=(*model.roles, *read("recv A").roles)))
    with pytest.raises(ValueError, match=r"\.sayso"):
        print_model(replace(model, language="spdl"))


def mangled(random):
    words = re.findall(r"\w+|\W", random.choice([model_text(random), random.choice(CASES).read_text()]))
    names = [word for word in words if word.isalnum()]
    for _ in range(random.randint(1, 4)):
        index = random.randrange(len(words))
        if words[index].isalnum() and random.random() < 0.7:
            words[index] = random.choice(names)
        else:
            words[index : index + random.randint(0, 3)] = random.sample(words, random.randint(0, 2))
    return "".join(words).encode()


def assert_model_or_error(data):
    try:
        model = parse_model(decode("mangled.sayso", data))
    except ModelError as error:
        assert error.diagnostics
        assert all(each.hint and str(each).startswith("mangled.sayso") for each in error.diagnostics)
    else:
        assert isinstance(model, Model)
        assert_round_trip(model)


@settings(repeatable, max_examples=200)
@given(seeds)
def test_mangled_text_gives_a_model_or_a_model_error(random):
    assert_model_or_error(mangled(random))


@repeatable
@given(st.sampled_from([b"", b"protocol p ", b"protocol p role R(A) { send "]), st.binary())
def test_arbitrary_bytes_give_a_model_or_a_model_error(start, rest):
    assert_model_or_error(start + rest)
