"""Random small protocols, as .sayso text.

A protocol grows along one intended run. Each role speaks in its own symbols and remembers what they stand for in
that run, so that a receive can be cut to fit a message that was really sent, or one that the intruder might make.
"""

import random
from dataclasses import dataclass, field, replace
from itertools import count

from support.random_assertions import NUMERALS, Assertions, weighted

from sayso.model.formulas import Eq, Formula, Member, Pred, in_order, map_terms, public_terms, terms_of
from sayso.model.show import show, show_all
from sayso.model.terms import AGENT, KEY, NONCE, PAIR, App, Name, Var, app, substitute, subterms, tuple_of
from sayso.model.theory import BUILT_IN_KNOWLEDGE
from sayso.reference.deduction import Deduction
from sayso.reference.derive import Knowledge
from sayso.syntax.native import parse_model
from sayso.syntax.source import Source

ALICE, BOB, EVE = Name("alice", AGENT), Name("bob", AGENT), Name("eve", AGENT, "dishonest")
SECRET, KEYS = Name("s", NONCE, "private"), (Name("k1", KEY, "private"), Name("k2", KEY, "private"))

_M = Var("m")
_DECLARATIONS = {
    "alice": "agent alice",
    "bob": "agent bob",
    "eve": "dishonest agent eve",
    "s": "private const s: nonce",
    "k1": "private const k1: key",
    "k2": "private const k2: key",
    "commit": "function commit/2\nrule commit(m, r), hash(r) -> m",
    "seal": "private function seal/2\nrule seal(m, r), r -> m",
    "box": "function box/2\nrule box(m, (a, a)) -> m\nrule box(m, (a, hash(b))), a, b -> m",
    "ok": "predicate ok/1",
}
_THEORY = parse_model(Source("theory", "\n".join(["protocol theory", *_DECLARATIONS.values()]))).theory

_STEPS = (
    "certify",
    "input",
    "oracle",
    "receive",
    "wish",
    "release",
    "choose",
    "send",
    "test",
    "branch",
    "row",
    "event",
)
_FLAVOURS = {
    "splices":      (10, 3, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0),
    "certificates": (10, 3, 3, 3, 2, 2, 1.5, 1, 1, 1, 0, 0),
    "signatures":   (8, 1, 0, 7, 1, 1, 0.5, 1, 0, 0, 2, 1),
    "terms":        (0, 1, 4, 6, 0, 1, 0, 9, 1, 0.5, 0, 1),
    "tables":       (0, 2, 0, 4, 0, 0, 0.5, 3, 1, 1.5, 12, 1),
}  # fmt: skip
"""How often each kind of step comes in each kind of protocol."""


def random_protocol(seed):
    """The text of a model."""
    return _Protocol(random.Random(seed)).text()


@dataclass
class _Role:
    name: str
    params: list
    knowledge: Knowledge
    meaning: dict
    """What each of its symbols stands for in the intended run."""
    subjects: list = field(default_factory=list)
    lines: list = field(default_factory=list)

    def real(self, part):
        return _changed(part, lambda term: substitute(term, self.meaning))

    def symbols(self):
        """Those whose values it can use."""
        return [symbol for symbol in self.meaning if self.knowledge.derives(symbol)]

    def learn(self, *parts):
        self.knowledge = self.knowledge.learn(parts)


def _is_global(term):
    return not isinstance(term, Name) or term in (ALICE, BOB, EVE, SECRET, *KEYS, *NUMERALS)


def _changed(part, change):
    return map_terms(part, change) if isinstance(part, Formula) else change(part)


