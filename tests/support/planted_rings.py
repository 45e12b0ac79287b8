"""Planted attacks with `or`: run random roles forwards, then make a secret of something that has leaked by cases."""

import random

from support.differential import read_model
from support.random_decoys import random_decoys
from support.random_rings import Rings, role_text

from sayso.logic.context import Context
from sayso.logic.knowledge import intruder_knowledge
from sayso.model.formulas import Eq, Member, free_variables, instantiate, public_terms
from sayso.model.protocol import Assert, Choose, Insert, Recv, Send, Transaction
from sayso.model.terms import PAIR, Name, app, distinct_subterms, total

_GOALS = 6


def planted_rings(seed):
    """The text of a model, and a number of sessions that is enough to break its goal."""
    rng = random.Random(f"planted rings {seed}")
    wanted = rng.choice((1, 2, 3, 3))
    while True:
        rings = Rings(rng, vague=True)
        text = rings.head() + "".join(role_text(number, rings.steps()[0]) for number in range(rng.randint(2, 3)))
        goals = list(dict.fromkeys(rings.public_goal() for _ in range(_GOALS)))
        model = read_model(text + "".join(f"secret g{number}: {goal}\n" for number, goal in enumerate(goals)))
        run = _Run(rng, model)
        for number in range(1, rng.choice((2, 3, 3, 4)) + 1):
            run.add_session(number)
        whole = run.knowing(run.sent)
        alone = [run.knowing([sent]) for sent in run.sent]
        ranks = {}
        for goal, written in zip(model.goals, goals, strict=True):
            if proof := whole.prove(goal.secret):
                rules = {step.rule for step in proof.steps()} & {"or-e", "absurd"}
                ranks[written] = len(rules) + 2 * (not any(context.holds(goal.secret) for context in alone))
        if max(ranks.values(), default=0) >= wanted:
            return f"{text}secret g: {max(ranks, key=ranks.get)}\n", len(run.sent)


def planted_decoys(seed):
    """As `planted_rings`, for `random_decoys` that one session of each role with new names does not break."""
    rng = random.Random(f"planted decoys {seed}")
    while True:
        model = read_model(text := random_decoys(rng.random()))
        secret, plain = model.goals[0].secret, _Run(rng, model, plain=True)
        for number, role in enumerate(model.roles, 1):
            plain.add_session(number, [role])
        if plain.knowing(plain.sent).holds(secret):
            continue
        for _ in range(3):
            run = _Run(rng, model)
            for number in (1, 2, 3):
                run.add_session(number)
            if run.knowing(run.sent).holds(secret):
                return text, 3


class _Run:
    """Sessions run one after the other, each until a step fails. The intruder feeds them terms that it has seen."""

    def __init__(self, rng, model, *, plain=False):
        """A `plain` intruder uses only new names."""
        self.rng, self.model, self.plain, self.sent, self.rows = rng, model, plain, [], set()
        self.numerals = [name for name in model.names if name.text.isdigit()]

    def knowing(self, sessions):
        context = Context(intruder_knowledge(self.model.theory, self.model.knowledge), self.model.logic)
        for part in (part for sent in sessions for part in sent):
            context.learn(part)
        return context

    def add_session(self, number, roles=()):
        """The best of a few tries, as many paths of a role need just the right input."""
        tries = []
        for role in self.rng.choices(roles or self.model.roles, k=4):
            tries.append(self._session(role, number))
            if tries[-1][0] == 1:
                break
        _, sent, self.rows = max(tries, key=lambda found: found[0])
        self.sent.append(sent)

    def _session(self, role, number):
        """How far it gets, what it sends, and the rows after it."""
        values, sent, rows = {var: Name(var.name, var.sort, "fresh", number) for var in role.fresh}, [], self.rows
        for done, step in enumerate(role.steps):
            match step:
                case Send(message):
                    sent += [instantiate(part, values) for part in message]
                case Choose(var, members):
                    values[var] = self.rng.choice(sorted(members, key=str))
                case Recv((part,)) if not self._feed(part, values, [*self.sent, sent]):
                    return done / len(role.steps), sent, rows
                case Transaction(operations):
                    if (after := _rows_after(operations, values, rows)) is None:
                        return done / len(role.steps), sent, rows
                    rows = after
        return 1, sent, rows

    def _feed(self, part, values, sessions):
        context = self.knowing(sessions)
        seen = list(distinct_subterms([t for sent in sessions for old in sent for t in public_terms(old)], set()))
        new = [var for var in free_variables(part) if var not in values]
        for _ in range(6 if new else 1):
            for var in new:
                own = Name(var.name, var.sort, "intruder", len(sessions))
                values[var] = own if var.sort or self.plain else self._value([own, *values.values()], seen)
            if context.holds(instantiate(part, values)):
                return True
        return False

    def _value(self, own, seen):
        rng = self.rng
        one, other = (rng.choice(rng.choice((own, seen or own, *[self.numerals or own] * 2))) for _ in range(2))
        built = [app("hash", one), app(PAIR, one, other), app("senc", one, other)]
        built += [total([one, other])] * 6 * self.model.theory.has_sums
        return rng.choice(built) if rng.random() < 0.25 else one


def _rows_after(operations, values, rows):
    for operation in operations:
        if isinstance(operation, Insert):
            rows = rows | {instantiate(operation.row, values)}
            continue
        match instantiate(operation.formula, values):
            case Eq(left, right):
                holds = left == right
            case Member(term, members):
                holds = term in members
            case row:
                holds = row in rows
        if holds != isinstance(operation, Assert):
            return None
    return rows
