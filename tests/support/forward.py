"""Random valid proofs, made by applying the rules forwards with no regard for detours."""

import random
from itertools import count

from sayso.logic.kernel import Kernel
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.formulas import (
    And,
    Eq,
    Exists,
    Formula,
    Member,
    Pred,
    Says,
    in_order,
    map_terms,
    public_terms,
    signing_key,
    terms_of,
)
from sayso.model.proofs import Proof
from sayso.model.question import SPARE
from sayso.model.terms import PAIR, App, Bound, Eigen, Name, app, distinct_subterms, hides, subterms
from sayso.model.theory import BUILT_IN

VOTES = [Name(text, None, "private") for text in "0123"]
KEYS = [Name(text, None, "private") for text in ("j", "k", "l")]


class Forward:
    """A true message, and a pool of proofs from its kernel that grows by one random rule at a time."""

    def __init__(self, seed, logic):
        self.random = random.Random(seed)
        self._numbers = count()
        self.terms = [self._term(2) for _ in range(3)]
        self.given = (*(self._assertion() for _ in range(4)), *self.random.sample(VOTES + KEYS, 2))
        self.knowledge = intruder_knowledge(BUILT_IN)
        self.kernel = Kernel(logic)
        for part in self.given:
            for term in public_terms(part):
                self.knowledge.learn(term)
            if isinstance(part, Formula):
                self.kernel.assume(part)
        self.atoms = [proof for _, proof in self.kernel.comparisons]
        self.atoms += [proof for atom, proof in self.kernel.stated.items() if not isinstance(atom, Exists)]
        self.pool = list(self.atoms)
        self._rules = [self._eq, self._cons, self._sym, self._trans, self._trans, self._proj, self._proj, self._subst]
        self._rules += [self._prom, self._int, self._wk, self._say]
        self._rules += [self._widen, self._rewrite] if logic == "extended" else []

    def grow(self, steps):
        for _ in range(steps):
            proof = self.random.choice(self._rules)(self.random.choice(self.pool))
            if proof and sum(1 for term in terms_of(proof.conclusion) for _ in subterms(term)) < 40:
                self.pool.append(proof)
        return self.pool[len(self.atoms) :]

    def goal(self):
        """Some conclusions of the pool joined, with the eigenvariables and some derivable terms hidden."""
        formula, *others = [proof.conclusion for proof in self.random.sample(self.pool, min(3, len(self.pool)))]
        for other in others:
            formula = And(formula, other)
        return self._hide(formula)

    def _opens(self, term):
        return self.knowledge.is_transparent(term)

    def _term(self, depth):
        if depth == 0 or self.random.random() < 0.2:
            return self.random.choice(VOTES[:2])
        fn = self.random.choice(["senc", "senc", PAIR, "hash", "pk"])
        return app(fn, self._term(depth - 1), *([] if fn in ("hash", "pk") else [self.random.choice(KEYS)]))

    def _assertion(self):
        first, second = self.random.choices(self.terms, k=2)
        vote = next(term for term in subterms(first) if term in VOTES)
        names = {}

        def blur(term, top=False):
            if not top and (term == vote or self.random.random() < 0.5):
                return names.setdefault(term, Bound(f"x{len(names)}"))
            return App(term.fn, tuple(map(blur, term.args))) if isinstance(term, App) else term

        formula = Eq(blur(first, True), first)
        extras = [Eq(second, blur(second)), Pred("ok", (blur(second), blur(vote)))]
        extras += [Member(blur(vote), self._list_with(vote, VOTES))] * 2
        for extra in self.random.sample(extras, 2):
            formula = And(formula, self._signed(extra))
        for variable in names.values():
            formula = Exists(variable, formula)
        return self._signed(formula)

    def _signed(self, formula):
        return Says(app("pk", self.random.choice(KEYS)), formula) if self.random.random() < 0.15 else formula

    def _list_with(self, name, names):
        return frozenset([name, *(other for other in names if self.random.random() < 0.5)])

    def _hide(self, formula):
        names = {}

        def wanted(term):
            return isinstance(term, Eigen) or self.random.random() < 0.3

        def variable_for(term):
            return names.setdefault(term, Bound(f"w{next(self._numbers)}"))

        def hide(term):
            if not hides(term) and wanted(term):
                return variable_for(term)
            if isinstance(term, App) and (hides(term) or self._opens(term)):
                return App(term.fn, tuple(map(hide, term.args)))
            return term

        def walk(part):
            match part:
                case And(left, right):
                    return And(walk(left), walk(right))
                case Says(speaker, body):
                    return Says(variable_for(speaker) if wanted(speaker) else speaker, walk(body))
                case Exists(variable, body):
                    return Exists(variable, walk(body))
            return map_terms(part, hide)

        formula = walk(formula)
        for variable in names.values():
            formula = Exists(variable, formula)
        return formula

    def _pick(self, test):
        found = [proof for proof in self.pool if test(proof.conclusion)]
        return self.random.choice(found) if found else None

    def _from(self, term):
        return self._pick(lambda formula: isinstance(formula, Eq) and formula.left == term)

    def _eq(self, proof):
        known = [t for t in distinct_subterms(terms_of(proof.conclusion), set()) if not hides(t)]
        term = self.random.choice([SPARE, *filter(self.knowledge.derives, known)])
        pair = Proof("compose", app(PAIR, term, SPARE), self.knowledge.proofs([term, SPARE]))
        chosen = self.random.choice([pair, Proof("destruct", term, (pair,))])
        return Proof("eq", Eq(chosen.conclusion, chosen.conclusion), (chosen,))

    def _cons(self, proof):
        if isinstance(proof.conclusion, Eq):
            fn = self.random.choice([PAIR, "senc", "hash"])
            parts = (proof,) if fn == "hash" else (proof, self._pick(lambda formula: isinstance(formula, Eq)))
            left, right = zip(*((part.conclusion.left, part.conclusion.right) for part in parts), strict=True)
            return Proof("cons", Eq(App(fn, left), App(fn, right)), parts)
        return None

    def _sym(self, proof):
        match proof.conclusion:
            case Eq(left, right):
                return Proof("sym", Eq(right, left), (proof,))
        return None

    def _trans(self, proof):
        match proof.conclusion:
            case Eq(left, right) if link := self._from(right):
                return Proof("trans", Eq(left, link.conclusion.right), (proof, link))
        return None

    def _proj(self, proof):
        match proof.conclusion:
            case Eq(App() as left, App() as right) if self._opens(left) and self._opens(right):
                conclusion = self.random.choice(list(map(Eq, left.args, right.args)))
                return Proof("proj", conclusion, (proof, *self.knowledge.proofs(left.args + right.args)))
        return None

    def _subst(self, proof):
        match proof.conclusion:
            case Member(term, members) if link := self._from(term):
                return Proof("subst", Member(link.conclusion.right, members), (proof, link))
        return None

    def _prom(self, proof):
        match proof.conclusion:
            case Member(term, members) if len(members) == 1:
                return Proof("prom", Eq(term, *members), (proof,))
        return None

    def _int(self, proof):
        match proof.conclusion:
            case Member(term, members):
                other = self._pick(lambda formula: isinstance(formula, Member) and formula.term == term)
                return Proof("int", Member(term, members & other.conclusion.members), (proof, other))
        return None

    def _known_votes(self, name):
        members = self._list_with(name, filter(self.knowledge.derives, VOTES))
        return members, self.knowledge.proofs(in_order(members))

    def _wk(self, proof):
        match proof.conclusion:
            case Eq(term, name) if name in VOTES:
                members, proofs = self._known_votes(name)
                return Proof("wk", Member(term, members), (proof, *proofs))
        return None

    def _widen(self, proof):
        match proof.conclusion:
            case Member(term, members):
                wider = members | self._known_votes(in_order(members)[0])[0]
                return Proof("widen", Member(term, wider), (proof, *self.knowledge.proofs(in_order(wider))))
        return None

    def _rewrite(self, proof):
        match proof.conclusion:
            case Pred(name, (first, second)) if link := self._from(first):
                return Proof("rewrite", Pred(name, (link.conclusion.right, second)), (proof, link))
        return None

    def _say(self, proof):
        speaker = app("pk", self.random.choice(KEYS))
        key = self.knowledge.proof(signing_key(speaker))
        return key and Proof("say", Says(speaker, proof.conclusion), (proof, key))