class _Protocol:
    def __init__(self, rng):
        self.rng = rng
        self.flavour = weighted(rng, {"splices": 4, "certificates": 3, "signatures": 2.5, "terms": 2.5, "tables": 2})
        signed = self.flavour == "signatures"
        self.certified = self.flavour in ("splices", "certificates")
        usual = 1 if self.flavour == "splices" else 0.5
        says = 0.6 if signed else rng.choice((0, 0, 0, 0.2))
        self.maker = Assertions(rng, usual=usual, says=says, predicates=0.2 * signed)
        self.logic = rng.choice(("core", "extended"))
        self.numbers = count(1)
        self.functions = [self._function() for _ in range(rng.choice((1, 1, 2)))]
        self.numeral = rng.choice(NUMERALS)
        self.favourite = rng.choice((self.numeral, SECRET))
        self.wire, self.rows, self.top = [], [], []
        self.roles = [self._role(name) for name in "PQR"[: rng.choice((1, 2, 2, 3, 3, 3))]]
        if rng.random() < 0.15:
            known = app("senc", *rng.sample((self.favourite, *KEYS), 2))
            self.top.append(f"intruder knows {show(known)}")
            self.wire.append(("intruder", [known]))
        for _ in range(rng.randint(3, 7)):
            role = min(rng.choices(self.roles, k=2), key=lambda role: len(role.lines))
            getattr(self, rng.choices(_STEPS, _FLAVOURS[self.flavour])[0])(role)
        for _ in range(rng.choice((1, 2, 2))):
            self.goal(rng.choice([role for role in self.roles if role.lines] or self.roles))

    def text(self):
        lines = [f"logic {self.logic}", *self.top]
        for role in self.roles:
            if role.lines:
                lines += [f"role {role.name}({show_all(role.params)}) {{", *(f"    {x}" for x in role.lines), "}"]
        body = "\n".join(lines)
        words = set("".join(c if c.isalnum() else " " for c in body).split())
        return "\n".join(
            ["protocol random", *(text for word, text in _DECLARATIONS.items() if word in words), body, ""]
        )

    # Roles, symbols and terms.

    def _function(self):
        return weighted(self.rng, {"senc": 8, "commit": 1.5, "hash": 2, "aenc": 2, "sign": 1, "seal": 0.6, "box": 1})

    def _role(self, name):
        actor, peer = self.rng.sample((ALICE, BOB), 2)
        meaning = {Name("A", AGENT): actor} if self.rng.random() < 0.75 else {actor: actor}
        if self.rng.random() < (0.15 if self.certified else 0.4):
            meaning[Name("B", AGENT)] = peer
        params = list(meaning)
        keys = (app("pk", app("sk", Var("X", AGENT))), app("psk", params[0], _M), app("psk", _M, params[0]))
        knowledge = Knowledge(Deduction(_THEORY, keys), "core").learn([app("sk", params[0]), SECRET, *KEYS])
        return _Role(name, params, knowledge, meaning)

    def _symbol(self, role, prefix, sort, real=None):
        symbol = Name(f"{prefix}{next(self.numbers) + 2}", sort, "public" if sort == AGENT else "private")
        role.meaning[symbol] = symbol if real is None else real
        return symbol

    def _fresh(self, role, sort):
        symbol = self._symbol(role, sort[0], sort)
        role.lines.append(f"fresh {symbol.text}: {sort}")
        role.learn(symbol)
        return symbol

    def _variable(self, role, real):
        sort = real.sort if isinstance(real, Name) and self.rng.random() < 0.6 else None
        symbol = self._symbol(role, "v", sort, real)
        role.lines.append(f"var {symbol.text}: {sort}".removesuffix(": None"))
        return symbol

    def _value(self, role):
        own = [symbol for symbol in role.symbols() if symbol not in role.params]
        lists = self.certified
        kinds = {"own": 8 * bool(own), "numeral": 6 if lists else 1, "secret": 2, "fresh": 1 if lists else 3}
        match weighted(self.rng, kinds | {"agent": 0.3 if lists else 1.5}):
            case "own":
                return self.rng.choice(own[-3:])
            case "numeral":
                return self.numeral
            case "fresh":
                return self._fresh(role, NONCE)
            case "agent":
                return self.rng.choice(role.params)
        return SECRET

    def _key(self, role):
        own = [symbol for symbol in role.symbols() if symbol.sort in (KEY, None)]
        kinds = {"constant": 6, "own": 2 * bool(own), "fresh": 2, "shared": 2 * len(role.params) - 1.8}
        match weighted(self.rng, kinds | {"derived": 6 * bool(own) if self.flavour == "splices" else 0.5}):
            case "derived":
                return app("hash", app(PAIR, self.rng.choice(own or role.symbols()), KEYS[0]))
            case "own":
                return self.rng.choice(own)
            case "fresh":
                return self._fresh(role, KEY)
            case "shared":
                return app("psk", *self.rng.sample([role.params[0], role.params[-1]], 2))
        return self.rng.choices(KEYS, (2, 1))[0]

    def _compound(self, role, body=None):
        """Roles share a few functions and keys, so that their terms often have the same shape."""
        rng = self.rng
        if body is None and self.flavour == "splices" and rng.random() < 0.6:
            body = self.favourite
        if body is None:
            body = rng.choice(role.subjects) if role.subjects and rng.random() < 0.15 else self._value(role)
        if rng.random() < (0.4 if self.flavour == "terms" else 0.08):
            body = app(PAIR, *rng.sample([body, self._value(role)], 2))
        match rng.choice(self.functions) if rng.random() < 0.9 else self._function():
            case "hash":
                term = app("hash", app(PAIR, body, self._key(role)) if rng.random() < 0.7 else body)
            case "aenc":
                key = app("pk", app("sk", rng.choice(role.params)) if rng.random() < 0.6 else self._key(role))
                term = app("aenc", body, self._key(role) if rng.random() < 0.2 else key)
            case "box":
                lock = app(PAIR, self._key(role), rng.choice((self._value(role), app("hash", self._value(role)))))
                term = app("box", body, lock if rng.random() < 0.6 else self._value(role))
            case "sign":
                term = app("sign", body, app("sk", role.params[0]))
            case "seal":
                term = app("seal", body, self._key(role))
                role.lines.append(f"knows {show(term)}")
                role.learn(term)
            case fn:
                term = app(fn, body, self._key(role))
        role.subjects.append(term)
        return term

    def _pattern(self, role, real):
        """How the role writes a term that it expects."""
        mine = [symbol for symbol, value in role.meaning.items() if value == real]
        loose = 0.5 ** sum(line.startswith("var") for line in role.lines)
        if mine and self.rng.random() > 0.15 * loose:
            return self.rng.choice(mine)
        if isinstance(real, App):
            if not real.hides and self.rng.random() < 0.15 * loose:
                return self._variable(role, real)
            return App(real.fn, tuple(self._pattern(role, arg) for arg in real.args))
        if not isinstance(real, Name) or (real in (*KEYS, SECRET, *NUMERALS) and self.rng.random() > 0.25 * loose):
            return real
        return real if real.sort == AGENT and self.rng.random() > 0.6 * loose else self._variable(role, real)

    # Steps.

    def _say(self, role, *message):
        role.lines.append(f"send {show_all(message)}")
        self.wire.append((role.name, [role.real(part) for part in message]))

    def _hear(self, role, message):
        self._expect(role, *(_changed(part, lambda term: self._pattern(role, term)) for part in message))

    def _expect(self, role, *parts):
        role.lines.append(f"recv {show_all(parts)}")
        role.learn(*parts)
        role.subjects += [term for part in parts for term in public_terms(part) if isinstance(role.real(term), App)]

    def send(self, role):
        self._say(role, *(self._compound(role) for _ in range(self.rng.choice((1, 1, 1, 2)))))

    def certify(self, role):
        for _ in range(self.rng.choice((0, 1, 1, 2)) or 2 * (not role.subjects)):
            self._compound(role)
        speakers = [role.params[0]] * 4 + [app("pk", KEYS[0])]
        for _ in range(12):
            claim = self.maker.assertion(role.subjects[-3:], speakers, role.knowledge.assertions, role.real)
            if len(show(claim)) < 160 and not isinstance(claim, Eq) and role.knowledge.derives(claim):
                self._say(role, claim)
                return

    def release(self, role):
        key = self.rng.choice([*KEYS, *(symbol for symbol in role.symbols() if symbol.sort != AGENT), SECRET])
        if self.rng.random() < 0.2:
            key = self.rng.choice((app("sk", role.params[0]), app("psk", role.params[0], self._value(role))))
        kind = weighted(self.rng, {"plain": 2, "hashed": 0.5, "wrapped": 2})
        self._say(role, key if kind == "plain" else app("hash", key) if kind == "hashed" else self._compound(role, key))

    def receive(self, role):
        if self.wire:
            self._hear(role, self.rng.choice(self.wire[-3:])[1])
        else:
            self.send(role)

    def input(self, role):
        """Take a value from the intruder, and perhaps confine it to a list."""
        symbol = self._variable(role, self.numeral if self.rng.random() < 0.7 else self.rng.choice((SECRET, *KEYS)))
        role.lines.append(f"recv {symbol.text}")
        role.learn(symbol)
        self._confine(role, symbol)

    def _confine(self, role, symbol):
        if role.real(symbol) in NUMERALS and role.knowledge.derives(symbol) and self.rng.random() < 0.7:
            test = Member(symbol, self.maker.members(role.real(symbol)))
            role.lines.append(f"assert {show(test)}")
            role.learn(test)

    def oracle(self, role):
        """Open a term that was sent, and answer about what it holds."""
        sent = self._subjects()
        if not sent:
            self.input(role)
        else:
            before = set(role.meaning)
            term = self.rng.choice(sent)
            inner = self._variable(role, term.args[0])
            self._expect(role, App(term.fn, (inner, *(self._pattern(role, arg) for arg in term.args[1:]))))
            for symbol in [symbol for symbol in role.meaning if symbol not in before]:
                self._confine(role, symbol)
        answer = self.certify if self.certified else self.send
        self.rng.choice((answer, answer, self.release))(role)

    def _subjects(self):
        return [real for role in self.roles for term in role.subjects if isinstance(real := role.real(term), App)]

    def _wish(self, subjects):
        """An assertion that is true in the intended run, whether or not anyone has said it."""
        said = [part for _, message in self.wire for part in message if isinstance(part, Formula)]
        return self._hardest(lambda: self.maker.assertion(subjects, [ALICE, BOB, EVE, app("pk", KEYS[0])], said))

    def _hardest(self, propose):
        """Of some proposals, mostly one that follows from the intended run but needs much of it."""
        intruder = Knowledge(Deduction(_THEORY, BUILT_IN_KNOWLEDGE), self.logic)
        whole = intruder.learn(part for _, message in self.wire for part in message)
        senders = dict.fromkeys(sender for sender, _ in self.wire)
        shares = [[m for by, m in self.wire if by != sender] for sender in senders]
        shares += [[m for _, m in self.wire[:-1]], [m for _, m in self.wire[1:]]]
        partial = [intruder.learn(part for message in share for part in message) for share in shares]
        unmet = self.rng.choice((0.5, 1.5, 2.5))

        def difficulty(part):
            if len(show(part)) > 160:
                return -1
            return sum(not knowledge.derives(part) for knowledge in partial) if whole.derives(part) else unmet

        return max((propose() for _ in range(5)), key=difficulty)

    def wish(self, role):
        if self._subjects():
            self._hear(role, [self._wish(self._subjects())])

    def choose(self, role):
        symbol = self._symbol(role, "c", None, self.numeral)
        members = self.maker.members(self.numeral) | {self.rng.choice(NUMERALS)}
        role.lines.append(f"choose {symbol.text} in [{show_all(in_order(members))}]")
        role.learn(Member(symbol, members))

    def _comparison(self, role):
        term = self.rng.choice(role.symbols())
        if role.real(term) in NUMERALS and self.rng.random() < 0.5:
            return Member(term, self.maker.members(self.rng.choice(NUMERALS)))
        alike = [t for t in (*role.symbols(), ALICE, EVE, self.numeral, SECRET) if t != term and t.sort == term.sort]
        return Eq(term, self.rng.choice(alike) if alike and self.rng.random() < 0.8 else self._compound(role))

    def test(self, role):
        role.lines.append(f"{self.rng.choice(('assert', 'deny', 'deny'))} {show(self._comparison(role))}")

    def _row(self, role):
        fitting = [symbol for symbol in (*role.symbols(), self.numeral) if role.real(symbol) in self.rows]
        term = self.rng.choice(fitting) if fitting and self.rng.random() < 0.7 else self._value(role)
        return Pred("ok", (app("hash", term) if self.rng.random() < 0.08 else term,))

    def row(self, role):
        """One transaction."""
        operations = []
        for _ in range(self.rng.choice((1, 1, 2, 2, 3))):
            verb = weighted(
                self.rng, {"insert": 4, "assert": 3 * bool(self.rows), "deny": 2, "delete": 1.5, "fact": 0.5}
            )
            if verb == "fact":
                self.rows.append(self.rng.choice((ALICE, EVE, self.numeral, SECRET)))
                self.top.append(f"fact ok({show(self.rows[-1])})")
                continue
            looks_up = verb == "assert" and self.rng.random() < 0.5
            row = Pred("ok", (self._variable(role, self.rng.choice(self.rows)),)) if looks_up else self._row(role)
            operations.append(f"{verb} {show(row)}")
            if verb in ("insert", "assert"):
                self.rows.append(role.real(row.args[0]))
                role.learn(row)
        role.lines += operations

    def branch(self, role):
        test = self._row(role) if self.flavour == "tables" else self._comparison(role)
        for opening in (f"if {show(test)} {{", "} else {"):
            inside = replace(role, meaning=dict(role.meaning), subjects=list(role.subjects), lines=[])
            step = self.certify if self.certified else self.row
            self.rng.choice((step, step, self.send, self.release))(inside)
            role.lines += [opening, *(f"    {line}" for line in inside.lines)]
        role.lines.append("}")

    def event(self, role):
        """The event comes just before the role's last message, as when it commits to what it sends."""
        terms = self.rng.choices(role.symbols(), k=2)
        last = len(role.lines) - (bool(role.lines) and role.lines[-1].startswith("send"))
        role.lines.insert(last, f"event done({show_all(terms)})")
        return terms

    # Goals.

    def goal(self, role):
        rng, label = self.rng, f"g{next(self.numbers)}"
        lists = self.certified or self.flavour == "signatures"
        kinds = {"term": 1 if lists else 4, "assertion": 5 * lists, "gate": 3, "require": 1 if lists else 4}
        match weighted(rng, kinds):
            case "assertion" if self._subjects():
                self._keep_secret(role, label, self._wish(self._subjects()))
            case "gate":
                (self.wish if lists else self.row if self.flavour == "tables" else self.receive)(role)
                role.lines.append(f"unreachable {label}")
            case "require":
                other = rng.choice(self.roles)
                signalled = self.event(other)
                if rng.random() < 0.85:
                    self._say(other, self._compound(other, tuple_of(rng.sample(signalled, rng.choice((1, 2))))))
                    self._hear(role, self.wire[-1][1])
                symbols = {real: symbol for symbol, real in role.meaning.items()}
                terms = [symbols.get(real) or rng.choice(list(role.meaning)) for real in map(other.real, signalled)]
                role.lines.append(f"require {rng.choice(('', 'unique '))}{label}: done({show_all(terms)})")
            case _:
                hidden = [real for real in role.meaning.values() if not (isinstance(real, Name) and real.is_public)]
                self._keep_secret(role, label, self._hardest(lambda: rng.choice([*hidden * 2, SECRET, KEYS[0]])))

    def _keep_secret(self, role, label, real):
        needed = {t for term in terms_of(real) for t in subterms(term) if not _is_global(t)}
        role = next((other for other in (role, *self.roles) if needed <= set(other.meaning.values())), role)
        symbols = {
            value: symbol for symbol, value in role.meaning.items() if value in needed or self.rng.random() < 0.3
        }

        def own(term):
            if term in symbols or not isinstance(term, App):
                return symbols.get(term, term if _is_global(term) else SECRET)
            return App(term.fn, tuple(map(own, term.args)))

        secret = _changed(real, own)
        if secret == real and not needed and self.rng.random() < 0.7:
            self.top.append(f"secret {label}: {show(secret)}")
        else:
            role.lines.append(f"secret {label}: {show(secret)}")
