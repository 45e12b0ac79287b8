"""What the intruder does to make a message, read off the proofs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from sayso.model.formulas import Eq, Formula, Message, Part, public_terms
from sayso.model.proofs import Proof
from sayso.model.protocol import Model
from sayso.model.terms import Eigen, Name, Term, match
from sayso.report.naming import Namer
from sayso.report.outline import key_of, outline
from sayso.report.peeling import is_peeling, tell_peeling
from sayso.report.powers import is_lowering, is_raising, tell_power
from sayso.report.reasoning import Reasoning
from sayso.report.wording import listing

_MOST_DEEDS: Final = 12


class Intruder:
    """Remembers in which step of the story the intruder first saw each thing."""

    def __init__(self, model: Model, namer: Namer) -> None:
        self.namer = namer
        self._knowledge = model.knowledge
        self._messages: dict[Message, list[int]] = {}
        self._parts: dict[Part, int] = {}
        self._shown: set[Part] = set()
        """The terms that it first saw only as public terms of an assertion."""

    def hear(self, number: int, message: Message) -> None:
        self._messages.setdefault(tuple(map(key_of, message)), []).append(number)
        for part in message:
            self._parts.setdefault(key_of(part), number)
        for part in message:
            for term in public_terms(part):
                if term not in self._parts:
                    self._parts[term] = number
                    self._shown.add(term)

    def get(self, number: int, lost: Term) -> None:
        self._parts.setdefault(lost, number)

    def sent_in(self, message: Message) -> Sequence[int]:
        """The steps that sent just this message."""
        return self._messages.get(tuple(map(key_of, message)), ())

    def is_shown(self, part: Part) -> bool:
        return part in self._shown

    def sources(self, proofs: Sequence[Proof]) -> set[int]:
        """The steps that the proofs draw on."""
        given = {fact.conclusion for proof in proofs for fact in proof.steps() if fact.rule in ("known", "ax")}
        return {number for part in given if not self.starts_with(part) and (number := self.seen_in(part))}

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
        if number is None:
            return "from the start"
        return f"a public term of an assertion in step {number}" if self.is_shown(part) else f"from step {number}"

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

    def deeds(self, whole: str) -> Iterator[str]:
        def name(root: Proof) -> str:
            return whole if len(self._roots) == 1 else self._show(root.conclusion)

        yield from self._extractions()
        for root in self._roots:
            if not isinstance(root.conclusion, Formula):
                yield from self._term_source(root, name(root))
        reasoning = Reasoning({root: name(root) for root in self._roots}, self._show, self._intruder.seen_in)
        yield from reasoning.deeds()
        yield from (reasoning.conclusion(root) for root in self._roots if isinstance(root.conclusion, Formula))

    def _extractions(self) -> Iterator[str]:
        """What it takes out of messages, grouped by message and keys, and the keys, powers and sums made on the way."""
        keys = {key for fact in self._facts if fact.rule == "destruct" for key in fact.premises[1:]}
        used = {premise for fact in self._facts for premise in self._untold_premises(fact)}
        wanted = keys | used | set(self._roots)
        ends = keys | set(self._roots)
        ends |= {p for fact in self._facts for p in fact.premises[1 if is_raising(fact) else 0 :]}
        groups: dict[tuple[str, str], list[str]] = {}
        for fact in self._facts:
            if self._intruder.starts_with(fact.conclusion):
                continue
            if fact.adds or is_peeling(fact):
                from sayso.report.sums import tell_sum

                tell = tell_sum if fact.adds else tell_peeling
                groups.setdefault((tell(fact, self._show, self._cite), ""), [])
            elif fact not in wanted and not is_lowering(fact):
                continue
            elif is_raising(fact) or is_lowering(fact):
                if fact in ends or is_lowering(fact):
                    groups.setdefault((tell_power(fact, self._show, self._intruder.starts_with), ""), [])
            elif fact.rule == "compose" and fact in keys:
                groups.setdefault((f"builds {self._show(fact.conclusion)}", ""), [])
            elif fact.rule == "destruct" or (fact.rule == "known" and not isinstance(fact.conclusion, Eigen)):
                groups.setdefault(self._extraction(fact), []).append(self._show(fact.conclusion))
        for (before, after), terms in groups.items():
            yield f"{before} {listing(terms)}{after}" if terms else before

    def _untold_premises(self, fact: Proof) -> Sequence[Proof]:
        """Those whose source the deed for this fact does not give."""
        if fact.adds or is_peeling(fact):
            return [premise for premise in fact.premises if self._step_of(premise, keyless=True) is None]
        return () if _opens(fact) else fact.premises

    def _step_of(self, fact: Proof, *, keyless: bool = False) -> int | None:
        """The step out of whose message the term is taken."""
        fact = _container(fact, keyless=keyless)
        is_heard = fact.rule == "known" and not self._intruder.starts_with(fact.conclusion)
        return self._intruder.seen_in(fact.conclusion) if is_heard else None

    def _cite(self, fact: Proof) -> str:
        text, number = self._show(fact.conclusion), self._step_of(fact)
        if number is None:
            return text
        is_shown = self._intruder.is_shown(_container(fact).conclusion)
        return f"{text} from {'the public terms of an assertion in ' if is_shown else ''}step {number}"

    def _extraction(self, fact: Proof) -> tuple[str, str]:
        """The words before and after the terms that come out this way."""
        keys: list[Proof] = []
        while _opens(fact):
            keys[:0] = fact.premises[1:]
            fact = fact.premises[0]
        number = self._intruder.seen_in(fact.conclusion)
        place = self._show(fact.conclusion) if number is None else f"step {number}"
        is_shown = self._intruder.is_shown(fact.conclusion)
        if not keys:
            return "takes", f" from {place}{', as an assertion shows its public terms' if is_shown else ''}"
        if is_shown:
            place = f"{self._show(fact.conclusion)}, a public term of an assertion in {place},"
        return f"opens {place} with {listing(self._show(key.conclusion) for key in keys)} to get", ""

    def _term_source(self, root: Proof, name: str) -> Iterator[str]:
        """Nothing for a power, a sum or a term that comes out of a message, which `_extractions` tells."""
        term = root.conclusion
        if isinstance(term, Name) and term.origin == "intruder":
            yield f"makes up {self._show(term)}"
        elif self._intruder.starts_with(term):
            yield f"knows {self._show(term)} from the start"
        elif root.rule == "compose" and not is_raising(root) and not root.adds:
            yield f"builds {name}"


def _container(fact: Proof, *, keyless: bool = False) -> Proof:
    """What is opened to get the fact."""
    while _opens(fact) and not (keyless and fact.premises[1:]):
        fact = fact.premises[0]
    return fact


def _opens(fact: Proof) -> bool:
    return fact.rule == "destruct" and not is_lowering(fact) and not is_peeling(fact)
