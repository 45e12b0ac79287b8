"""For a step that never fires: what in the model comes nearest to satisfying it, and why that does not do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Final

from sayso.engine.deciding.plans import note
from sayso.engine.diagnosis.comparison import Comparison, Difference, Likeness, is_open_sum, is_sum
from sayso.model.diagnostics import Diagnostic
from sayso.model.formulas import And, Eq, Exists, Or, Part, Pred, Says, children, free_variables, public_terms, terms_of
from sayso.model.protocol import Assert, Insert, Model, Recv, Role, Send, Transaction
from sayso.model.records import dataclass
from sayso.model.show import show
from sayso.model.terms import EXP, GENERATOR, PAIR, App, Name, Var, distinct_subterms, match, power
from sayso.model.theory import Theory
from sayso.model.variables import step_parts, step_variables

_MOST_PIECES: Final = 20
_MOST_OFFERS: Final = 2_000
_WIDTH: Final = 80


@dataclass(frozen=True, slots=True)
class Offer:
    """A send, and how near something in it comes to one piece of a receive."""

    role: int
    step: int
    likeness: Likeness


def nearest_offers(model: Model, role: Role, recv: Recv, *, forgeable: bool = False) -> list[Offer]:
    """The nearest send for each piece of the message, but for what the intruder can make up unless `forgeable`."""
    compound = filter(children, _pieces(recv.message))
    pieces = [piece for piece in compound if forgeable or not _can_be_forged(model, role, piece)]
    offered = list(islice(_offered(model, role), _MOST_OFFERS))
    comparisons = [Comparison(role, sender) for sender in model.roles]
    return [
        max(
            (Offer(sender, step, comparisons[sender].compare(piece, part)) for sender, step, part in offered),
            key=lambda offer: offer.likeness.rank,
        )
        for piece in pieces[:_MOST_PIECES]
        if offered
    ]


def nearest_miss(model: Model, offers: list[Offer]) -> Diagnostic | None:
    """How the closest of the offers that do not match falls short."""
    offer = max((o for o in offers if o.likeness.differences), key=lambda o: o.likeness.rank, default=None)
    if offer is None:
        return None
    sender, difference = model.roles[offer.role], offer.likeness.differences[0]
    offered, expected = _quote(difference.offered), _quote(difference.expected)
    own = "its own " if offered == expected else ""
    message = f"the nearest send, in role {sender.name}, has {own}{offered} where the receive expects {own}{expected}"
    return note(message, sender.steps[offer.step].span, _likely_cause(difference))


def unshared_fresh_name(role: Role, index: int) -> Diagnostic | None:
    """A receive cannot hold a fresh name that its session has kept to itself, unless it may cancel."""
    shared = {
        var for step in role.steps[:index] if isinstance(step, Send | Transaction) for var in step_variables(step)
    }
    terms = (term for step in role.steps[: index + 1] for part in step_parts(step) for term in terms_of(part))
    shared |= {var for term in distinct_subterms(terms, set()) if is_sum(term) for var in free_variables(term)}
    recv = role.steps[index]
    assert isinstance(recv, Recv)
    for var in (var for part in recv.message for var in free_variables(part)):
        if var in role.fresh and var not in shared:
            message = f"`{var.name}` is fresh in this session and has not been sent, so nobody else can know it"
            return note(message, hint="to receive a value that another role makes, declare it with `var`")
    return None


def impossible_check(model: Model, role: Role, transaction: Transaction) -> Diagnostic | None:
    """An `assert` that fails whatever the variables hold."""
    for operation in transaction.operations:
        match operation:
            case Assert(Eq(left, right)) if differences := Comparison(role, role).compare(left, right).differences:
                first = differences[0]
                message = f"the check cannot pass: {_quote(first.expected)} is never equal to {_quote(first.offered)}"
                return note(message, operation.span, _likely_cause(first))
            case Assert(Pred() as row) if not _may_be_in_table(model, role, row):
                message = f"the check cannot pass: no `fact` or `insert` gives a row like {_quote(row)}"
                return note(message, operation.span, "a table is empty but for its facts and what roles insert")
    return None


def _may_be_in_table(model: Model, role: Role, wanted: Pred) -> bool:
    rows = [(role, fact) for fact in model.facts] + [
        (writer, operation.row)
        for writer in model.roles
        for step in writer.steps
        if isinstance(step, Transaction)
        for operation in step.operations
        if isinstance(operation, Insert)
    ]
    return any(not Comparison(role, writer).compare(wanted, row).differences for writer, row in rows)


def _pieces(parts: Iterable[Part]) -> Iterator[Part]:
    """The message without the layers that anyone can put together."""
    for part in parts:
        if isinstance(part, And | Exists) or (isinstance(part, App) and part.fn == PAIR):
            yield from _pieces(children(part))
        else:
            yield part


def _can_be_forged(model: Model, role: Role, part: Part) -> bool:
    match part:
        case Name():
            return part.is_public
        case Var():
            return part not in role.fresh
        case Says() | Pred():
            return False
        case Or(left, right):
            sides = (_can_be_forged(model, role, left), _can_be_forged(model, role, right))
            return any(sides) and all(_can_be_forged(model, role, term) for term in public_terms(part))
        case App() if is_open_sum(part, role):
            return True
        case App(fn, (base, *exponents)) if fn == EXP:
            # It may raise a share that everyone knows, or one that the role itself sends.
            hidden = [exponent for exponent in exponents if not _can_be_forged(model, role, exponent)]
            if not hidden:
                return _can_be_forged(model, role, base)
            share = power(GENERATOR if isinstance(base, Var) and base not in role.fresh else base, hidden)
            return any(match(known, share, {}) for known in model.knowledge) or _has_sent(role, share)
        case App(fn, _) if not model.theory.is_public(fn):
            return any(match(known, part, {}) for known in model.knowledge)
        case App() if any(match(known, part, {}) for known in model.knowledge):
            return True
    return all(_can_be_forged(model, role, child) for child in children(part))


def _has_sent(role: Role, part: Part) -> bool:
    return any(part in _pieces(step.message) for step in role.steps if isinstance(step, Send))


def _offered(model: Model, receiver: Role) -> Iterator[tuple[int, int, Part]]:
    """Each compound part at any depth of a send of the other roles, or of this role if no other sends anything.

    What a rule peels out of one counts too.
    """
    sends = [
        (index, role, position, step)
        for index, role in enumerate(model.roles)
        for position, step in enumerate(role.steps)
        if isinstance(step, Send)
    ]
    peeling = Theory({}, (), model.theory.peels)
    others = [send for send in sends if (send[1].protocol, send[1].name) != (receiver.protocol, receiver.name)]
    for index, _, position, send in others or sends:
        stack = list(reversed(send.message))
        while stack:
            if inner := children(part := stack.pop()):
                yield index, position, part
                stack.extend(reversed(inner))
                if isinstance(part, App):
                    stack += [result for _, result in peeling.openings(part) if part.fn != EXP]


def _likely_cause(difference: Difference) -> str:
    expected, offered = difference.expected, difference.offered
    match difference.cause:
        case "order":
            return "the same fields stand in a different order; write them alike on both sides"
        case "length":
            return "the two sides have different numbers of fields"
        case "sort":
            return f"the sorts differ: {_sort_of(expected)} and {_sort_of(offered)}; change or drop the variable's sort"
        case "fresh" if isinstance(expected, Var) and isinstance(offered, Var):
            return "these are different fresh names, however they are spelt; the side that learns it needs a `var`"
        case "fresh":
            return "a fresh name equals nothing but itself; a value that is received or computed needs a `var`"
        case "power":
            return "a power equals only a power with the same base and the same exponents, in any order"
        case "sum":
            return "a sum equals only a sum of the same terms, in any order, once those that come twice have cancelled"
        case "form":
            return "terms are equal only when they are written alike: no function undoes or cancels another"


def _sort_of(part: Part) -> str:
    if not isinstance(part, Name | Var):
        return f"{_quote(part)} is no single name"
    return f"{_quote(part)} is of sort {part.sort}" if part.sort else f"{_quote(part)} has no sort"


def _quote(part: Part) -> str:
    text = show(part)
    return f"`{text if len(text) <= _WIDTH else text[: _WIDTH - 3] + '...'}`"
