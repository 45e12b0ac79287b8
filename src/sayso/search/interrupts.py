"""Lets Ctrl-C and time-outs into compiled code. This module is never compiled."""


def breathe() -> None:
    """Python handles signals and switches threads only while it runs bytecode, so long compiled loops call this."""
