"""How the intruder comes to derive an assertion whose public terms it knows.

First each `says` and predicate is quoted from a send or signed afresh. That leaves equalities and memberships, which
follow from the certificates in use or else have an obstacle: a group of equal terms that must grow. It can grow only
through an opaque term, which becomes transparent or turns out to be the subject of a certificate.
"""

from __future__ import annotations

from typing import final

from sayso.search.assertions.groups import Group, Groups, anchors
from sayso.search.assertions.speakers import SPELLINGS
from sayso.search.assertions.statements import Atom, Statement
from sayso.search.interrupts import breathe
from sayso.search.rules import Branch
from sayso.search.sessions.supply import Certificate, Supply
from sayso.search.state.cells import EXP, NAME, VAR, XOR, Cell, contains, same, value
from sayso.search.state.order import Node
from sayso.search.state.pattern import Differ, Need, Option, Pattern
from sayso.search.terms.intruder import Intruder


def can_be_transparent(term: Cell) -> bool:
    """Equal powers or sums need not have equal arguments, so the logic never looks inside one."""
    return term.public and term.op != EXP and term.op != XOR


class Sight(Groups):
    """The groups as the intruder sees them at one moment of a pattern."""

    def __init__(self, intruder: Intruder, pattern: Pattern, moment: Node) -> None:
        super().__init__(pattern.vocabulary.members)
        self.intruder = intruder
        self.pattern = pattern
        self.moment = moment

    def is_transparent(self, term: Cell) -> bool:
        return super().is_transparent(term) or (
            can_be_transparent(term)
            and self.intruder.knows(self.pattern, term.left, self.moment)
            and self.intruder.knows(self.pattern, term.right, self.moment)
        )


