"""Changes to the `either`s of a text whose effect on the verdict is known."""

import re


def swapped(text):
    return _rewritten(text, "either({1}, {0})")


def one_world(text, side):
    """Both worlds become that one, so nothing tells them apart."""
    return _rewritten(text, f"either({{{side}}}, {{{side}}})")


def doubled(text, rng):
    """With `either(t, t)` for about half of the keys and secrets `t` in the roles."""
    head, role, rest = text.partition("\nrole ")
    name = re.compile(r"\b[ks][12]\b")
    return head + role + name.sub(lambda t: rng.choice((t[0], f"either({t[0]}, {t[0]})")), rest)


def _rewritten(text, form):
    before, found, rest = text.partition("either(")
    if not found:
        return text
    depth, comma = 0, None
    for end, sign in enumerate(rest):
        depth += (sign == "(") - (sign == ")")
        if sign == "," and depth == 0:
            comma = end
        elif depth < 0:
            break
    sides = (_rewritten(side.strip(), form) for side in (rest[:comma], rest[comma + 1 : end]))
    return before + form.format(*sides) + _rewritten(rest[end + 1 :], form)
