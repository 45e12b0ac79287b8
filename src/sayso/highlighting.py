"""Pygments lexers for both languages. Pygments finds them by their entry points, and nothing in Sayso imports them."""

from __future__ import annotations

from typing import ClassVar, Final

from pygments.lexer import RegexLexer, bygroups, default
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

_RESERVED: Final = (
    "agent|and|assert|choose|const|define|delete|deny|dishonest|else|event|exists|fact|fresh|function|if|in|insert|"
    "intruder|knows|let|list|logic|predicate|private|protocol|recv|require|role|rule|says|secret|send|sort|unique|"
    "unreachable|var"
)
_BUILT_IN: Final = "aenc|exp|hash|pk|psk|senc|sign|sk|xor"
_LETTER: Final = r"(?:[\w']|[^\s\x00-\x7f∃∧∨∈⋈→])"
_END: Final = rf"(?!{_LETTER})"
_GAP: Final = r"(?:\s|#.*+)*+"

_SPDL_KEYWORDS: Final = (
    "claim|compromised|const|fresh|function|hashfunction|include|inversekeyfunctions|inversekeys|knows|macro|match|"
    "not|option|protocol|read|recv|role|run|secret|send|singular|untrusted|usertype|var"
)
_SPDL_CLAIMS: Final = "Alive|Commit|Empty|Niagree|Nisynch|NotEqual|Reachable|Running|SID|SKR|Secret|Weakagree"
_SPDL_LETTER: Final = r"[A-Za-z0-9^'!-]"


class SaysoLexer(RegexLexer):  # type: ignore[misc]
    """A name never follows a name or a closing bracket, so a word that can be either is a keyword there."""

    name = "Sayso"
    aliases = ("sayso",)
    filenames = ("*.sayso",)
    tokens: ClassVar = {
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (rf"(:)(\s*)(agent){_END}", bygroups(Punctuation, Whitespace, Keyword), "no name"),
            (rf"(?:{_RESERVED}){_END}", Keyword),
            (rf"later{_END}(?={_GAP}(?!(?:{_RESERVED}|or|despite|use|privacy|anonymous){_END}){_LETTER})", Keyword),
            (rf"(?:{_BUILT_IN})(?=\s*\()", Name.Builtin),
            (rf"[0-9]+{_END}", Number.Integer, "no name"),
            (rf"{_LETTER}+(?=\s*\()", Name.Function),
            (rf"{_LETTER}+", Name, "no name"),
            (r"->|[=/∃∧∨∈⋈→]", Operator),
            (r"[)\]{}]", Punctuation, "no name"),
            (r"[(\[,.:]", Punctuation),
        ],
        "no name": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (rf"(?:anonymous|despite|or|privacy|use){_END}", Keyword, "#pop"),
            default("#pop"),
        ],
    }


class SpdlLexer(RegexLexer):  # type: ignore[misc]
    name = "SPDL"
    aliases = ("spdl",)
    filenames = ("*.spdl",)
    tokens: ClassVar = {
        "root": [
            (r"\s+", Whitespace),
            (r"(?://|#).*", Comment.Single),
            (r"/\*[\s\S]*?\*/", Comment.Multiline),
            (r"/\*[\s\S]*", Error),
            (r'"[^"\n]*"', String),
            (rf"(?:{_SPDL_KEYWORDS})(?!{_SPDL_LETTER})", Keyword),
            (rf"(?:{_SPDL_CLAIMS})(?!{_SPDL_LETTER})", Name.Builtin),
            (rf"_{_SPDL_LETTER}+", Name.Label),
            (rf"@?{_SPDL_LETTER}+", Name),
            (r"=", Operator),
            (r"[(){},.:;_]", Punctuation),
        ],
    }
