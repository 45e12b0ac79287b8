"""Planted attacks that use sums or rules that peel.

The roles are written along a run: a step is kept only if the run can take it. Later sessions may repeat a role.
"""

import random

from support.algebras import OWN, SECRETS, Algebra
from support.differential import is_justified
from support.summing import PUBLIC, Adder, size

from sayso.model.terms import GENERATOR, ZERO, App, Name, Var, factors, make, substitute, subterms, total, tuple_of

_X = Var("x")
_SESSIONS = 4


def planted_sums(seed):
    """The text of a model, and a number of sessions that is enough to break its goal."""
    rng = random.Random(f"planted sums {seed}")
    return plant(Algebra(rng, sums=True, peels=rng.random() < 0.1))


def planted_peels(seed):
    rng = random.Random(f"planted peels {seed}")
    return plant(Algebra(rng, sums=rng.random() < 0.1, peels=True))


def plant(algebra, authors=(1, 2, 2, 3, 3, 4)):
    """Of a few runs, the one whose goal is the hardest and whose roles can justify their steps."""
    while True:
        for run in sorted((_Run(algebra, authors) for _ in range(4)), key=lambda run: -run.hardness):
            if is_justified(text := run.text()):
                return text, len(run.sessions)


class _Run:
    def __init__(self, algebra, authors):
        self.algebra, self.rng = algebra, algebra.rng
        start = [algebra.term([*SECRETS, PUBLIC]) for _ in range(self.rng.choice((0, 1, 1, 2)))]
        self.start = [term for term in start if isinstance(term, App)]
        self.intruder, self.rows, self.sessions = Adder(algebra.rules, self.start), set(), []
        self.authors = [_Session(self) for _ in range(self.rng.choice(authors))]
        while sum(len(author.steps) for author in self.authors) < 3 + 2 * len(self.authors):
            self.rng.choice(self.authors).try_step()
        while len(self.sessions) < _SESSIONS and self.rng.random() < 0.6:
            _Session(self).repeat(self.rng.choice(self.authors).steps)
        self.hardness = self.authors[0].end()

    def text(self):
        known = "".join(f"intruder knows {self.algebra.text(term)}\n" for term in self.start)
        roles = (f"role R{number}(A) {{ fresh x {each.text()} }}\n" for number, each in enumerate(self.authors))
        return self.algebra.head() + known + "".join(roles)


