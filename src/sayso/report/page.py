"""The HTML report: one page that needs no network and runs no script."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from sayso.model.records import dataclass
from sayso.model.results import Report
from sayso.report.chart import lay_out
from sayso.report.lines import ProofLine
from sayso.report.story import tell_attack, tell_run
from sayso.report.verdicts import TONES, Outcome, attacks, despite, meaning, tally
from sayso.report.wording import printable

_DEEPEST: Final = 16
_RULES: Final = {
    "known": "a term that the intruder has",
    "compose": "apply a public function to terms, or raise a term to an exponent",
    "destruct": "take a term apart, with the keys that this needs, or take a known exponent off",
    "ax": "an assertion that was sent",
    "eq": "a known term equals itself",
    "cons": "equal arguments give equal terms",
    "sym": "turn an equality round",
    "trans": "chain equalities",
    "proj": "equal terms have equal arguments, when all of those are known",
    "and-i": "join two assertions",
    "and-e": "keep one side of an `and`",
    "or-i": "one side is enough for an `or`, when the terms of the other are known",
    "or-e": "what follows in every case of an `or` holds",
    "assumed": "the side of an `or` that a case supposes",
    "absurd": "a case that leads to something visibly false cannot be, so anything follows in it",
    "subst": "what equals a member of a list is in the list",
    "exists-i": "hide a witness",
    "exists-e": "give a hidden witness a name",
    "say": "sign an assertion with the speaker's key",
    "prom": "what is in a list of one name equals that name",
    "int": "what is in several lists is in their intersection",
    "wk": "a name is in any list that holds it",
    "open": "extended logic: what someone says holds",
    "widen": "extended logic: what is in a list is in a longer one",
    "rewrite": "extended logic: replace an argument of a predicate by its equal",
}


@dataclass(frozen=True, slots=True)
class Branch:
    line: ProofLine
    branches: tuple[Branch, ...] = ()
    elsewhere: bool = False
    """The line's premises are shown at another place."""
    cases: tuple[tuple[ProofLine, Branch], ...] = ()
    """What each case of an `or-e` assumes, and how it gets to the conclusion."""


def render_page(outcomes: Sequence[Outcome]) -> str:
    environment = Environment(
        loader=PackageLoader("sayso.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_finalize,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        TONES=TONES,
        RULES=_RULES,
        attacks=attacks,
        despite=despite,
        meaning=meaning,
        tell_attack=tell_attack,
        tell_run=tell_run,
        lay_out=lay_out,
        unfold=unfold,
    )
    environment.tests["report"] = lambda outcome: isinstance(outcome, Report)
    return environment.get_template("page.html").render(outcomes=outcomes, tally=tally(outcomes))


def _finalize(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0")
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def unfold(lines: Sequence[ProofLine]) -> Iterator[Branch]:
    """The proof as a tree, then as further trees where that one would get too deep for a browser.

    Each line is unfolded once, so the size grows with the proof, however much its premises are shared.
    """
    unfolded: set[int] = set()
    roots = [lines[-1]]

    def branch(line: ProofLine, depth: int) -> Branch:
        if not line.premises:
            return Branch(line)
        if depth and line.number in unfolded:
            return Branch(line, elsewhere=True)
        unfolded.add(line.number)
        if depth == _DEEPEST:
            roots.append(line)
            return Branch(line, elsewhere=True)
        shown = line.premises[:1] if line.cases else line.premises
        branches = tuple(branch(lines[number - 1], depth + 1) for number in shown)
        cases = tuple((lines[first - 1], branch(lines[last - 1], depth + 1)) for first, last in line.cases)
        return Branch(line, branches, cases=cases)

    for root in roots:
        yield branch(root, 0)