class Derive(Need):
    """Never changed once it is in a pattern: an option finishes it and adds its successor."""

    def __init__(self, intruder: Intruder, supply: Supply, goal: Statement, moment: Node) -> None:
        super().__init__()
        self.intruder = intruder
        self.supply = supply
        self.goal = goal
        self.moment = moment
        self.certificates: list[Certificate] = []
        self.novel: list[int] = []
        """The indexes of the certificates that were taken up, by choice, for saying what no earlier one does."""
        self.passed: list[Grow] = []
        """Options that an earlier branch covers, so that here they are known not to apply."""

    def successor(self, pattern: Pattern, goal: Statement) -> Derive:
        return self.hand_over(pattern, Derive(self.intruder, self.supply, goal, self.moment))

    def hand_over(self, pattern: Pattern, following: Derive) -> Derive:
        following.certificates = self.certificates
        following.novel = self.novel
        following.passed = self.passed
        pattern.finish(self)
        pattern.needs.append(following)
        return following

    def after_atom(self, pattern: Pattern, instead: Statement) -> Derive:
        goal = self.goal.joined(instead)
        del goal.atoms[0]
        return self.successor(pattern, goal)

    def use(self, pattern: Pattern, certificate: Certificate) -> bool:
        if certificate not in self.certificates:
            self.certificates = [*self.certificates, certificate]
        return pattern.take(certificate.step) and pattern.order.add(certificate.step, self.moment)

    def purpose(self) -> list[Branch]:
        """A further rule that the options for growth use."""
        return []

    def supply_witnesses(self, pattern: Pattern, cell: Cell) -> bool:
        """Require that what the witnesses in a cell have been bound to is derivable."""
        if cell.taint == 0:
            return True
        if cell.op == VAR:
            return self.supply_term(pattern, cell)
        return cell.op == NAME or (
            self.supply_witnesses(pattern, cell.left) and self.supply_witnesses(pattern, cell.right)
        )

    def supply_term(self, pattern: Pattern, cell: Cell) -> bool:
        cell = value(cell)
        if cell.taint == 0:
            return pattern.learn(cell, self.moment)
        return cell.op <= NAME or (self.supply_term(pattern, cell.left) and self.supply_term(pattern, cell.right))

    def options(self, pattern: Pattern) -> list[Option] | None:
        if self.goal.atoms:
            return self._atom_options(pattern, self.goal.atoms[0])
        if self._repeats_itself():
            return []
        sight = Sight(self.intruder, pattern, self.moment)
        if any(grow.has_come_true(self, sight) for grow in self.passed):
            return []
        for certificate in self.certificates:
            sight.assume(certificate.statement)
        stuck = sight.obstacle(self.goal, self.supply.extended)
        if stuck is None:
            return [Conclude(self)]
        return self._growth_options(pattern, self._opaque_terms(sight, stuck))

    def _usable(self, pattern: Pattern) -> list[Certificate]:
        return self.sent_in_time(pattern)

    def sent_in_time(self, pattern: Pattern) -> list[Certificate]:
        """The certificates that can be sent before the moment."""
        stamp = pattern.order.mark_from(self.moment)
        instances = self.supply.available(pattern)
        return [each for instance in instances for each in instance.certificates if each.step.can_precede(stamp)]

    def _atom_options(self, pattern: Pattern, atom: Atom) -> list[Option]:
        options: list[Option] = []
        for certificate in self._usable(pattern):
            for offered in certificate.statement.atoms:
                quote = Quote(self, certificate, offered, [])
                mark = pattern.bindings.top
                if quote.match(pattern):
                    options += quote.completions(pattern)
                pattern.bindings.undo(mark)
        if atom.body is not None:
            options += [Sign(self, atom.body, True), Sign(self, atom.body, False)]
        return options

    def _repeats_itself(self) -> bool:
        """No attack has to choose a second copy of a certificate: rename its eigenvariables to those of the first.

        A copy that was quoted, or came free, proves nothing new either, but is no reason to end the branch.
        """
        for i in self.novel:
            for earlier in self.certificates[:i]:
                if same(earlier.content, self.certificates[i].content):
                    return True
        return False

    def _opaque_terms(self, sight: Sight, stuck: Group) -> list[Cell]:
        """The opaque terms through which a group can grow.

        One of them may also gain arguments from a subject that really is that term, once the subject's group grows.
        """
        seen: list[Group] = []
        todo = anchors(stuck, seen)
        terms = []
        while todo:
            group = todo.pop(0)
            if group.opaque and group.ground is not None:
                terms.append(group.ground)
                for certificate in self.certificates:
                    for subject, real in certificate.subjects:
                        if same(real, group.ground):
                            todo += anchors(sight.of(subject), seen)
        return terms

    def _growth_options(self, pattern: Pattern, terms: list[Cell]) -> list[Option]:
        usable = self._usable(pattern)
        free = [
            certificate
            for certificate in usable
            if certificate not in self.certificates
            and any(contains(terms, real) for _, real in certificate.subjects)
            and pattern.order.precedes(certificate.step, self.moment)
        ]
        if free:
            return [TakeUp(self, free)]
        found = [Grow(self, term, None, 0) for term in terms if can_be_transparent(term)]
        for certificate in usable:
            in_use = certificate in self.certificates
            for index, (_, real) in enumerate(certificate.subjects):
                for term in terms:
                    if pattern.bindings.unifiable(real, term) and not (in_use and same(real, term)):
                        found.append(Grow(self, term, certificate, index))
        return list(self.ranked(found))

    def ranked(self, found: list[Grow]) -> list[Grow]:
        """Those that no earlier branch covers, as rivals."""
        found = [grow for grow in found if not any(passed.covers(grow) for passed in self.passed)]
        for index, grow in enumerate(found):
            grow.rivals = found
            grow.rank = index
        return found


@final
class Conclude(Option):
    """The goal is derivable, and stays so however the pattern grows."""

    def __init__(self, need: Derive) -> None:
        self.need = need

    def apply(self, pattern: Pattern) -> bool:
        pattern.finish(self.need)
        return True

    def is_free(self) -> bool:
        return True


@final
class TakeUp(Option):
    """Use certificates about opaque terms that are sent in time in every run of the pattern."""

    def __init__(self, need: Derive, certificates: list[Certificate]) -> None:
        self.need = need
        self.certificates = certificates

    def apply(self, pattern: Pattern) -> bool:
        self.need.successor(pattern, self.need.goal).certificates = self.need.certificates + self.certificates
        return True

    def is_free(self) -> bool:
        return True


