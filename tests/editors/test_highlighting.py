"""The Pygments lexers and the grammars for VS Code agree with the parsers on what is a keyword."""

import json
import re
import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from pkgutil import resolve_name

import pytest
from pygments.token import Error, Keyword, Name

from sayso.model.theory import BUILT_IN
from sayso.syntax.native.algebras import ALGEBRAS
from sayso.syntax.native.grammar import reserved_kinds
from sayso.syntax.native.keywords import CONTEXTUAL
from sayso.syntax.spdl.claims import KINDS

ROOT = Path(__file__).parent.parent.parent
EXTENSION = ROOT / "editors" / "vscode"
MANIFEST = json.loads((EXTENSION / "package.json").read_text("utf-8"))
LEXERS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]["pygments.lexers"]
SPDL_GRAMMAR = (files("sayso.syntax.spdl") / "spdl.lark").read_text("utf-8")
KEYWORDS = {
    "sayso": {word for word in reserved_kinds() if word.isalpha()},
    "spdl": set(re.findall(r'^[A-Z]+: "([a-z]+)"$', SPDL_GRAMMAR, re.M)),
}
IN_PLACE = {
    "use": "protocol p\nuse dh",
    "privacy": "const c  privacy p",
    "or": "send a = b\n or(c = d)",
    "despite": "secret s: f(n) despite k",
    "later": "secret s: n despite k, later sk(A)",
    "anonymous": "role R(A) { anonymous send m }",
}


def lexed(language, text):
    return list(resolve_name(LEXERS[language])().get_tokens(text))


def by_pygments(language, text, built_in=False):
    return [word for kind, word in lexed(language, text) if kind is (Name.Builtin if built_in else Keyword)]


@cache
def grammar(language):
    (path,) = [entry["path"] for entry in MANIFEST["contributes"]["grammars"] if entry["language"] == language]
    return json.loads((EXTENSION / path).read_text("utf-8"))["patterns"]


def by_textmate(language, text, built_in=False):
    """In each line the earliest match wins, and of those the first rule."""
    rules, words = [(re.compile(rule["match"]), rule) for rule in grammar(language) if "match" in rule], []
    for line in text.splitlines():
        at = 0
        while matches := [(found, rule) for pattern, rule in rules if (found := pattern.search(line, at))]:
            found, rule = min(matches, key=lambda match: match[0].start())
            at = found.end()
            for group, scope in rule.get("captures", {"0": rule}).items():
                if scope.get("name", "").startswith("support" if built_in else "keyword.control"):
                    words.append(found[int(group)])
    return words


both = pytest.mark.parametrize("marked", [by_pygments, by_textmate])


@both
@pytest.mark.parametrize("language", KEYWORDS)
def test_the_keywords_are_the_parsers(marked, language):
    sources = (files("sayso") / "highlighting.py").read_text("utf-8") + json.dumps(grammar(language))
    words = set(re.findall("[a-z]+", sources)) | KEYWORDS[language]
    assert set(marked(language, "\n".join(f", {word}, {word}', x{word}" for word in words))) == KEYWORDS[language]
    assert marked(language, " ".join(f"{word}' x{word}" for word in words) + " # role") == []


@both
@pytest.mark.parametrize("word", CONTEXTUAL)
def test_a_contextual_word_is_a_keyword_only_in_its_place(marked, word):
    assert word in marked("sayso", IN_PLACE[word])
    assert word not in marked("sayso", f"fresh {word}  send {word}, f({word}), x = {word}  recv {word}(a)")


@both
def test_built_in_functions_and_claims_are_marked(marked):
    functions = [name for name in BUILT_IN.functions if name.isalpha() and name != "pair"]
    functions += [algebra.word for algebra in ALGEBRAS.values()]
    assert marked("sayso", " ".join(f"{name}(x)" for name in [*functions, "own"]), built_in=True) == functions
    assert marked("spdl", " ".join(KINDS), built_in=True) == list(KINDS)


@pytest.mark.parametrize("language", KEYWORDS)
def test_the_examples_lex_without_error_and_alike_in_both(language):
    text = "\n".join(file.read_text("utf-8") for file in (ROOT / "examples").rglob(f"*.{language}"))
    assert [word for kind, word in lexed(language, text) if kind is Error] == []
    assert by_pygments(language, text) == by_textmate(language, text) != []


def test_the_extension_has_every_file_that_it_names():
    named = re.findall(r'"\./(.*?)"', json.dumps(MANIFEST))
    assert len(named) == 5
    assert [name for name in named if not (EXTENSION / name).is_file()] == []
