"""From the statements of a file to a model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial

from sayso.model.diagnostics import Diagnostic, ModelError, Span
from sayso.model.formulas import terms_of
from sayso.model.protocol import Claim, Model, Role
from sayso.model.terms import AGENT, ZERO, Name, Term, Var, subterms
from sayso.model.variables import step_parts, step_variables
from sayso.syntax.source import Source
from sayso.syntax.spdl import claims
from sayso.syntax.spdl.blocks import settle_blocks
from sayso.syntax.spdl.draft import Draft
from sayso.syntax.spdl.early_claims import warn_of_early_claims
from sayso.syntax.spdl.idle_helpers import without_idle_helpers
from sayso.syntax.spdl.keys import Keys
from sayso.syntax.spdl.labels import Labels
from sayso.syntax.spdl.links import Links
from sayso.syntax.spdl.locals import Typing, refuse_hidden_agent
from sayso.syntax.spdl.notes import Notes
from sayso.syntax.spdl.pitfalls import warn_of_pitfalls
from sayso.syntax.spdl.reader import read
from sayso.syntax.spdl.rehearsal import rehearse
from sayso.syntax.spdl.roles import Context, RoleBuilder
from sayso.syntax.spdl.scope import (
    AGENT_NAMES,
    BASIC_SORTS,
    EVE,
    HASH_KEYWORDS,
    PK,
    SK,
    TICKET,
    K,
    Scope,
    declared_sorts,
)
from sayso.syntax.spdl.tree import Block, Declaration, Directive, File, Options, Statement, Word, declarations
from sayso.syntax.suggest import did_you_mean


def lower(source: Source, options: Options) -> Model:
    notes = Notes()
    return settle_blocks(read(source, options, notes), notes, partial(_lower, source.name))


def _lower(main_file: str, file: File, notes: Notes) -> Model:
    lowering = _Lowering(file, notes)
    lowering.walk(file.body, None)
    if not lowering.protocols:
        hint = "a model needs at least one, as in `protocol name(I,R) { role I { ... } role R { ... } }`"
        raise ModelError(Diagnostic("the file has no protocol", Span(main_file), hint))
    return lowering.finish(main_file)


class _Lowering:
    def __init__(self, file: File, notes: Notes) -> None:
        everywhere = declarations(file.body, in_roles=True)
        sorts = dict.fromkeys([*BASIC_SORTS, *(sort for entry in everywhere for sort in declared_sorts(entry))])
        self.protocols: dict[str, Word] = {}
        self._file = file
        self._notes = notes
        self._scope = Scope(file, notes)
        self._keys = Keys(self._scope, notes)
        typing, auto_claims = Typing(tuple(sorts), file.options.untyped), file.options.auto_claims
        self._context = Context(self._scope, self._keys, Labels(file.identifiers), notes, typing, auto_claims)
        self._drafts: list[Draft] = []

    def walk(self, body: list[Statement], protocol: Block | None) -> None:
        for statement in body:
            if isinstance(statement, Declaration):
                self._declare(statement)
            elif isinstance(statement, Directive):
                self._keys.apply(statement)
            elif isinstance(statement, Block) and protocol is None:
                self._protocol(statement)
            elif isinstance(statement, Block) and protocol is not None:
                self._role(statement, protocol)

    def _declare(self, declaration: Declaration) -> None:
        keyword, scope = declaration.keyword, self._scope
        scope.check_types(declaration)
        if keyword.text == "fresh":
            hint = "move it into the role that makes the value; for one that all roles share, write `secret` or `const`"
            self._notes.error(keyword.span, "`fresh` must stand inside a role", hint)
        for word in declaration.names:
            if keyword.text == "usertype":
                scope.add_type(word)
            elif keyword.text in ("var", "fresh"):
                scope.add(word, None if keyword.text == "var" else Name(word.text))
            else:
                self._declare_constant(declaration, word)

    def _declare_constant(self, declaration: Declaration, word: Word) -> None:
        keyword, name = declaration.keyword.text, self._scope.constants[word.text]
        self._scope.add(word, name)
        if keyword in HASH_KEYWORDS:
            self._keys.inverses[name] = None
        if word.text in AGENT_NAMES and declared_sorts(declaration)[0] not in (AGENT, TICKET):
            message = f"`{word.text}` is one of Scyther's own agents, and cannot have another type"
            self._notes.error(word.span, message, "choose another name, or declare it as an `Agent`")
        if name.sort == AGENT and not name.is_public:
            refuse_hidden_agent(word, self._notes)
        if word.text in (SK.text, K.text) and keyword != "secret":
            message = f"this makes the predefined `{word.text}` public, so the intruder has every key made with it"
            self._notes.warn(word.span, message, "remove the declaration, or choose another name")

    def _protocol(self, block: Block) -> None:
        first = self.protocols.setdefault(block.name.text, block.name)
        if first is not block.name:
            message = f"protocol `{first.text}` is declared twice, here and on line {first.span.line}"
            self._notes.error(block.name.span, message, "rename or remove one of them")
            return
        self._scope.add_non_value(block.name.text)
        self._scope.enter()
        for word in block.params:
            self._scope.add(word, Var(word.text, AGENT), may_be_unused=True)
        self.walk(block.body, block)
        self._scope.leave()

    def _role(self, block: Block, protocol: Block) -> None:
        name, listed = block.name.text, [word.text for word in protocol.params]
        if name not in listed:
            message = f"role `{name}` is left out, as in Scyther: protocol `{protocol.name.text}` does not list it"
            hint = did_you_mean(name, listed, f"write `protocol {protocol.name.text}({','.join([*listed, name])})`")
            self._notes.warn(block.name.span, message, hint)
            return
        draft = Draft(protocol, block)
        self._scope.enter(name)
        RoleBuilder(draft, self._context).build()
        self._scope.leave()
        if draft.steps:
            self._drafts.append(draft)

    def finish(self, main_file: str) -> Model:
        drafts, notes = self._drafts, self._notes
        self._scope.sums.check_names(main_file)
        links = Links(drafts, notes)
        notes.stop_on_errors()
        if self._file.options.xor:
            drafts = self._drafts = without_idle_helpers(drafts)
            links = Links(drafts, notes)
            self._scope.used[ZERO] = None
        claims.complete(drafts, links, notes)
        theory = self._keys.theory()
        transcripts = rehearse(drafts, links, theory, notes)
        warn_of_pitfalls(drafts, transcripts, self._keys, notes)
        warn_of_early_claims(drafts, transcripts, theory, notes)
        self._scope.warn_of_unused(main_file)
        knowledge = self._keys.knowledge(self._named_agents())
        keys = [key for rule in theory.rules for key in (rule.major, *rule.keys)]
        declared = [name for text, name in self._scope.constants.items() if text not in (PK.text, SK.text, K.text)]
        return Model(
            name=next((name for name in self.protocols if not name.startswith("@")), next(iter(self.protocols))),
            theory=theory,
            names=tuple(dict.fromkeys([*declared, *self._scope.used, *_names_in([*knowledge, *keys])])),
            knowledge=knowledge,
            roles=tuple(self._roles()),
            goals=tuple(self._context.goals),
            language="spdl",
            abbreviations=tuple(self._scope.abbreviations),
            warnings=tuple(notes.warnings()),
            sources=self._file.sources,
        )

    def _named_agents(self) -> list[Name]:
        """The agents other than Eve that a role or `untrusted` singles out."""
        steps = (step for draft in self._drafts for step in draft.steps)
        in_roles = _names_in([term for step in steps for part in step_parts(step) for term in terms_of(part)])
        untrusted = [name for name in self._scope.constants.values() if name.origin == "dishonest"]
        return [name for name in dict.fromkeys([*untrusted, *in_roles]) if name.sort == AGENT and name != EVE]

    def _roles(self) -> Iterator[Role]:
        seen: Counter[str] = Counter()
        for draft in self._drafts:
            yield Role(
                draft.name,
                _parameters(draft),
                tuple(draft.fresh),
                tuple(draft.steps),
                branch=seen[draft.full_name],
                protocol=draft.protocol.name.text,
                exclusive=draft.name if self._file.options.one_role_per_agent and not draft.is_helper else None,
                span=draft.block.name.span,
            )
            seen[draft.full_name] += 1


def _parameters(draft: Draft) -> tuple[Var, ...]:
    """A helper is nobody's partner, so unless it makes a claim, the agents that it never mentions do not matter."""
    if not draft.is_helper or any(isinstance(step, Claim) for step in draft.steps):
        return draft.params
    mentioned = {draft.actor, *(var for step in draft.steps for var in step_variables(step))}
    return tuple(param for param in draft.params if param in mentioned)


def _names_in(terms: list[Term]) -> list[Name]:
    return [part for term in terms for part in subterms(term) if isinstance(part, Name)]
