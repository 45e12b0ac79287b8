"""What the intruder does to make a message, read off the proofs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from sayso.model.formulas import Eq, Exists, Formula, Message, Part, Says, public_terms, terms_of
from sayso.model.proofs import EXTENDED_RULES, Proof
from sayso.model.protocol import Model
from sayso.model.terms import PAIR, App, Eigen, Name, Term, distinct_subterms, match
from sayso.report.naming import Namer
from sayso.report.outline import key_of, outline
from sayso.report.patterns import is_ground
from sayso.report.wording import listing, steps

_MOST_DEEDS: Final = 12


class Intruder:
    """Remembers in which step of the story the intruder first saw each thing."""

    def __init__(self, model: Model, namer: Namer) -> None:
        self.namer = namer
        self._knowledge = model.knowledge
        self._messages: dict[Message, int] = {}
        self._parts: dict[Part, int] = {}

    def hear(self, number: int, message: Message) -> None:
        self._messages[tuple(map(key_of, message))] = number
        for part in message:
            for seen in (key_of(part), *public_terms(part)):
                self._parts.setdefault(seen, number)

    def sent_in(self, message: Message) -> int | None:
        """The latest step that sent just this message."""
        return self._messages.get(tuple(map(key_of, message)))

    def seen_in(self, part: Part) -> int | None:
        if isinstance(part, Eq) and part.left == part.right:
            return self._parts.get(part, self._parts.get(part.left))
        return self._parts.get(key_of(part))

    def starts_with(self, part: Part) -> bool:
        if isinstance(part, Formula):
            return False
        return (isinstance(part, Name) and part.is_public) or any(match(known, part, {}) for known in self._knowledge)

    def origin(self, part: Part) -> str:
        if isinstance(part, Name) and part.origin == "intruder":
            return "made up by the intruder"
        number = None if self.starts_with(part) else self.seen_in(part)
        return "from the start" if number is None else f"from step {number}"

    def deeds(self, proofs: Sequence[Proof], whole: str) -> tuple[str, ...]:
        """What it does to get the conclusions, each as a verb phrase. `whole` names them taken together."""
        deeds = list(dict.fromkeys(_Account(self, [outline(proof) for proof in proofs]).deeds(whole)))
        if len(deeds) > _MOST_DEEDS:
            deeds[_MOST_DEEDS - 2 : -1] = [f"takes {len(deeds) - _MOST_DEEDS + 1} more steps like these"]
        return tuple(deeds)


class _Account:
    """Picks from the proofs of one message the few steps that matter."""

    def __init__(self, intruder: Intruder, roots: list[Proof]) -> None:
        self._intruder = intruder
        self._show = intruder.namer.show
        self._roots = roots
        self._facts = list(dict.fromkeys(fact for root in roots for fact in root.steps()))
        self._sources: dict[Proof, frozenset[int]] = {}
        """The steps whose assertions each fact rests on."""
        for fact in self._facts:
            number = intruder.seen_in(fact.conclusion) if fact.rule == "ax" else None
            inherited = (self._sources[premise] for premise in fact.premises)
            self._sources[fact] = frozenset([] if number is None else [number]).union(*inherited)

    def deeds(self, whole: str) -> Iterator[str]:
        yield from self._term_deeds()
        yield from self._assertion_deeds()
        for root in self._roots:
            yield from self._last_deed(root, whole if len(self._roots) == 1 else self._show(root.conclusion))

    def _term_deeds(self) -> Iterator[str]:
        """What it takes out of messages, grouped by message and keys, and the keys that it builds on the way."""
        keys = {key for fact in self._facts if fact.rule == "destruct" for key in fact.premises[1:]}
        used = {premise for fact in self._facts if fact.rule != "destruct" for premise in fact.premises}
        wanted = keys | used | set(self._roots)
        groups: dict[tuple[str, str], list[str]] = {}
        for fact in self._facts:
            if fact not in wanted or self._intruder.starts_with(fact.conclusion):
                continue
            if fact.rule == "compose" and fact in keys:
                groups.setdefault((f"builds {self._show(fact.conclusion)}", ""), [])
            elif fact.rule == "destruct" or (fact.rule == "known" and not isinstance(fact.conclusion, Eigen)):
                groups.setdefault(self._extraction(fact), []).append(self._show(fact.conclusion))
        for (before, after), terms in groups.items():
            yield f"{before} {listing(terms)}{after}" if terms else before

    def _extraction(self, fact: Proof) -> tuple[str, str]:
        """The words before and after the terms that come out this way."""
        keys: list[Proof] = []
        while fact.rule == "destruct":
            keys[:0] = fact.premises[1:]
            fact = fact.premises[0]
        number = self._intruder.seen_in(fact.conclusion)
        place = self._show(fact.conclusion) if number is None else f"step {number}"
        if not keys:
            return "takes", f" from {place}"
        return f"opens {place} with {listing(self._show(key.conclusion) for key in keys)} to get", ""

    def _assertion_deeds(self) -> Iterator[str]:
        told = [(fact, deed) for fact in self._facts if (deed := self._inference(fact))]
        mentioned = {
            part
            for fact, _ in told
            for shown in (fact, *(fact.premises if fact.rule == "int" else ()))
            if fact.rule != "say"
            for part in distinct_subterms(terms_of(shown.conclusion), set())
        }
        hidden: dict[frozenset[int], list[Term]] = {}
        for fact in self._facts:
            if fact.rule == "exists-e" and fact.witness is not None and fact.witness in mentioned:
                hidden.setdefault(self._sources[fact], []).append(fact.witness)
        if names := [
            f"{listing(map(self._show, found))} for what {steps(at)} hides" for at, found in hidden.items() if at
        ]:
            yield f"writes {'; '.join(names)}"
        yield from (deed for _, deed in told)
        if picks := list(self._picks()):
            yield f"hides {listing(picks)} (rule exists-i)"

    def _inference(self, fact: Proof) -> str | None:
        """The words for a step that brings messages together or finds out something; None for routine."""
        sources = self._sources[fact]
        if fact.rule == "say" and isinstance(fact.conclusion, Says):
            key = self._show(fact.premises[1].conclusion)
            return f"speaks as {self._show(fact.conclusion.speaker)}, with {key} (rule say)"
        if fact.rule in EXTENDED_RULES:
            deed = f"goes beyond the core logic{f' on {steps(sources)}' if sources else ''}"
        elif fact.rule == "int":
            deed = f"intersects {listing(self._show(premise.conclusion) for premise in fact.premises)}"
        elif fact.rule == "proj" and len(fact.premises) > 1 and sources:
            known = listing(self._show(premise.conclusion) for premise in fact.premises[1:])
            deed = f"uses {known} to look inside an equality from {steps(sources)}"
        elif len(sources) > 1 and all(self._sources[premise] < sources for premise in fact.premises):
            deed = f"joins the assertions of {steps(sources)}"
        else:
            return None
        return f"{deed} (rule {fact.rule}): {self._show(fact.conclusion)}"

    def _picks(self) -> Iterator[str]:
        """The witnesses that it knows, as opposed to those that it only passes on."""
        for fact in reversed(self._facts):
            hides = fact.witness if fact.rule == "exists-i" else None
            if hides is not None and isinstance(fact.conclusion, Exists) and is_ground(hides):
                yield f"{self._show(hides)} as {self._show(fact.conclusion.var)}"

    def _last_deed(self, root: Proof, name: str) -> Iterator[str]:
        part, sources = root.conclusion, self._sources[root]
        if isinstance(part, Formula):
            verb = "copies" if root.rule == "ax" else "derives"
            yield f"{verb} {name}{f' from {steps(sources)}' if sources else ''}"
        elif isinstance(part, Name) and part.origin == "intruder":
            yield f"makes up {self._show(part)}"
        elif self._intruder.starts_with(part):
            yield f"knows {self._show(part)} from the start"
        elif root.rule == "compose":
            yield f"puts {name} together" if isinstance(part, App) and part.fn == PAIR else f"builds {name}"
