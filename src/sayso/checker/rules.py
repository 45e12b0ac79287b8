"""The proof rules. Each function judges one step from the conclusions of its premises and fails on any other shape.

`known`, `ax` and the scope of an eigenvariable depend on the context, so `proofs` judges those.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, TypeVar

from sayso.checker.rejection import Rejection, quote, require
from sayso.model.formulas import (
    And,
    Eq,
    Exists,
    Formula,
    Member,
    Or,
    Part,
    Pred,
    Says,
    canonical,
    in_order,
    public_terms,
    signing_key,
    terms_of,
    with_witness,
)
from sayso.model.records import dataclass
from sayso.model.terms import EXP, XOR, App, Bound, Name, Term, hides, power, total
from sayso.model.theory import Theory

Shape = TypeVar("Shape", Eq, Member, Pred, And, Or, Exists, Says, App)

_SHAPES: Final = {
    Eq: "an equality",
    Member: "a list membership",
    Pred: "a predicate",
    And: "a conjunction",
    Or: "a disjunction",
    Exists: "an `exists`",
    Says: "a `says`",
    App: "a compound term",
}


@dataclass(slots=True)
class Inference:
    theory: Theory
    conclusion: Part
    premises: tuple[Part, ...]
    witness: Term | None

    def premise(self, index: int) -> Part:
        require(index < len(self.premises), "a premise is missing")
        return self.premises[index]

    def needs(self, *expected: Part) -> None:
        """The premises must be exactly these."""
        if self.premises == expected:
            return
        require(len(self.premises) == len(expected), f"it has {len(self.premises)} premises, not {len(expected)}")
        for premise, wanted in zip(self.premises, expected, strict=True):
            require(alike(premise, wanted), "it needs the premise {} but has {}", wanted, premise)

    def applies(self, term: App) -> None:
        """Anyone must be able to build the term from its arguments, and the logic must see them."""
        _require_clear(term)
        public = self.theory.is_public(term.fn) and self.theory.functions[term.fn].arity == len(term.args)
        require(public, "no public function builds {}", term)


def alike(one: Part, other: Part) -> bool:
    """Equal up to the renaming of bound variables, and an agent's public key for the agent as a speaker."""
    if one is other or one == other:
        return True
    return isinstance(one, Formula) and isinstance(other, Formula) and canonical(one) == canonical(other)


def shaped(part: Part, shape: type[Shape]) -> Shape:
    if not isinstance(part, shape):
        raise Rejection(f"{quote(part)} is not {_SHAPES[shape]}")
    return part


def _require_clear(term: App) -> None:
    require(term.fn != EXP, "the power {} is opaque", term)
    require(term.fn != XOR, "the sum {} is opaque", term)


def _sides(part: Part) -> tuple[App, App]:
    """The sides of `f(..) = f(..)`."""
    equality = shaped(part, Eq)
    left, right = shaped(equality.left, App), shaped(equality.right, App)
    require(left.fn == right.fn and len(left.args) == len(right.args), "the sides of {} differ at the top", part)
    _require_clear(left)
    return left, right


def _compose(step: Inference) -> None:
    if step.theory.has_sums and _adds_up(step):
        return
    term = shaped(step.conclusion, App)
    if term.fn == XOR:
        require(step.theory.has_sums, "the model has no sums")
        raise Rejection("its premises do not add up to it")
    if term.fn == EXP:
        _raise(step)
    else:
        step.applies(term)
        step.needs(*term.args)


def _adds_up(step: Inference) -> bool:
    """The conclusion is compared with a normal form, so no other spelling of it passes."""
    terms = [premise for premise in step.premises if not isinstance(premise, Formula)]
    return len(terms) == len(step.premises) >= 2 and total(terms) == step.conclusion


def _raise(step: Inference) -> None:
    """One more exponent. The result is compared with a normal form, so no other spelling of it passes."""
    require(step.theory.has_powers, "the model has no powers")
    base, exponent = step.premise(0), step.premise(1)
    if isinstance(base, Formula) or isinstance(exponent, Formula):
        raise Rejection("a premise is not a term")
    step.needs(base, exponent)
    require(step.conclusion == power(base, [exponent]), "it is not {} raised to {}", base, exponent)


def _destruct(step: Inference) -> None:
    major = shaped(step.premise(0), App)
    used = (tuple(step.premises[1:]), step.conclusion)
    opens = any(opening == used for opening in step.theory.openings(major))
    require(opens, "no rule takes it out of {} with these keys", major)


def _eq(step: Inference) -> None:
    equality = shaped(step.conclusion, Eq)
    require(equality.left == equality.right, "the two sides differ")
    step.needs(equality.left)


def _cons(step: Inference) -> None:
    left, right = _sides(step.conclusion)
    step.applies(left)
    step.needs(*map(Eq, left.args, right.args))


def _sym(step: Inference) -> None:
    equality = shaped(step.conclusion, Eq)
    step.needs(Eq(equality.right, equality.left))


def _trans(step: Inference) -> None:
    equality = shaped(step.conclusion, Eq)
    require(len(step.premises) >= 2, "it needs two premises or more")
    between = [shaped(premise, Eq).right for premise in step.premises[:-1]]
    step.needs(*map(Eq, [equality.left, *between], [*between, equality.right]))


def _proj(step: Inference) -> None:
    """The positions just below both sides are abstractable when the terms there are derivable.

    The sides themselves are derivable, as are those of every derivable equality.
    """
    left, right = _sides(step.premise(0))
    pairs = list(map(Eq, left.args, right.args))
    require(step.conclusion in pairs, "it equates no two arguments of {}", step.premise(0))
    step.needs(step.premise(0), *left.args, *right.args)


