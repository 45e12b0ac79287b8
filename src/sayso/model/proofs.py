"""Proofs of terms and of assertions.

A proof of a term ends in one of:

    known     no premise: a term of the context, such as a public term of a message, or an eigenvariable in scope
    compose   a proof of each argument; for a power, of the power without one exponent, then of that exponent;
              with `use xor`, also of two or more terms that add up to the conclusion, which need not be a sum
    destruct  a proof of the term taken apart, then one of each key; a rule that peels is one such step

A proof of an assertion ends in a rule of the paper, or of the extended logic. Its premises, in order:

    ax        none                          and-i     both sides
    eq        the term                      and-e     the conjunction
    cons      one equality per argument     subst     t in l; t = u
    sym       the equality                  exists-i  the body with `witness`; the term `witness`
    trans     two or more equalities        exists-e  the `exists`; the conclusion, with `witness` in scope
    proj      f(..) = f(..); each argument of the left side, then of the right
    prom      t in [n]                      say       the body; the signing key
    int       two or more memberships       wk        t = n; each member, in `in_order`
    open      s says a                      widen     t in l; each member of the new list, in `in_order`
    rewrite   P(.., t, ..); t = u, for one whole argument
    or-i      one side; each public term of the other side, in the order of `public_terms`
    or-e      the disjunction; the conclusion with its left side in scope; the conclusion with its right side in scope
    absurd    an atom that is visibly false; each public term of the conclusion, in order; then, in any order, the
              arguments of each compound term that has to be open to view

After its two premises, `exists-i` lists a proof of each public term of its conclusion, in the order of
`public_terms`. From these and `proj`'s term premises, abstractability can be checked without any search.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.model.formulas import Formula, Part
from sayso.model.records import dataclass
from sayso.model.terms import Term, total

EXTENDED_RULES: Final = ("open", "widen", "rewrite")


@dataclass(slots=True, eq=False)
class Proof:
    """Compared by identity, as proofs may be deep and may share premises. Never changed once made."""

    rule: str
    conclusion: Part
    premises: tuple[Proof, ...] = ()
    witness: Term | None = None
    """The term that `exists-i` hides, or the eigenvariable that `exists-e` brings in."""

    @property
    def adds(self) -> bool:
        """Whether this step adds up its premises. No term is the sum of its own arguments, unless it is a sum."""
        if self.rule != "compose" or len(self.premises) < 2:
            return False
        terms = [premise.conclusion for premise in self.premises if not isinstance(premise.conclusion, Formula)]
        return len(terms) == len(self.premises) and total(terms) == self.conclusion

    def steps(self) -> Iterator[Proof]:
        """Every subproof once, premises before what follows from them."""
        seen = {self}
        stack = [(self, iter(self.premises))]
        while stack:
            for premise in stack[-1][1]:
                if premise not in seen:
                    seen.add(premise)
                    if premise.premises:
                        stack.append((premise, iter(premise.premises)))
                        break
                    yield premise
            else:
                yield stack.pop()[0]
