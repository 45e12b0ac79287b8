"""The paper's definition of a normal proof, and its subterm property, as tests on a proof."""

from itertools import pairwise

from sayso.model.formulas import Eq, Member, terms_of
from sayso.model.terms import distinct_subterms

ASSUMED = ("ax", "and-e", "open")
"""The rules by which a proof reaches an atom of the kernel. The paper counts such an atom as an axiom."""
EQUALITY_RULES = ("eq", "cons", "sym", "trans", "proj", "subst", "prom", "int", "wk")


def broken_clauses(proof):
    """The numbers of the clauses of the definition that the proof breaks."""
    broken = set()
    has_cons = {}
    for step in proof.steps():
        rules = [premise.rule for premise in step.premises]
        has_cons[step] = step.rule == "cons" or any(has_cons[premise] for premise in step.premises)
        trivial = any(isinstance(p.conclusion, Eq) and p.conclusion.left == p.conclusion.right for p in step.premises)
        clauses = {
            1: step.rule == "destruct" and rules[0] == "compose",
            2: step.rule == "sym" and rules[0] not in (*ASSUMED, "prom"),
            3: step.rule == "eq" and rules[0] == "compose",
            4: step.rule == "trans" and (trivial or "trans" in rules),
            5: step.rule == "trans" and ("cons", "cons") in pairwise(rules),
            6: step.rule == "int" and ("int" in rules or "wk" in rules),
            7: step.rule == "proj" and has_cons[step],
        }
        broken.update(number for number, is_broken in clauses.items() if is_broken)
    return broken


def strays(proof, terms, atoms):
    """The terms and lists in the equality steps of a proof that the subterm property does not allow."""
    formulas = [*atoms, proof.conclusion]
    allowed = set(distinct_subterms([*terms, *(term for formula in formulas for term in terms_of(formula))], set()))
    lists = {formula.members for formula in formulas if isinstance(formula, Member)}
    found = set()
    for step in proof.steps():
        if step.rule in EQUALITY_RULES:
            found.update(term for term in terms_of(step.conclusion) if term not in allowed)
            match step.conclusion:
                case Member(_, members) if len(members) > 1 and members not in lists:
                    found.add(members)
    return found
