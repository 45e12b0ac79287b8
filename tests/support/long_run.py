"""The long mode of the differential tests: `python -m support.long_run KIND FIRST LAST`, from the tests folder."""

import argparse
import random
import sys
import time
import traceback
from collections import Counter

from support.differential import PATTERNS, TICKS, OutOfPatterns, Tally, compare_protocol, compare_question, find_planted
from support.loosened import loosened
from support.lossy import lossy
from support.planted import planted
from support.planted_algebra import planted_peels, planted_sums
from support.planted_keys import planted_losses, planted_powers
from support.planted_masks import planted_masks
from support.planted_rings import planted_decoys, planted_rings
from support.planted_tangles import planted_tangle
from support.proverif import compare_with_proverif
from support.random_algebra import random_peels, random_sums
from support.random_cases import random_cases
from support.random_chains import random_chain
from support.random_decoys import random_decoys
from support.random_exchanges import random_exchange, random_transport
from support.random_ledgers import random_ledger
from support.random_losses import random_compromise, random_losses
from support.random_mixes import random_mixes
from support.random_powers import random_powers
from support.random_protocols import random_protocol
from support.random_puzzles import random_puzzle
from support.random_questions import random_question
from support.random_rings import random_rings
from support.random_spdl import random_spdl
from support.random_spdl_sums import random_spdl_sums
from support.random_speakers import random_speakers
from support.random_wildcards import random_wildcards
from support.respelling import compare_respelt, random_algebraic, random_disjunctive, random_keyed, random_original

GENERATORS = {
    "questions": random_question,
    "protocols": random_protocol,
    "puzzles": random_puzzle,
    "chains": random_chain,
    "mixes": random_mixes,
    "ledgers": random_ledger,
    "spdl": random_spdl,
    "speakers": random_speakers,
    "wildcards": random_wildcards,
    "loosened": loosened,
    "planted": planted,
    "respelt": random_original,
    "powers": random_powers,
    "exchanges": random_exchange,
    "transports": random_transport,
    "losses": random_losses,
    "lossy": lossy,
    "compromise": random_compromise,
    "planted-powers": planted_powers,
    "planted-losses": planted_losses,
    "planted-tangles": planted_tangle,
    "respelt-keys": random_keyed,
    "sums": random_sums,
    "spdl-sums": random_spdl_sums,
    "peels": random_peels,
    "planted-sums": planted_sums,
    "planted-masks": planted_masks,
    "planted-peels": planted_peels,
    "respelt-algebra": random_algebraic,
    "questions-or": random_cases,
    "rings": random_rings,
    "decoys": random_decoys,
    "planted-rings": planted_rings,
    "planted-decoys": planted_decoys,
    "respelt-or": random_disjunctive,
}


def compare(kind, seed, tally, *, ticks=TICKS, branches=False, translator=None):
    """A crash or a rejected run counts as a disagreement, and names its input."""
    sample, found = None, Tally(tally.counts, patterns=tally.patterns)
    try:
        sample = GENERATORS[kind](seed)
        if kind.startswith("questions"):
            compare_question(*sample, found)
        elif translator:
            compare_with_proverif(sample[0] if kind.startswith("planted") else sample, found, translator)
        elif kind.startswith("planted"):
            find_planted(sample, found, branches=branches)
        elif kind.startswith("respelt"):
            compare_respelt(sample, random.Random(f"respelt {seed}"), found, cases=kind == "respelt-or")
        else:
            compare_protocol(sample, found, ticks=ticks, branches=branches)
    except OutOfPatterns:
        tally.counts[f"search gave up on seed {seed}"] += 1
    except Exception:
        found.disagreements.append(f"{traceback.format_exc(limit=-3)}{sample}")
    tally.disagreements += [f"{kind}, seed {seed}: {text}" for text in found.disagreements]
    tally.gaps += [f"{kind}, seed {seed}: {text}" for text in found.gaps]


def main():
    parser = argparse.ArgumentParser(description="Compare both engines, or two spellings, on random inputs.")
    parser.add_argument("kind", choices=GENERATORS)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, help="one past the last seed")
    parser.add_argument("--ticks", type=int, default=TICKS, help="the reference's budget for one goal")
    parser.add_argument("--patterns", type=int, default=PATTERNS, help="the search's budget for one bound")
    parser.add_argument("--branches", action="store_true", help="count the attacks that need each branching rule")
    parser.add_argument("--proverif", metavar="TRANSLATOR", help="compare with ProVerif, through this Python file")
    args = parser.parse_args()
    tally, times, start = Tally(), Counter(), time.process_time()
    for seed in range(args.first, args.last):
        found, before = Tally(tally.counts, patterns=args.patterns), time.process_time()
        compare(args.kind, seed, found, ticks=args.ticks, branches=args.branches, translator=args.proverif)
        times[seed] = time.process_time() - before
        for heading, texts in (("DISAGREEMENT", found.disagreements), ("GAP", found.gaps)):
            for text in texts:
                print(f"{heading} in {text}\n", flush=True)
        tally.disagreements += found.disagreements
        tally.gaps += found.gaps
    for name, count in sorted(tally.counts.items()):
        wholes = {"attacks": "attacks", "respelt": "protocols", "protocols": "protocols"}
        share_of = wholes.get(name.rpartition(" ")[0].split(" ")[0], "goals")
        whole = tally.counts[share_of] or args.last - args.first
        print(f"{name:55} {count:7}" + ("" if name in ("goals", "protocols", "refused") else f" {count / whole:7.1%}"))
    print("slowest seeds:", ", ".join(f"{seed} ({spent:.1f} s)" for seed, spent in times.most_common(5)))
    seconds = time.process_time() - start
    print(f"{len(tally.disagreements)} disagreements, {len(tally.gaps)} gaps in the reference, {seconds:.0f} s")
    return bool(tally.disagreements)


if __name__ == "__main__":
    sys.exit(main())
