import pytest
from support.reading import errors_in, read, text_of

from sayso.engine.recursion import deep_recursion
from sayso.syntax.limits import MAX_BRANCHES, MAX_FILE_TOKENS, MAX_NESTING
from sayso.syntax.printer import print_model


@pytest.fixture(autouse=True)
def room_to_recurse():
    with deep_recursion():
        yield


def chain(first, link, length):
    return " ".join([first, *(link.format(new=i + 1, old=i) for i in range(length))])


def nested(levels):
    """Steps and declarations for each way to write something this many levels deep."""
    n = levels - 1
    return {
        "functions": (f"send {'hash(' * n}A{')' * n}", ""),
        "tuple": (f"send ({'A, ' * n}A)", ""),
        "hash of many": (f"send hash({'A, ' * (n - 1)}A)", ""),
        "and": (f"send {'A = A and ' * (n - 1)}A = A", ""),
        "says": (f"send {'A says ' * (n - 1)}A = A", ""),
        "exists": (f"send exists {', '.join(f'x{i}' for i in range(n - 1))}. A = A", ""),
        "lets": (chain("let a0 = A", "let a{new} = hash(a{old})", n) + f" send a{n}", ""),
        "define and argument": (f"send f({'hash(' * (n - 2)}A{')' * (n - 2)})", "define f(x) = hash(hash(x))"),
    }


@pytest.mark.parametrize("way", nested(3))
def test_nesting_is_allowed_up_to_the_limit_and_no_further(way):
    assert "send" in print_model(read(*nested(MAX_NESTING)[way]))
    for levels in (MAX_NESTING + 1, 10 * MAX_NESTING):
        (error,) = errors_in(text_of(*nested(levels)[way]))
        assert f"more than {MAX_NESTING} levels" in error.message


OVERSIZED = {
    "100,000 hashes": (f"send {'hash(' * 100_000}A{')' * 100_000}", "", "levels deep"),
    "doubling lets": (chain("let a0 = A", "let a{new} = (a{old}, a{old})", 60), "", "expands to more than"),
    "doubling arguments": (f"send {'f(' * 60}A{')' * 60}", "define f(x) = (x, x)", "expands to more than"),
    "doubling work": ("", chain("define f0(x) = x", "define f{new}(x) = f{old}(f{old}(x))", 60), "expands to"),
    "chain of defines": ("", chain("define f0(x) = x", "define f{new}(x) = f{old}(x)", 1000), "levels deep"),
    "ifs in a row": ("if A = B {} " * 60, "", f"more than {MAX_BRANCHES:,} branches"),
    "ifs in ifs": ("if A = B {" * 1000 + "}" * 1000, "", "levels deep"),
    "else ifs": ("if A = B {} else " * 300 + "{}", "", "levels deep"),
    "arity": ("", f"function f/{'9' * 100}", "more than 100 arguments"),
    "event": (f"event e({'A, ' * 100}A)", "", "more than 100 arguments"),
    "numeral": (f"send {'9' * 10_000}", "", "longer than"),
    "tokens": ("send A " * (MAX_FILE_TOKENS // 2), "", "words and signs"),
}


@pytest.mark.parametrize("case", OVERSIZED)
def test_an_oversized_model_is_refused_with_the_limit_that_it_breaks(case):
    steps, declarations, words = OVERSIZED[case]
    (error,) = errors_in(text_of(steps, declarations))
    assert words in error.message
    assert error.span.line


def test_a_role_may_have_hundreds_of_branches():
    assert len(read("if A = B {} " * 8).roles) == 256
