import pytest
from support.reading import parse, read

from sayso.model.diagnostics import ModelError
from sayso.model.show import show
from sayso.model.theory import BUILT_IN
from sayso.syntax.printer import print_model


def with_rule(rule):
    return read("send A", f"use dh use xor function f/2 function h/1 define same(u) = xor(u, zero) rule {rule}")


@pytest.mark.parametrize(
    ("rule", "kept", "depth"),
    [
        ("sign(f(m, b), k), b -> sign(m, k)", (0, 0), 1),
        ("f((l, m), k), k -> m", (0, 1), 0),
        ("f(h(h(m)), k) -> h(m)", (0, 0), 0),
        ("h(f(k, h(h(m)))) -> h(f(k, m))", (0, 1, 0, 0), 2),
        ("f(pk(m), h(h(m))) -> m", (1, 0, 0), 0),
        ("f(h(pk(k)), 0) -> pk(k)", (0, 0), 0),
    ],
)
def test_a_rule_may_peel_in_one_place(rule, kept, depth):
    model = with_rule(rule)
    (peel,) = model.theory.peels
    assert (peel.kept, peel.depth, show(peel.result)) == (kept, depth, rule.split("-> ")[1])
    assert parse(print_model(model)) == model


@pytest.mark.parametrize("rule", ["f(h(m), m) -> m", "f(pk(k), k) -> k", "f(m, h(m)) -> h(m)", "f(m, 0) -> 0"])
def test_a_rule_that_gives_an_argument_is_a_plain_destructor(rule):
    theory = with_rule(rule).theory
    assert (theory.peels, [each.result for each in theory.rules[len(BUILT_IN.rules) :]]) == ((), [1])


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("h(m) -> h(h(m))", "cannot make a term grow"),
        ("f(m, k) -> f(m, k)", "peeled in one place"),
        ("f(m, k) -> f(k, m)", "peeled in one place"),
        ("f(m, k) -> h(m)", "peeled in one place"),
        ("f(h(m), h(k)) -> f(m, k)", "peeled in one place"),
        ("f(h(m), k) -> f(k, k)", "peeled in one place"),
        ("f(m, k), xor(m, k) -> m", "cannot mention `xor`"),
        ("h(xor(m, k, k)) -> m", "cannot mention `xor`"),
        ("h(same(m)) -> m", "cannot mention `xor`"),
        ("h(exp(m, k)) -> h(m)", "cannot mention `exp`"),
        ("h(pk(k)) -> k", "cannot take `pk` apart"),
        ("f(m, sk(h(k))) -> f(m, sk(k))", "cannot take `sk` apart"),
        ("h(h(psk(a, b))) -> h(b)", "cannot take `psk` apart"),
        ("pk(h(k)) -> pk(k)", "cannot take `pk` apart"),
    ],
)
def test_any_other_rule_is_refused_with_what_is_allowed(rule, message):
    with pytest.raises(ModelError, match=message) as error:
        with_rule(rule)
    assert "a rule may give a part of its first term" in str(error.value)
