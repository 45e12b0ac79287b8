"""What to tell someone who gives a flag of Scyther's that Sayso does not take."""

from __future__ import annotations

from typing import Final

_ADVICE: Final = {
    "--filter": "use --goal, which takes PROTOCOL or PROTOCOL,LABEL too",
    "-T --timer": "use --timeout SECONDS, which counts for each file",
    "-d --dot-output --monochrome --lightness --clusters": "use --html FILE for charts of the attacks",
    "-x --xml-output": "use --json, or --save-attacks DIR for the attacks in full",
    "-o --output": "redirect the output with `> FILE`, or use --html FILE",
    "--append-output": "redirect the output with `>> FILE`",
    "--errors": "redirect the errors with `2> FILE`",
    "--append-errors": "redirect the errors with `2>> FILE`",
    "--proof": "use --html FILE for the proofs of attacks; a goal that holds has no proof to print",
    "-C --check": "use `sayso lint`, which finds roles that cannot finish",
    "-c --characterize -s --state-space": "add a Reachable claim, and use --html FILE to see a run that gets to it",
    "--remove-claims": "use --auto-claims to replace the claims, or --goal to pick some",
    "--scan-claims": "use --json, which lists every goal; with --sessions 1 it is quick",
    "-A --all-attacks --max-attacks --prune": "leave it out: each goal gets one attack, with the fewest sessions",
    "--class --concrete -H --human-readable --extend-nonrecvs --extend-trivial": (
        "leave it out: every attack is told as a concrete run, and --html FILE draws it"
    ),
    "-l --max-length --max-of-role --intruder-actions": "use --sessions K, the only bound on runs",
    "--extravert --init-unique --resp-unique --role-unique": (
        "use `not match(A, B);` in a role to keep two of its agents apart"
    ),
    "--ra-tupling --la-tupling --tupling": "write the brackets that you mean in each tuple",
    "--disable-agenttypecheck": "use --untyped, which lets variables hold any term",
    "--disable-intruder": "use `sayso lint` to see whether the roles can finish; the intruder is always there",
    "--LKRactor": "use --compromise actor",
    "--LKRafter": "use --compromise later",
    "--LKRaftercorrect": "use --compromise later, which also counts sessions that the intruder took part in",
    "--LKRnotgroup --LKRothers": "leave it out: the intruder always has the keys of dishonest agents",
    "--SKR --SSR --RNR --SSRinfer --SSRfilter --partner-definition": (
        "write the model as a .sayso file, where a goal names the values that are lost after `despite`"
    ),
    "--chosen-name": "leave it out, and let a role receive the name in a variable",
    "--heuristic --abstraction-method --agent-unfold --experimental": (
        "leave it out: the search has nothing to tune but --sessions and --jobs"
    ),
    "--count-states": "use --json, whose field `patterns` counts the search's effort",
    "--no-exitcodes": "append `|| true` to the command",
    "--plain": "set NO_COLOR=1 in the environment",
    "-E --expert --long-help": "use --help, which lists every option",
    "-v --license": "use `sayso --version`; the licence is MIT",
    "-e --empty --echo -D --debug": "leave it out; `sayso lint` reads a model without verifying it",
}


def advice(word: str) -> str | None:
    """For a word of the command line, such as `--timer=5` or `-T5`."""
    flag = word.partition("=")[0] if word.startswith("--") else word[:2]
    return next((f"{flag} is Scyther's; {text}" for flags, text in _ADVICE.items() if flag in flags.split()), None)