def _and_i(step: Inference) -> None:
    both = shaped(step.conclusion, And)
    step.needs(both.left, both.right)


def _and_e(step: Inference) -> None:
    both = shaped(step.premise(0), And)
    step.needs(both)
    require(alike(step.conclusion, both.left) or alike(step.conclusion, both.right), "it is no side of {}", both)


def _or_i(step: Inference) -> None:
    either = shaped(step.conclusion, Or)
    side, other = (either.left, either.right) if alike(step.premise(0), either.left) else (either.right, either.left)
    step.needs(side, *public_terms(other))


def _or_e(step: Inference) -> None:
    step.needs(shaped(step.premise(0), Or), step.conclusion, step.conclusion)
    require(isinstance(step.conclusion, Formula), "it concludes only assertions")


def _absurd(step: Inference) -> None:
    atom, public = step.premise(0), public_terms(step.conclusion)
    require(isinstance(step.conclusion, Formula), "it concludes only assertions")
    step.needs(atom, *public, *step.premises[1 + len(public) :])
    from sayso.checker.falsehood import is_visibly_false

    require(is_visibly_false(atom, step.theory, set(step.premises[1:]).__contains__), "{} is not visibly false", atom)


def _subst(step: Inference) -> None:
    member = shaped(step.conclusion, Member)
    old = shaped(step.premise(0), Member).term
    step.needs(Member(old, member.members), Eq(old, member.term))


def _exists_i(step: Inference) -> None:
    formula = shaped(step.conclusion, Exists)
    if step.witness is None:
        raise Rejection("it names no witness")
    step.needs(with_witness(formula, step.witness), step.witness, *public_terms(formula))
    _check_abstractable(step, formula.var, formula.body)


def _check_abstractable(step: Inference, var: Bound, formula: Formula) -> None:
    """Each position of `var` must be abstractable: the terms above it, and their arguments, must be derivable.

    Those without a bound variable are public terms, which the premises prove. Bound variables count as known,
    and any other term that holds one can only be composed. A speaker is abstractable only as a whole.
    """
    match formula:
        case And(left, right) | Or(left, right):
            _check_abstractable(step, var, left)
            _check_abstractable(step, var, right)
        case Exists(inner, body):
            if inner != var:
                _check_abstractable(step, var, body)
        case Says(speaker, body):
            require(speaker == var or var not in _hiding(speaker), "{} is hidden inside a speaker", var)
            _check_abstractable(step, var, body)
        case _:
            for term in terms_of(formula):
                if var in (hiding := _hiding(term)):
                    for above in hiding:
                        if isinstance(above, App):
                            step.applies(above)


def _hiding(term: Term) -> list[Term]:
    """The subterms in which a bound variable occurs."""
    found = [term] if hides(term) else []
    for current in found:
        if isinstance(current, App):
            found.extend(filter(hides, current.args))
    return found


def _exists_e(step: Inference) -> None:
    step.needs(shaped(step.premise(0), Exists), step.conclusion)


def _say(step: Inference) -> None:
    says = shaped(step.conclusion, Says)
    if isinstance(says.speaker, App) and says.speaker.fn == "pk":
        step.applies(says.speaker)
    step.needs(says.body, signing_key(says.speaker))


def _prom(step: Inference) -> None:
    equality = shaped(step.conclusion, Eq)
    if not isinstance(equality.right, Name):
        raise Rejection("the right side is not a name")
    step.needs(Member(equality.left, frozenset([equality.right])))


def _int(step: Inference) -> None:
    member = shaped(step.conclusion, Member)
    require(len(step.premises) >= 2, "it needs two premises or more")
    lists = [shaped(premise, Member).members for premise in step.premises]
    step.needs(*(Member(member.term, members) for members in lists))
    require(member.members == frozenset.intersection(*lists), "the lists do not meet in this one")


def _wk(step: Inference) -> None:
    member = shaped(step.conclusion, Member)
    name = shaped(step.premise(0), Eq).right
    require(name in member.members, "{} is not in the list", name)
    step.needs(Eq(member.term, name), *in_order(member.members))


def _open(step: Inference) -> None:
    says = shaped(step.premise(0), Says)
    step.needs(says)
    require(alike(step.conclusion, says.body), "that is not what is said in {}", says)


def _widen(step: Inference) -> None:
    member = shaped(step.conclusion, Member)
    narrow = shaped(step.premise(0), Member).members
    require(narrow <= member.members, "the new list lacks a member of the old")
    step.needs(Member(member.term, narrow), *in_order(member.members))


def _rewrite(step: Inference) -> None:
    new, old, equality = shaped(step.conclusion, Pred), shaped(step.premise(0), Pred), shaped(step.premise(1), Eq)
    step.needs(old, equality)
    results = (
        Pred(old.name, (*old.args[:i], equality.right, *old.args[i + 1 :]))
        for i, arg in enumerate(old.args)
        if arg == equality.left
    )
    require(new in results, "{} does not turn one argument of {} into this", equality, old)


RULES: Final[dict[str, Callable[[Inference], None]]] = {
    "known": Inference.needs,
    "compose": _compose,
    "destruct": _destruct,
    "ax": Inference.needs,
    "eq": _eq,
    "cons": _cons,
    "sym": _sym,
    "trans": _trans,
    "proj": _proj,
    "and-i": _and_i,
    "and-e": _and_e,
    "or-i": _or_i,
    "or-e": _or_e,
    "absurd": _absurd,
    "subst": _subst,
    "exists-i": _exists_i,
    "exists-e": _exists_e,
    "say": _say,
    "prom": _prom,
    "int": _int,
    "wk": _wk,
    "open": _open,
    "widen": _widen,
    "rewrite": _rewrite,
}
