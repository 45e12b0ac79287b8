"""Random assertions that are true by construction: state facts about some terms, then hide parts of them."""

from itertools import count

from sayso.model.formulas import And, Eq, Exists, Member, Pred, Says, terms_of
from sayso.model.terms import App, Bound, Name, hides, subterms

NUMERALS = tuple(Name(str(value)) for value in range(4))
PRIVATE_FUNCTIONS = ("sk", "psk", "seal")


def weighted(rng, weights):
    return rng.choices(list(weights), list(weights.values()))[0]


class Assertions:
    """`subjects` are the terms to talk about; `facts` may be quoted whole; `real` gives what a name stands for."""

    def __init__(self, rng, *, usual, says, predicates):
        self.rng = rng
        self.usual = usual
        self.says = says
        self.predicates = predicates
        self._numbers = count(1)

    def assertion(self, subjects, speakers, facts=(), real=lambda term: term, depth=2):
        rng = self.rng
        compound = [term for term in subjects if isinstance(term, App) and term.fn not in PRIVATE_FUNCTIONS]
        if compound and rng.random() < self.usual:
            formula = self.certificate(compound, facts, real)
            return self._signed(formula, speakers) if rng.random() < self.says else formula
        if facts and rng.random() < 0.3:
            formula = rng.choice(facts)
        elif depth and rng.random() < self.says / 2:
            formula = self._signed(self.assertion(subjects, speakers, facts, real, depth - 1), speakers)
        else:
            formula = self._statement(subjects, facts, real)
        if depth and rng.random() < 0.15:
            formula = self._join(formula, self.assertion(subjects, speakers, facts, real, depth - 1))
        formula = self.hide(formula, rng.choice((0, 1, 2, 2, 3, 3)))
        if depth and rng.random() < self.says:
            formula = self.hide(self._signed(formula, speakers), rng.choice((0, 0, 0, 1)))
        return formula

    def certificate(self, subjects, facts=(), real=lambda term: term):
        """The usual kind: open one or two subjects, hide nearly all that is inside, and perhaps say more about it."""
        rng = self.rng
        first = rng.choice(subjects)
        related = [term for term in subjects if term != first and set(term.args) & set(first.args)]
        chosen = [first, rng.choice(related)] if related and rng.random() < 0.6 else [first]
        inside = list(dict.fromkeys(arg for term in chosen for arg in term.args))
        atoms = [Eq(term, term) for term in chosen]
        if rng.random() < (0.9 if len(chosen) == 1 else 0.15):
            term = first.args[0]
            known = [fact for fact in facts if isinstance(fact, Member | Pred) and next(terms_of(fact)) == term]
            listed = [Member(term, self.members(real(term)))] if real(term) in NUMERALS else []
            atoms.append(rng.choice(known * 6 + listed * 3 + [Eq(term, term)]))
        formula = atoms.pop()
        for atom in reversed(atoms):
            formula = And(atom, formula)
        for value in inside:
            if isinstance(value, App) and value.fn not in PRIVATE_FUNCTIONS and rng.random() < 0.3:
                inside += value.args
            elif rng.random() < 0.92:
                var = Bound(f"x{next(self._numbers)}")
                formula = Exists(var, self._replace(formula, value, var, slip=0))
        return formula

    def members(self, name):
        """A list that holds the name."""
        return frozenset([name, *self.rng.sample(NUMERALS, self.rng.choice((0, 1, 1, 1, 2, 2)))])

    def _signed(self, formula, speakers):
        speaker = self.rng.choice(speakers)
        if self.rng.random() < self.predicates:
            formula = And(Pred("ok", (speaker,)), Says(speaker, formula))
            speaker = self.rng.choice(speakers)
        return Says(speaker, formula)

    def _join(self, one, other):
        return And(one, other) if self.rng.random() < 0.8 else And(other, one)

    def _statement(self, subjects, facts, real):
        """An equality about one subject, and something more about a part of it or about another subject."""
        rng = self.rng
        subject = rng.choice(subjects)
        formula = Eq(subject, subject)
        for _ in range(rng.choice((0, 1, 1, 1, 1, 2))):
            inside = list(subterms(subject))
            listed = [term for term in inside if real(term) in NUMERALS]
            related = [fact for fact in facts if isinstance(fact, Member | Pred) and next(terms_of(fact)) in inside]
            kinds = {"list": 5 * bool(listed), "fact": 6 * bool(related), "row": 10 * self.predicates}
            match weighted(rng, kinds | {"part": 1.5, "other": 3}):
                case "list":
                    term = rng.choice(listed)
                    extra = Member(term, self.members(real(term)))
                case "fact":
                    extra = rng.choice(related)
                case "row":
                    extra = Pred("ok", (rng.choice(inside),))
                case kind:
                    term = rng.choice(inside if kind == "part" else subjects)
                    if term == subject:
                        continue
                    extra = Eq(term, term)
            formula = self._join(formula, extra)
        return formula

    def hide(self, formula, times):
        """Put a bound variable for most occurrences of a term, that many times. Right sides mostly stay."""
        for _ in range(times):
            spots = _spots(formula)
            if not spots:
                break
            var = Bound(f"x{next(self._numbers)}")
            value = self.rng.choices(spots, [1 if isinstance(spot, App) else 5 for spot in spots])[0]
            formula = Exists(var, self._replace(formula, value, var))
        return formula

    def _replace(self, formula, value, var, slip=0.05):
        """`slip` is the chance of treating an occurrence the other way."""

        def term(old, chance):
            if old == value and self.rng.random() < chance:
                return var
            if isinstance(old, App) and old.fn not in PRIVATE_FUNCTIONS:
                return App(old.fn, tuple(term(arg, chance) for arg in old.args))
            return old

        match formula:
            case Eq(left, right):
                return Eq(term(left, 1 - slip), term(right, slip))
            case Member(member, members):
                return Member(term(member, 1 - slip), members)
            case Pred(name, args):
                return Pred(name, tuple(term(arg, 1 - 3 * slip) for arg in args))
            case And(left, right):
                return And(self._replace(left, value, var, slip), self._replace(right, value, var, slip))
            case Exists(inner, body):
                return Exists(inner, self._replace(body, value, var, slip))
            case Says(speaker, body):
                hidden = speaker == value and self.rng.random() < 0.85
                return Says(var if hidden else speaker, self._replace(body, value, var, slip))


def _spots(part):
    """The terms that could be hidden, leaving out right sides."""
    match part:
        case Eq(only, _) | Member(only) | Exists(_, only):
            return _spots(only)
        case And(left, right):
            return _spots(left) + _spots(right)
        case Says(speaker, body):
            return ([] if hides(speaker) else [speaker]) + _spots(body)
        case Pred(_, args):
            return [spot for arg in args for spot in _spots(arg)]
    inner = part.args if isinstance(part, App) and part.fn not in PRIVATE_FUNCTIONS else ()
    return ([] if hides(part) else [part]) + [spot for arg in inner for spot in _spots(arg)]
