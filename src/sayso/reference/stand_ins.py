"""What the false side of an `or` means for guessing: it can make terms equal that do not unify."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sayso.model.formulas import Eq, Member, Or, Part, children
from sayso.model.terms import App, Term
from sayso.reference.positions import is_transparent


def may_mislead(part: Part, *, in_side: bool = False) -> bool:
    """Whether an `or` in it holds an equality or a membership that might be false. If not, no case is absurd."""
    if isinstance(part, Eq):
        return in_side and part.left != part.right
    if isinstance(part, Member):
        return in_side
    return any(may_mislead(child, in_side=in_side or isinstance(part, Or)) for child in children(part))


def stand_ins(
    shape: Term, clashes: Sequence[tuple[App, App]], may_equal: Callable[[Term, Term], bool]
) -> Iterator[Term]:
    """The shape with one subterm replaced. In a case that assumes `hash(x) = c`, the term `c` serves as a hash."""
    if is_transparent(shape):
        yield from (other for hiding, other in clashes if may_equal(shape, hiding))
        for index, arg in enumerate(shape.args):
            for other in stand_ins(arg, clashes, may_equal):
                yield App(shape.fn, (*shape.args[:index], other, *shape.args[index + 1 :]))
