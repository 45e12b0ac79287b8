"""A part as the intruder sees it: a skeleton, with a hole for each occurrence of a public term, and those terms."""

from __future__ import annotations

from collections.abc import Sequence

from sayso.model.formulas import Formula, Message, Part, canonical, instantiate, map_terms, speaker_places, terms_of
from sayso.model.speakers import plain_speaker
from sayso.model.terms import App, Term, Var, hides


def hole(index: int) -> Var:
    return Var(f"#{index}")


def split(part: Part) -> tuple[Part, tuple[Term, ...]]:
    """The skeleton and the terms of its holes, left to right. The skeleton of a term is one hole."""
    terms: list[Term] = []

    def cut(term: Term) -> Term:
        if hides(term):
            return App(term.fn, tuple(map(cut, term.args))) if isinstance(term, App) else term
        terms.append(term)
        return hole(len(terms) - 1)

    skeleton = map_terms(part, cut) if isinstance(part, Formula) else cut(part)
    return skeleton, tuple(terms)


def filled(skeleton: Part, terms: Sequence[Term]) -> Part:
    return instantiate(skeleton, {hole(index): term for index, term in enumerate(terms)})


def speaker_holes(skeleton: Part) -> list[int]:
    """The holes that stand before a `says`."""
    if not isinstance(skeleton, Formula):
        return []
    terms = list(terms_of(skeleton))
    speakers = [terms[place] for place in speaker_places(skeleton)]
    return [int(speaker.name[1:]) for speaker in speakers if isinstance(speaker, Var)]


def shown(part: Part) -> tuple[Term, ...]:
    """The terms that sending the part shows. How a speaker was spelt does not show."""
    skeleton, terms = split(part)
    speakers = speaker_holes(skeleton)
    return tuple(plain_speaker(term) if index in speakers else term for index, term in enumerate(terms))


def shape(message: Message) -> tuple[Part, ...]:
    """Equal for two messages exactly when they have as many parts, and the same skeletons up to renaming."""
    skeletons = [split(part)[0] for part in message]
    return tuple(canonical(skeleton) if isinstance(skeleton, Formula) else skeleton for skeleton in skeletons)
