"""Exit codes."""

from enum import IntEnum


class Status(IntEnum):
    YES = 0
    """Every goal holds, the goal is derivable, the attack is accepted, or the models have no error."""
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 4
    # What a shell reports for a command that SIGINT or SIGPIPE ended.
    INTERRUPTED = 130
    BROKEN_PIPE = 141
