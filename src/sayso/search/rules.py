"""The ways in which the search branches. Tests switch each one off in turn to show that it is needed."""

from enum import Enum


class Branch(Enum):
    # The intruder knows a term.
    COMPOSE = "build the term from its arguments"
    INITIAL = "make the term one that the intruder starts with"
    UNWRAP = "take the term out of what the intruder starts with"
    OLD_SESSION = "take the term from a send of a session already in the pattern"
    NEW_SESSION = "take the term from a send of a new session"
    SHAPE_KEY = "give a variable the shape that a destructor asks for"
    FOLLOW = "take the term out of the value of an unsorted variable"
    LOSS = "take the term from one of the goal's losses"

    # Powers.
    RAISE = "build a power by putting on an exponent"
    FROM_POWER = "make a power from one that is found"
    OPEN_POWER = "take all exponents off a power, to get at its base"
    STRIP_EXPONENT = "let two powers differ by an exponent that is known"
    KEEP_EXPONENT = "make an unknown exponent of one power an exponent of the other"
    ABSORB_EXPONENT = "put an unknown exponent of one power inside the base of the other"
    HIDDEN_BASE = "make a variable from a power that is found, without knowing its base"
    INTO_BASE = "take the term out of the base of a variable"
    COUNT_EXPONENTS = "decide whether a variable is a power"
    SOLVE = "pick one of several solutions of an equation"

    # Sums.
    UNMASK = "take a term out of a sum, by deriving the other factors"
    FACTOR_ALONE = "learn one factor of a sum alone"
    CANCEL = "make two factors of a sum equal"
    ADD_SUM = "add a sum that is found, for one of its factors"
    SHIFT_VARIABLE = "give a variable of a sum the value that makes the sum known"

    # Rules that peel.
    PEEL = "apply a rule whose result is a new term"
    ADD_LAYER = "give a variable one more layer to peel"
    BUILD_FIRST = "build a term around one that is found, to apply such a rule"

    # The intruder derives an assertion.
    QUOTE = "match a `says` or a predicate with one that was sent"
    SIGN_AS_KEY = "sign afresh, for a speaker `pk(k)`"
    SIGN_AS_NAME = "sign afresh, for any other speaker"
    TRANSPARENT = "learn the arguments of an opaque term"
    IDENTIFY = "make an opaque term the subject of a certificate already in use"
    ADOPT = "use one more certificate, about an opaque term"

    # Disjunctions.
    GOAL_SIDE = "derive one side of an `or`"
    TRUE_SIDE = "decide which side of an `or` that was sent is true"
    ARGUE = "derive the assertion in one more case"
    EQUATE = "make two terms equal, as the assertion asks in one case"
    RESHAPE = "give a variable the shape that the assertion asks for in one case"
    CONFINE = "put a variable in a list, as the assertion asks in one case"
    REFUTE = "learn more about an opaque term of a case, which may make the case absurd"
    COLLIDE = "make two terms of a case equal, which may make the case absurd"
    NEST = "make a variable the very term that a case says it is inside of"

    # Tables.
    FACT = "find the row among the facts"
    INSERTED = "find the row inserted"
    NEVER_THERE = "find the row absent from the start"
    DELETED = "find the row deleted"
    UNDONE_BEFORE = "put a conflicting write before the write that is read"
    UNDONE_AFTER = "put a conflicting write after the lookup"

    # Lists and goals.
    MEMBER = "pick a member of a list"
    ANOTHER_CLAIM = "let one more session reach a `require unique`"
    SPLIT_ITEM = "make an unsorted argument of a `Commit` a pair, and so two arguments"
    EARLY_RECEIVE = "put a receive before the send that is meant for it"
