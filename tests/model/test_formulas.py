"""What terms and formulas remember must never show."""

import copy
import pickle

import pytest

from sayso.model.formulas import And, Eq, Exists, Says, canonical, with_witness
from sayso.model.speakers import agent_key
from sayso.model.terms import AGENT, Bound, Eigen, Name, app
from sayso.model.wildcards import Wildcard

A, B, X = Name("a"), Name("b"), Bound("x")


def hiding(name):
    return Exists(Bound(name), Eq(app("hash", Bound(name)), A))


@pytest.mark.parametrize("part", [X, Eigen("x", 1), hiding("x"), And(hiding("x"), Eq(A, Eigen("x", 2)))])
def test_a_copy_equals_its_original(part):
    assert {part} == {pickle.loads(pickle.dumps(part))} == {copy.deepcopy(part)}


def test_unknowns_are_equal_exactly_when_written_alike():
    assert (Bound("x"), Eigen("x", 1)) == (Bound(name="x"), Eigen(index=1, name="x"))
    assert len({Bound("x"), Bound("y"), Eigen("x", 1), Eigen("x", 2), Eigen("y", 1)}) == 5


def test_what_is_remembered_stays_out_of_a_pickle():
    used = hiding("x")
    hash(used), canonical(used), with_witness(used, A)
    assert pickle.dumps(used) == pickle.dumps(hiding("x"))


def test_each_opening_has_its_own_witness():
    formula = hiding("x")
    assert [with_witness(formula, each).left for each in (A, B, A)] == [app("hash", each) for each in (A, B, A)]


def test_a_canonical_form_does_not_depend_on_what_was_asked_before():
    inner, agent = Exists(Bound("y"), Eq(Bound("y"), X)), Name("A", AGENT)
    canonical(inner)
    assert canonical(Exists(X, inner)) == Exists(Bound("#0"), Exists(Bound("#1"), Eq(Bound("#1"), Bound("#0"))))
    assert canonical(And(Eq(A, B), Says(agent_key(agent), hiding("x")))) == And(Eq(A, B), Says(agent, hiding("#0")))


def test_a_special_bound_variable_hides_and_keeps_its_kind():
    wildcard = Wildcard()
    assert wildcard == Wildcard() == pickle.loads(pickle.dumps(wildcard)) != Bound(wildcard.name)
    assert app("hash", wildcard).hides
