"""The loop that runs cached tables agrees with lark, on texts in the language and on texts with a token missing."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest
from lark import UnexpectedInput

from sayso.syntax.grammar import Grammar
from sayso.syntax.native import grammar as native
from sayso.syntax.native.keywords import feed_all
from sayso.syntax.native.tokens import tokenize
from sayso.syntax.shift_reduce import END, Reader, Refused, Token, lex
from sayso.syntax.source import read_source
from sayso.syntax.spdl import parser as spdl

ROOT = Path(__file__).parents[2]
MODELS = {
    kind: sorted([*ROOT.glob(f"tests/**/*.{kind}"), *ROOT.glob(f"examples/**/*.{kind}")]) for kind in ("sayso", "spdl")
}


def plain(tree):
    if isinstance(tree, str):
        return tree.type, tree.value, tree.start_pos, tree.end_pos
    return str(tree.data), [plain(child) for child in tree.children]


def both_trees(grammar, start, tokens):
    trees = [None, None]
    for index, reader in enumerate([Reader(grammar.tables, start), grammar.lark.parse_interactive(start=start)]):
        with suppress(Refused, UnexpectedInput):
            trees[index] = plain(
                feed_all(reader, tokens) if start != "start" else [*map(reader.feed_token, tokens)][-1]
            )
    return trees


def read(path):
    source = read_source(path)
    if path.suffix == ".sayso":
        return native.grammar(), "model", tokenize(source, native.reserved_kinds(), 10**6)
    return spdl.grammar(), "start", [*lex(spdl.grammar().tables, source.text), Token(END, "")]


@pytest.mark.parametrize("kind", MODELS)
def test_every_model_gets_the_tree_that_lark_builds(kind):
    trees = [both_trees(*read(path)) for path in MODELS[kind]]
    assert sum(ours is not None for ours, _ in trees) > 10
    assert all(ours == larks for ours, larks in trees)


@pytest.mark.parametrize("kind", MODELS)
def test_both_refuse_the_same_texts(kind):
    grammar, start, tokens = read(next(path for path in MODELS[kind] if 60 < len(read(path)[2]) < 200))
    trees = [both_trees(grammar, start, tokens[:gap] + tokens[gap + 1 :]) for gap in range(len(tokens) - 1)]
    assert [None, None] in trees
    assert all(ours == larks for ours, larks in trees)


def test_spdl_is_cut_into_the_tokens_that_lark_finds():
    odd = 'role roles send_!1 @x a@b "text" " /* a\n*/ // b\n# c\n% d\n é ^-\' / /* open'
    grammar = spdl.grammar()
    for text in [odd, *(read_source(path).text for path in MODELS["spdl"])]:
        assert [*map(plain, lex(grammar.tables, text))] == [*map(plain, grammar.lark.lex(text))]


def test_lark_parses_until_the_tables_are_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    feed = partial(spdl.feed, read_source(next(path for path in MODELS["spdl"] if both_trees(*read(path))[0])))

    def parse():
        return Grammar("sayso.syntax.spdl", "spdl.lark", ("start", "stray")).parse("start", feed)

    trees = [parse(), parse()]
    (tables,) = tmp_path.glob("sayso/*tables*")
    tables.write_bytes(tables.read_bytes()[:-9])
    trees += [parse(), parse()]
    assert [type(tree).__module__.partition(".")[0] for tree in trees] == ["lark", "sayso", "lark", "sayso"]
    assert all(plain(tree) == plain(trees[0]) for tree in trees)
