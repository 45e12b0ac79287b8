"""Which key opens what, and which keys the intruder starts with."""

from __future__ import annotations

from typing import Final

from sayso.model.records import replace
from sayso.model.terms import AGENT, DISHONEST, ENC, PAIR, App, Name, Term, Var, app, leaves_of, subterms, variables
from sayso.model.theory import PAIRING, SUM, Function, Rule, Theory
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.scope import EVE, PK, SK, K, Scope
from sayso.syntax.spdl.tree import Directive, Word

_BODY, _KEY, _OWNER = Var("m"), Var("key"), Var("x")
_SHARED_WITH_EVE: Final = (("Alice", "Eve"), ("Bob", "Eve"), ("Charlie", "Eve"), ("Eve", "Alice"))
"""The arguments of each `k` that Scyther's intruder starts with."""


class Keys:
    """Where declarations disagree on the inverse of a key, the last one counts."""

    def __init__(self, scope: Scope, notes: Notes) -> None:
        self._scope = scope
        self._notes = notes
        self._pk, self._sk, self._k = (scope.constants[name.text] for name in (PK, SK, K))
        self.inverses: dict[Name, Name | None] = {}
        """The key that opens `{m}key`. Nothing opens a hash."""
        self.function_inverses = {self._pk: self._sk, self._sk: self._pk}
        """`{m}f(x)` opens with `g(x)`, where this maps `f` to `g`."""
        self.paired_at: dict[Name, Word] = {}
        """The `inversekeys` statement of each key that has one."""
        self._compromised: list[Term] = []

    def apply(self, directive: Directive) -> None:
        if directive.keyword.text != "untrusted" and any(map(self._scope.is_sum, directive.terms)):
            directive = self._without_sums(directive)
            if directive.keyword.text.startswith("inverse"):
                return
        keyword, terms = directive.keyword, [self._scope.term(term) for term in directive.terms]
        if keyword.text.startswith("inverse"):
            self._pair(keyword, terms)
        elif keyword.text == "compromised":
            if any(map(variables, terms)):
                message = "`compromised` is not supported on a role's own values"
                self._notes.error(keyword.span, message, "send the value in clear instead, as in `send_!1(I,I, n);`")
            self._compromised += [leaf for term in terms for leaf in leaves_of(term)]
        elif keyword.text == "untrusted":
            for written, term in zip(directive.terms, terms, strict=True):
                if not isinstance(term, Name) or term.origin != "dishonest":
                    self._notes.error(written.span, "`untrusted` takes agents", "declare each like `const Eve: Agent;`")

    def _without_sums(self, directive: Directive) -> Directive:
        """Anyone can add, and a sum needs no inverse, so it means nothing to list the function here."""
        return replace(directive, terms=tuple(term for term in directive.terms if not self._scope.is_sum(term)))

    def _pair(self, keyword: Word, terms: list[Term]) -> None:
        if len(terms) != 2:
            self._notes.error(
                keyword.span, f"`{keyword.text}` takes two keys", f"write it like `{keyword.text}(a, b);`"
            )
            return
        first, second = terms
        if not isinstance(first, Name) or not isinstance(second, Name):
            message = f"`{keyword.text}` has no effect unless both keys are constants, so these keys are symmetric"
            self._notes.warn(keyword.span, message, "for a fresh key pair, write `pk(x)` and `sk(x)` with a fresh `x`")
        elif keyword.text == "inversekeys":
            self.inverses |= {first: second, second: first}
            self.paired_at |= {first: keyword, second: keyword}
        else:
            self.function_inverses |= {first: second, second: first}

    def theory(self) -> Theory:
        rules = [Rule(app(ENC, key, _BODY), (other,), 1) for key, other in self.inverses.items() if other is not None]
        rules += [
            Rule(app(ENC, app(ENC, function, _OWNER), _BODY), (app(ENC, other, _OWNER),), 1)
            for function, other in self.function_inverses.items()
            if function in self._scope.used or other in self._scope.used
        ]
        hashes = [app(ENC, key, _BODY) for key, other in self.inverses.items() if other is None]
        symmetric = Rule(app(ENC, _KEY, _BODY), (_KEY,), 1, (*(rule.major for rule in rules), *hashes))
        functions = [Function(ENC, 2), *([SUM] if self._scope.sums.names else [])]
        return Theory(
            PAIRING.functions | {function.name: function for function in functions}, (*PAIRING.rules, *rules, symmetric)
        )

    def knowledge(self, named_agents: list[Name]) -> tuple[Term, ...]:
        """Every dishonest agent has its keys, unless the model tells agents apart by name.

        Then it matters which keys Scyther's intruder has: those of Eve alone, and of them only a few.
        """
        if named_agents:
            owner: Term = EVE
            sharers = [app(PAIR, *map(self._agent, pair)) for pair in _SHARED_WITH_EVE]
        else:
            owner, peer = Var("E", DISHONEST), Var("A", AGENT)
            sharers = [app(PAIR, owner, peer), app(PAIR, peer, owner)]
        keys: list[App] = []
        if self._pk in self._scope.used or self._sk in self._scope.used:
            keys.append(app(ENC, self._sk, owner))
        if self._k in self._scope.used:
            keys += [app(ENC, self._k, pair) for pair in sharers]
        knowledge = tuple(dict.fromkeys([*keys, *self._compromised]))
        for agent in named_agents:
            self._warn_if_keyless(agent, knowledge)
        return knowledge

    def _warn_if_keyless(self, agent: Name, knowledge: tuple[Term, ...]) -> None:
        if any(agent in subterms(term) for term in knowledge):
            return
        name, span = agent.text, self._scope.declared_at(agent.text)
        if agent.origin == "dishonest":
            message = f"`untrusted` does not give the intruder the keys of `{name}`"
            self._notes.warn(span, message, f"list them, as in `compromised sk({name});`")
        elif self._k in self._scope.used:
            hint = f"if it should, declare `const Eve: Agent;` and `compromised k(Eve,{name}), k({name},Eve);`"
            self._notes.warn(span, f"the intruder shares no key `k` with the named agent `{name}`", hint)

    def _agent(self, text: str) -> Name:
        return self._scope.constants.get(text, EVE if text == EVE.text else Name(text, AGENT))
