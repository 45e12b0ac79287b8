"""What a model with a privacy goal may not hold."""

from __future__ import annotations

from collections.abc import Iterator

from sayso.model.diagnostics import ModelError
from sayso.model.formulas import Member, Part, children, in_order
from sayso.model.show import show
from sayso.model.terms import AGENT, App, fits
from sayso.syntax.native.problems import Problems
from sayso.syntax.native.tree import Node


def unsupported(what: str, node: Node, problems: Problems) -> ModelError:
    hint = "remove one of the two; a copy of the model without `privacy` can keep the other goals"
    return problems.error(node, f"a model with a `privacy` goal cannot have {what}", hint)


def check_shared_keys(part: Part, node: Node, problems: Problems) -> None:
    for key in _inside(part):
        if isinstance(key, App) and key.fn == "psk" and (odd := [arg for arg in key.args if not fits(arg, AGENT)]):
            message = f"with a `privacy` goal both sides of a `psk` must be agents, and `{show(odd[0])}` may not be one"
            raise problems.error(node, message, "use agents or variables of sort `agent`, or a `private function`")


def check_lists(part: Part, node: Node, problems: Problems) -> None:
    """For a part of a message. The intruder sees a list as it is written, whatever names it can derive."""
    for member in _inside(part):
        for name in in_order(member.members) if isinstance(member, Member) else ():
            if not name.is_public:
                message = f"with a `privacy` goal a list in a message holds only public names, but `{name.text}` is not"
                raise problems.error(node, message, f"make it public, or use `or`, as in `x = {name.text} or ...`")


def _inside(part: Part) -> Iterator[Part]:
    yield part
    for child in children(part):
        yield from _inside(child)
