import pytest
from support.differential import read_model
from support.reading import errors_in, marked, read, text_of

from sayso.model.diagnostics import ModelError

TABLES = "predicate p/1 predicate q/1 agent a, b"


def warnings_on(steps, words):
    return [warning for warning in read(steps, TABLES).warnings if words in warning.message]


def refusal(steps):
    with pytest.raises(ModelError) as caught:
        read_model(text_of(steps, f"{TABLES} predicate obj/2"))
    (error,) = caught.value.diagnostics
    return error


@pytest.mark.parametrize("between", ["let _t = 1", "fresh n", "var x", "event e()", "knows A", "choose v in [0]"])
@pytest.mark.parametrize(
    "steps",
    [
        "deny p(A) %s insert p(A)",
        "deny p(_) %s let _u = 0 insert p(A)",
        "assert p(A) %s delete p(A)",
        "if p(A) { } else { %s insert p(A) }",
        "deny q(A) insert p(A) send A deny p(A) %s insert q(A)",
    ],
)
def test_the_step_that_parts_a_test_from_its_write_gets_a_warning(steps, between):
    (warning,) = warnings_on(steps % between, "ends the transaction")
    assert marked(warning) == between and "move it" in warning.hint


@pytest.mark.parametrize(
    "steps",
    [
        "let _t = 1 deny p(A) insert p(A) event e() insert p(A)",
        "deny p(A) event e() deny p(A) insert p(A)",
        "deny p(A) event e() send A insert p(A)",
        "deny p(A) fresh n insert p(n)",
        "deny q(A) event e() insert p(A)",
        "if p(A) { event e() insert p(A) }",
    ],
)
def test_a_whole_transaction_or_a_plain_race_gets_no_warning(steps):
    assert warnings_on(steps, "ends the transaction") == []


@pytest.mark.parametrize(
    "steps", ["assert A in [pk(A), pk(B)]", "choose v in [0, (0, 1)]", "let k = pk(A) assert A in [k]", "deny A in [B]"]
)
def test_a_list_of_anything_but_names_is_told_to_use_or(steps):
    (error,) = errors_in(text_of(steps))
    assert "lists hold names" in error.hint and "use `or`" in error.hint


@pytest.mark.parametrize("agent", ["U in [a, b]", "U = A", "U says p(0)"])
def test_the_public_key_of_a_bound_agent_is_called_no_abbreviation(agent):
    formula = f"exists U. {agent} and pk(U) = pk(A)"
    assert "`pk(U)` is no abbreviation" in refusal(f"send {formula}").hint
    assert len(warnings_on(f"secret g: {formula}", "`pk(U)` is no abbreviation")) == 1


def test_the_public_key_of_a_bound_key_gets_no_warning():
    assert warnings_on("send exists k, U. pk(k) = pk(A) and U in [a, b]", "no abbreviation") == []


def test_a_key_looked_up_too_late_is_told_both_ways_out():
    hint = refusal("var h, k, m recv h, senc(m, k) assert obj(h, k) send m").hint
    assert "`assert obj(h, k)` before that `recv`" in hint and "`var c`" in hint
    for steps in (
        "var h, k, m recv h assert obj(h, k) recv senc(m, k) send m",
        "var h, k, c recv h, c assert obj(h, k) assert c = senc(h, k)",
    ):
        assert read_model(text_of(steps, "predicate obj/2")).warnings == ()