class _Session:
    """A step is (verb, terms, the variables that it binds)."""

    def __init__(self, run):
        self.run, self.rng, self.algebra = run, run.rng, run.algebra
        self.values = {_X: Name(f"x{len(run.sessions)}", None, "private")}
        self.steps, self.told = [], []
        run.sessions.append(self)

    def text(self):
        forms = {"assert": "assert {} = {}", "deny": "deny {} = {}", "secret": "secret g: {}", "end": "unreachable g"}
        forms |= {"insert": "insert p({}) send c", "row": "assert p({}) send c", "no row": "deny p({}) send c"}
        forms |= {"send": "send {}", "recv": "recv {}", "lose": "secret g: {} despite {}"}
        texts = []
        for verb, terms, new in self.steps:
            words = [self.algebra.text(term) for term in terms]
            texts += [f"var {var.name}" for var in new]
            texts += [f"knows {word}" for word in words if "pry(" in word and verb != "recv"]
            texts.append(forms[verb].format(*words))
        return " ".join(texts)

    def take(self, verb, terms):
        """Whether the run can take the step, which it then does."""
        first, *rest = (substitute(term, self.values) for term in terms)
        if verb == "send":
            self.told.append(first)
            self.run.intruder.learn([first])
        elif verb == "insert":
            self.run.rows.add(first)
        elif verb == "recv":
            return self.run.intruder.derives(first)
        elif verb in ("row", "no row"):
            return (first in self.run.rows) == (verb == "row")
        return not rest or (first == rest[0]) == (verb == "assert")

    def add(self, verb, *terms, new=()):
        if all(term and size(term) < 12 for term in terms) and self.take(verb, terms):
            self.steps.append((verb, terms, new))
            return True
        return False

    def repeat(self, steps):
        for verb, terms, new in steps:
            for _ in range(8 if new else 1):
                parts = [part for term in self.run.intruder.known for part in subterms(term)] or [PUBLIC]
                self.values |= {var: self.rng.choice((self.offer(), self.rng.choice(parts))) for var in new}
                if self.take(verb, terms):
                    break
            else:
                return

    def offer(self):
        term = self.algebra.offer(self.run.intruder)
        return term if size(term) < 12 else OWN[0]

    def received(self):
        return list(self.values)[1:]

    def some_term(self, depth=2):
        return self.algebra.term([*SECRETS, _X, _X, PUBLIC, *self.received() * 4], depth)

    def try_step(self):
        kinds = [self.receive, self.send, self.demand, self.compare, self.look_up]
        got = bool(self.received())
        self.rng.choices(kinds, (5 * (len(self.values) < 3) / (1 + got), 5 if got else 2, 1, 2 * got, got))[0]()

    def send(self):
        self.add("send", self.some_term())

    def demand(self):
        if isinstance(word := self.worded(self.offer()), App):
            self.add("recv", word)

    def compare(self):
        one = self.some_term()
        other = self.worded(substitute(one, self.values)) if self.rng.random() < 0.6 else self.some_term(1)
        if one != other and not self.add("assert", one, other):
            self.add("deny", one, other)

    def look_up(self):
        rows = [word for row in sorted(self.run.rows, key=repr) if (word := self.worded(row))]
        if rows and self.rng.random() < 0.7:
            self.add("row", self.rng.choice(rows))
        else:
            self.add(self.rng.choice(("insert", "insert", "no row")), self.some_term())

    def receive(self):
        before = dict(self.values)
        pattern = self.pattern(self.offer(), top=True)
        new = [var for var in self.values if var not in before]
        if not (0 < len(new) < 3 and set(new) <= set(subterms(pattern)) and self.add("recv", pattern, new=new)):
            self.values = before

    def pattern(self, term, top=False):
        """The term with new variables for some of its parts, or for their sums with a mask."""
        rng = self.rng
        if not top and rng.random() < 0.6 and (word := self.worded(term)):
            return word
        if isinstance(term, App) and rng.random() < (0.55 if top else 0.25):
            return make(term.fn, [self.pattern(arg) for arg in term.args])
        mask = self.some_term(1) if self.algebra.sums and rng.random() < 0.4 else ZERO
        var = Var(f"v{len(self.values)}")
        self.values[var] = total([term, substitute(mask, self.values)])
        return total([var, mask])

    def worded(self, term, levels=3):
        """One of the ways for the role to write a value, or None. It uses its variables in so many levels."""
        usable = self.received() * (levels > 0)
        if (same := [var for var in usable if self.values[var] == term]) and self.rng.random() < 0.8:
            return self.rng.choice(same)
        added = [var for var in usable if self.algebra.sums and self.rng.random() < 0.4]
        added = [var for var in added if {*factors(term)} & {*factors(self.values[var])} or self.rng.random() < 0.2]
        words = []
        for factor in factors(total([term, *(self.values[var] for var in added)])):
            if isinstance(factor, App):
                args = [self.worded(arg, levels - 1) for arg in factor.args]
                words.append(make(factor.fn, args) if all(args) else None)
            else:
                words.append(
                    {self.values[_X]: _X}.get(factor, factor if factor in (*SECRETS, PUBLIC, GENERATOR) else None)
                )
        return total([*added, *words]) if all(words) else None

    def end(self):
        """Add the goal, and say how hard it is: by the sessions that it seems to need, and by its use of the rules."""
        run, rng = self.run, self.rng
        lost = [rng.choice((*SECRETS, _X, *self.received()))] * (rng.random() < 0.12)
        given = [substitute(term, self.values) for term in lost]
        run.intruder.learn(given)

        def knowing(sessions):
            return Adder(self.algebra.rules, [*run.start, *given, *(term for each in sessions for term in each.told)])

        at_first, partial = knowing([]), [knowing(s for s in run.sessions if s is not one) for one in run.sessions[1:]]
        leaks = [term for term in (*run.intruder.known, *(self.offer() for _ in range(12))) if size(term) < 10]
        leaks = [(term, self.worded(term, rng.choice((0, 0, 2)))) for term in leaks if not at_first.derives(term)]
        leaks = [(term, word) for term, word in leaks if word]
        plain = Adder((), [*run.start, *given, *(term for each in run.sessions for term in each.told)])
        peeled = [(term, word) for term, word in leaks if not plain.derives(term)]
        if not leaks:
            self.steps.append(("end", (), ()))
            return 0
        choices = [rng.sample(leaks, min(len(leaks), rng.choice((1, 2, 2, 3)))) + peeled[-2:] for _ in range(6)]
        scores = [sum(not all(other.derives(term) for term, _ in each) for other in partial) for each in choices]
        secret = tuple_of([*dict.fromkeys(word for _, word in choices[scores.index(max(scores))])])
        self.steps.append(("lose" if lost else "secret", (secret, *lost), ()))
        return 1 + max(scores) + 2 * bool(peeled)
