"""A .sayso text with the places at which it can be respelt.

Respellings edit the text and leave the rest as written, so a construct that is unknown here passes through unharmed.
"""

import re
from itertools import count
from typing import NamedTuple

from sayso.syntax.native.tree import Node, read_tree
from sayso.syntax.source import Source

TABLE_STEPS = ("assert", "deny", "insert", "delete", "if")
GOALS = ("secret", "require", "require_unique", "unreachable")
FORMULAS = ("equality", "membership", "and", "or", "says", "exists")
_USED = ("use dh", "g"), ("use xor", "zero")


class Place(NamedTuple):
    """A term or a formula in a step or a goal."""

    node: Node
    parent: Node
    step: Node
    role: Node | None
    hidden: frozenset
    """The variables of each `exists` around it."""
    valued: frozenset
    """The role's names that have a value before the step."""
    agents: frozenset
    """The names that are known to be agents."""

    @property
    def is_speaker(self):
        return self.parent.kind == "says" and self.parent.parts[0] is self.node


def edited(text, *edits):
    """Each edit is (start, end, new text)."""
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def new_name(text, prefix):
    return next(name for number in count(1) if not re.search(rf"\b{(name := f'{prefix}{number}')}\b", text))


def instead(node, text):
    return node.start, node.end, text


def before(node, text):
    return node.start, node.start, f"{text} "


def after(node, text):
    return node.end, node.end, f" {text}"


def at_top(role, text):
    start = role.parts[-1].start + 1
    return start, start, f" {text}"


def nodes(node):
    yield node
    for part in node.parts:
        yield from nodes(part)


def operands(node):
    """The terms and formulas directly inside a term, a formula or a step."""
    match node.kind:
        case "call" | "exists" | "let":
            return node.parts[1:]
        case "secret":
            return node.parts[1:2]
        case "membership" | "if":
            return node.parts[:1]
        case "event":
            return node.parts[0].parts[1:]
        case "require" | "require_unique":
            return node.parts[1].parts[1:]
        case "fresh" | "var" | "choose" | "unreachable":
            return []
    return node.parts


def binders(node):
    return {name.text for name in node.parts[0].parts} if node.kind == "exists" else set()


def free_names(node):
    """Each occurrence of a name that no `exists` in the node binds."""
    if node.kind == "name":
        return [node]
    return [name for part in operands(node) for name in free_names(part) if name.text not in binders(node)]


def callee(node):
    return node.parts[0].text if node.kind == "call" else None


class Outline:
    def __init__(self, text):
        self.text = text
        self.tree = read_tree(Source("model", text), "model", 200_000)
        self.items = self.tree.parts[1:]
        self.roles = [item for item in self.items if item.kind == "role"]
        self.honest = self._declared("agent")
        self.agents = self.honest | self._declared("dishonest_agent")
        self.public = self.agents | self._declared("const") | {name for use, name in _USED if use in text}
        self.constants = self.public | self._declared("private_const")
        self.predicates, self.defines = self._declared("predicate"), self._declared("define")
        self.lists = self._declared("list")
        self.places = []
        for item in self.items:
            if item.kind == "role":
                params = frozenset(name.text for name in item.parts[1].parts)
                self._block(item.parts[-1], item, params, params | self.agents)
            elif item.kind in ("secret", "fact", "intruder"):
                self._inside(item, Place(item, item, item, None, frozenset(), frozenset(), frozenset(self.agents)))

    def __getitem__(self, node):
        return self.text[node.start : node.end]

    def new(self, prefix):
        return new_name(self.text, prefix)

    def edit(self, *edits, declare=""):
        return edited(self.text, *edits) + f"\n{declare}" * bool(declare)

    def all(self, *kinds):
        return [node for node in nodes(self.tree) if node.kind in kinds]

    def is_term(self, node):
        return node.kind in ("name", "tuple", "call") and callee(node) not in self.predicates | self.defines

    def variables(self, node):
        """The free names that no declaration gives a meaning, wildcards among them."""
        names = (name.text for name in free_names(node) if not name.text.isdigit())
        return [name for name in dict.fromkeys(names) if name not in self.constants and name not in self.lists]

    def _declared(self, kind):
        firsts = [item.parts[0] for item in self.items if item.kind == kind]
        return {name.text for first in firsts for name in first.parts or [first]}

    def _block(self, block, role, valued, agents):
        for step in block.parts if block.kind == "block" else [block]:
            self._inside(step, Place(step, step, step, role, frozenset(), valued, agents))
            if step.kind == "if":
                for branch in step.parts[1:]:
                    self._block(branch, role, valued, agents)
            elif step.kind in ("recv", "assert"):
                valued |= {name for part in step.parts for name in self.variables(part)} - {"_"}
            elif step.kind == "fresh":
                valued |= {name.text for name in step.parts[0].parts}
            elif step.kind == "choose" or (step.kind == "let" and valued.issuperset(self.variables(step.parts[1]))):
                valued |= {step.parts[0].text}
            elif step.kind == "var" and step.parts[-1].text == "agent":
                agents |= {name.text for name in step.parts[0].parts}

    def _inside(self, node, place):
        for part in operands(node):
            if part.text not in self.lists:
                inner = place._replace(node=part, parent=node, hidden=place.hidden | binders(node))
                self.places.append(inner)
                self._inside(part, inner)