@final
class Quote(Option):
    def __init__(self, need: Derive, certificate: Certificate, offered: Atom, spellings: list[int]) -> None:
        self.need = need
        self.certificate = certificate
        self.offered = offered
        self.spellings = spellings
        """How each speaker that is wanted relates to the one that is offered."""
        self.wanted = need.goal.atoms[0]
        self.rewritable = need.supply.extended and offered.body is None

    def match(self, pattern: Pattern) -> bool:
        bindings, mine, theirs = pattern.bindings, self.wanted.real, self.offered.real
        return (
            (self.wanted.is_like(self.offered) if mine is None or theirs is None else bindings.unify(mine, theirs))
            and (self.rewritable or bindings.unify(self.wanted.written, self.offered.written))
            and all(self._match_speaker(pattern, place, spelling) for place, spelling in enumerate(self.spellings))
        )

    def completions(self, pattern: Pattern) -> list[Option]:
        """Once it matches: a quote for each way in which the remaining speakers can be the same."""
        place = len(self.spellings)
        if place == len(self.wanted.speakers):
            return [self]
        breathe()
        found: list[Option] = []
        for spelling in SPELLINGS:
            mark = pattern.bindings.top
            if self._match_speaker(pattern, place, spelling):
                longer = Quote(self.need, self.certificate, self.offered, [*self.spellings, spelling])
                found += longer.completions(pattern)
            pattern.bindings.undo(mark)
        return found

    def _match_speaker(self, pattern: Pattern, place: int, spelling: int) -> bool:
        wanted, offered = self.wanted.speakers[place], self.offered.speakers[place]
        return wanted.unify(offered, spelling, pattern.vocabulary, pattern.bindings)

    def apply(self, pattern: Pattern) -> bool:
        rewrites = Statement()
        if self.rewritable:
            rewrites.equalities = list(zip(self.wanted.terms, self.offered.terms, strict=True))
        need = self.need.after_atom(pattern, rewrites)
        if not (need.use(pattern, self.certificate) and self.match(pattern)):
            return False
        cells = [*(speaker.written for speaker in self.wanted.speakers), self.wanted.written]
        return self.rewritable or all(need.supply_witnesses(pattern, cell) for cell in cells)

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.QUOTE]


@final
class Sign(Option):
    def __init__(self, need: Derive, body: Statement, as_key: bool) -> None:
        self.need = need
        self.body = body
        self.as_key = as_key

    def apply(self, pattern: Pattern) -> bool:
        vocabulary, bindings = pattern.vocabulary, pattern.bindings
        signer = self.need.goal.atoms[0].speakers[0]
        speaker, real = signer.written, signer.real
        need = self.need.after_atom(pattern, self.body)
        if self.as_key:
            key = vocabulary.witness()
            return (
                bindings.unify(vocabulary.apply("pk", [key]), speaker)
                and bindings.unify(vocabulary.apply("pk", [vocabulary.unknown()]), real)
                and need.supply_term(pattern, key)
            )
        name = vocabulary.unknown()
        pattern.constraints.append(Differ(vocabulary.apply("pk", [vocabulary.wildcard(None)]), name))
        return (
            bindings.unify(name, speaker)
            and bindings.unify(name, real)
            and pattern.learn(name, need.moment)
            and pattern.learn(vocabulary.apply("sk", [name]), need.moment)
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        return [Branch.SIGN_AS_KEY if self.as_key else Branch.SIGN_AS_NAME]


@final
class Grow(Option):
    """An opaque term is a subject of the certificate or, without one, becomes transparent."""

    def __init__(self, need: Derive, term: Cell, certificate: Certificate | None, subject: int) -> None:
        self.need = need
        self.term = term
        self.certificate = certificate
        self.subject = subject
        self.in_use = certificate is not None and certificate.root() in need.certificates
        self.is_assumed = self.in_use
        """For a side of an `or`: the case has it already."""
        self.rivals: list[Grow] = []
        self.rank = 0
        """Its place among its rivals. It is there for the runs in which none of those before it applies."""

    def covers(self, other: Grow) -> bool:
        return (
            self.certificate is other.certificate
            and self.subject == other.subject
            and self.in_use == other.in_use
            and self.is_assumed == other.is_assumed
            and same(self.term, other.term)
        )

    def has_come_true(self, need: Derive, sight: Sight) -> bool:
        """Whether it applies after all, in a branch that is there for the runs in which it does not."""
        certificate = self.certificate
        if certificate is None:
            return sight.is_transparent(self.term)
        is_used = self.is_assumed or any(need.certificates[i] is certificate for i in need.novel)
        return is_used and same(certificate.subjects[self.subject][1], self.term)

    def apply(self, pattern: Pattern) -> bool:
        need = self.need.successor(pattern, self.need.goal)
        need.passed = need.passed + self.rivals[: self.rank]
        certificate = self.certificate
        if certificate is None:
            return pattern.learn(self.term.left, need.moment) and pattern.learn(self.term.right, need.moment)
        if not self.in_use:
            need.novel = [*need.novel, len(need.certificates)]
        return need.use(pattern, certificate) and pattern.bindings.unify(
            certificate.subjects[self.subject][1], self.term
        )

    def rules(self, pattern: Pattern) -> list[Branch]:
        if self.certificate is None:
            return [Branch.TRANSPARENT, *self.need.purpose()]
        return [Branch.IDENTIFY if self.in_use else Branch.ADOPT, *self.need.purpose()]
