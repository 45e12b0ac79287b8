"""From the statements of one role to its steps."""

from __future__ import annotations

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import Eq, Pred
from sayso.model.protocol import Assert, Claim, Deny, Event, Goal, Insert, Recv, Send, Transaction
from sayso.model.records import dataclass, field
from sayso.model.terms import Term, Var, tuple_of, variables
from sayso.syntax.spdl import claims
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.keys import Keys
from sayso.syntax.spdl.labels import Labels
from sayso.syntax.spdl.links import is_loose
from sayso.syntax.spdl.locals import Locals, Typing
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.scope import Scope
from sayso.syntax.spdl.tree import Action, Declaration, Directive, Expression, Word, words_of
from sayso.syntax.suggest import did_you_mean


@dataclass(frozen=True)
class Context:
    """What all the roles of a file share."""

    scope: Scope
    keys: Keys
    labels: Labels
    notes: Notes
    typing: Typing
    auto_claims: bool
    goals: list[Goal] = field(default_factory=list)


class RoleBuilder:
    def __init__(self, draft: Draft, context: Context) -> None:
        self._draft = draft
        self._context = context
        self._scope = context.scope
        self._locals = Locals(draft, context.scope, context.notes, context.typing)
        self._bound = set(draft.params)
        self._matches = 0

    def build(self) -> None:
        block = self._draft.block
        if block.keyword.text == "singular role":
            started, span = Pred(f"{self._draft.protocol.name.text}.{self._draft.name}.started", ()), block.name.span
            self._draft.steps.append(Transaction((Deny(started, span=span), Insert(started, span=span)), span=span))
        for statement in block.body:
            if isinstance(statement, Declaration):
                self._locals.declare(statement)
            elif isinstance(statement, Directive):
                self._context.keys.apply(statement)
            elif isinstance(statement, Action):
                self._act(statement)
        if self._context.auto_claims and not self._draft.is_helper:
            self._add_automatic_claims()

    def _act(self, action: Action) -> None:
        handle = {"send": self._message, "recv": self._message, "claim": self._claim}
        if action.label is not None:
            self._scope.add_label(action.label)
        try:
            handle.get(action.keyword.text, self._match)(action)
        except ModelError as failure:
            for error in failure.diagnostics:
                self._context.notes.error(error.span, error.message, error.hint)

    # Messages and tests.

    def _message(self, action: Action) -> None:
        keyword, span = action.keyword.text, action.keyword.span
        assert action.label is not None
        label = action.label.text
        if len(action.terms) < 3:
            hint = f"write it like `{keyword}_{label}(I,R, n);`"
            raise ModelError(Diagnostic(f"`{keyword}` takes a sender, a recipient and a message", span, hint))
        sender, recipient, *parts = map(self._scope.term, action.terms)
        message = tuple_of(parts)
        if keyword == "send":
            self._expect_actor(action.terms[0], sender, "the sender of a `send`")
            self._expect_bound(action.terms[2:])
        else:
            self._expect_actor(action.terms[1], recipient, "the recipient of a `recv`")
        tests = self._bind(message, span)
        route: tuple[Term, ...] = (sender, recipient)
        if not is_loose(label):
            self._expect_bound(action.terms[:2])
        elif self._unbound(tuple_of(route)):
            route = ()
        self._draft.labels[len(self._draft.steps)] = label
        self._draft.steps.append((Send if keyword == "send" else Recv)((message,), route, span=span))
        if tests:
            self._draft.steps.append(Transaction(tuple(tests), span=span))

    def _match(self, action: Action) -> None:
        keyword, span = action.keyword.text, action.keyword.span
        if len(action.terms) != 2:
            hint = f"write it like `{keyword}(x, h(n));`, with brackets around a tuple"
            raise ModelError(Diagnostic(f"`{keyword}` takes a pattern and a term", span, hint))
        pattern, term = map(self._scope.term, action.terms)
        self._expect_bound(action.terms[1:], "; `match` gives values only to the variables on its left")
        if keyword == "match":
            self._matches += 1
            test = Assert(Eq(pattern, term), span=span)
            self._draft.steps.append(Transaction((test, *self._bind(pattern, span)), span=span))
            return
        self._context.labels.skip(self._draft)
        wildcards = self._unbound(pattern)
        if any(self._locals.type_tests(var, span) for var in wildcards):
            message = "`not match` is not supported on a variable that has several types and no value yet"
            raise ModelError(Diagnostic(message, span, "write one `not match` for each type"))
        self._draft.steps.append(Transaction((Deny(Eq(pattern, term), tuple(wildcards), span=span),), span=span))

    def _unbound(self, term: Term) -> list[Var]:
        return [var for var in variables(term) if var not in self._bound and var not in self._draft.fresh]

    def _bind(self, pattern: Term, span: Span) -> list[Deny]:
        """Note that the pattern's variables get their values, and give the tests that those must pass."""
        new = self._unbound(pattern)
        self._bound.update(new)
        return [test for var in new for test in self._locals.type_tests(var, span)]

    def _expect_bound(self, expressions: tuple[Expression, ...], remark: str = "") -> None:
        """A variable that cancels out needs no value."""
        needed = {var for expression in expressions for var in variables(self._scope.term(expression))}
        for word in (word for expression in expressions for word in words_of(expression)):
            meaning = self._scope.meaning(word.text)
            if isinstance(meaning, Var) and meaning in needed and self._unbound(meaning):
                self._bound.add(meaning)
                hint = f"receive it first, or declare it `fresh` if role `{self._draft.name}` makes it{remark}"
                if self._scope.sums.names:
                    hint += "; a variable that cancels out of a sum gets no value from it"
                self._context.notes.error(word.span, f"the variable `{word.text}` has no value yet", hint)

    def _expect_actor(self, written: Expression, term: Term, what: str) -> None:
        if term != self._draft.actor:
            name = self._draft.name
            hint = f"write `{name}` here, or move the line to the role that it names"
            if isinstance(written, Word) and written.text == name:
                hint = f"the role declares a `{name}` of its own, which hides its agent; rename that"
            self._context.notes.error(written.span, f"{what} must be `{name}`, the role that it stands in", hint)

    # Claims.

    def _claim(self, action: Action) -> None:
        draft, span = self._draft, action.keyword.span
        kind = _kind_of(action, draft.name)
        self._expect_actor(action.terms[0], self._scope.term(action.terms[0]), "the first argument of a `claim`")
        terms = [self._scope.term(term) for term in action.terms[2:]]
        label = self._context.labels.of_claim(draft, action.label, counts=not self._context.auto_claims)
        if self._context.auto_claims or kind in claims.SKIPPED:
            return
        self._expect_bound(action.terms[2:])
        if kind == "Running":
            draft.steps.append(Event(claims.signal(draft, kind, terms, span), span=span))
        elif kind != "NotEqual":
            self._add_goal(kind, label, terms, span)
        elif len(terms) == 2:
            draft.steps.append(Transaction((Deny(Eq(*terms), span=span),), span=span))
        else:
            raise ModelError(Diagnostic("`NotEqual` takes two terms", span, "write `not match(a, b);`"))

    def _add_goal(self, kind: str, label: str, terms: list[Term], span: Span) -> None:
        draft, context = self._draft, self._context
        asks = claims.property_of(draft, kind, terms, span, context.notes)
        label = context.labels.of_goal(draft, kind, label)
        context.goals.append(Goal(label, draft.name, span=span))
        draft.steps.append(Claim(label, asks, span=span))

    def _add_automatic_claims(self) -> None:
        labels, name, span = self._context.labels, self._draft.name, self._draft.block.name.span
        for _ in range(self._matches):
            labels.invent(name)  # Scyther spends a label on a hidden value that it makes for each `match`.
        for var in (*reversed(self._draft.fresh), *reversed(self._locals.received)):
            if not self._unbound(var):
                self._add_goal("Secret", labels.invent(name), [var], span)
        for kind in claims.AUTHENTICATION:
            self._add_goal(kind, labels.invent(name), [], span)


def _kind_of(action: Action, role: str) -> str:
    kind = action.terms[1] if len(action.terms) > 1 else None
    if not isinstance(kind, Word) or (isinstance(first := action.terms[0], Word) and first.text in claims.KINDS):
        hint = f"write it like `claim({role}, Secret, n);`"
        raise ModelError(Diagnostic("a `claim` starts with its role and its kind", action.keyword.span, hint))
    if kind.text not in claims.KINDS:
        hint = did_you_mean(kind.text, claims.KINDS, f"the kinds are {', '.join(claims.KINDS)}")
        raise ModelError(Diagnostic(f"`{kind.text}` is not a kind of claim", kind.span, hint))
    return kind.text
