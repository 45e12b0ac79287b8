"""The long mode for privacy goals: `python -m support.worlds.long_run KIND FIRST LAST`, from the tests folder."""

import argparse
import os
import signal
import sys
import time
import traceback
from collections import Counter
from functools import partial

from support.differential import SESSIONS, OutOfPatterns, Tally, accepted
from support.worlds.comparing import with_deepsec, with_reference, with_respelt, with_unreduced
from support.worlds.deepsec import DeepSec
from support.worlds.models import GENERATORS
from support.worlds.sizes import TICKS, by_search


def capped_search(seconds, model, sessions, **options):
    """The CPU time covers all sizes, and the checking of an attack."""

    def stop(*_):
        raise OutOfPatterns(f"{seconds} s")

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return by_search(model, sessions, **options)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def arguments():
    parser = argparse.ArgumentParser(description="Compare the privacy search with something else on random models.")
    parser.add_argument("kind", choices=GENERATORS)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, help="one past the last seed")
    parser.add_argument("--against", choices=("reference", "unreduced", "respelt"), default="reference")
    parser.add_argument("--deepsec", metavar="TRANSLATOR", help="compare with DeepSec, through this Python file")
    parser.add_argument("--sessions", type=int, default=SESSIONS, help="the bound")
    parser.add_argument(
        "--seconds", type=float, default=2, help="CPU time for one model, for the search and for DeepSec"
    )
    parser.add_argument("--ticks", type=int, default=TICKS, help="the reference's budget for one size of cast")
    parser.add_argument("--spare", type=int, default=1, help="DeepSec's unnamed agents of each kind")
    return parser.parse_args()


def comparison(args):
    if args.deepsec:
        return partial(with_deepsec, peer=DeepSec(args.deepsec, args.seconds, args.spare))
    reference = partial(with_reference, ticks=args.ticks)
    return {"reference": reference, "unreduced": with_unreduced, "respelt": with_respelt}[args.against]


def main():
    args = arguments()
    compare, search = comparison(args), partial(capped_search, args.seconds)
    counts, times, stopped = Counter(), Counter(), []
    for seed in range(args.first, args.last):
        text, found, before = GENERATORS[args.kind](seed), Tally(counts), time.process_time()
        try:
            if accepted(text, found):
                compare(text, found, search, args.sessions)
        except KeyboardInterrupt:
            print(f"interrupted at seed {seed}")
            break
        except OutOfPatterns as reason:
            stopped.append(f"{seed} ({reason})")
        except Exception:
            found.disagreements.append(f"{traceback.format_exc(limit=-4)}{text}")
        times[seed] = time.process_time() - before
        for heading, reports in (("DISAGREEMENT", found.disagreements), ("GAP", found.gaps)):
            counts[heading] += len(reports)
            for report in reports:
                print(f"{heading} in {args.kind}, seed {seed}: {report}", flush=True)
    disagreements, gaps = counts.pop("DISAGREEMENT", 0), counts.pop("GAP", 0)
    for name, count in sorted(counts.items()):
        print(f"{name:30} {count:7} {count / len(times):7.1%}")
    if counts["DeepSec finished"]:
        print(f"the search finished {counts['both finished'] / counts['DeepSec finished']:.1%} of what DeepSec did")
    print(f"the search was stopped on {len(stopped)} seeds:", ", ".join(stopped))
    print("slowest seeds:", ", ".join(f"{seed} ({spent:.1f} s)" for seed, spent in times.most_common(5)))
    spent = f"{times.total():.0f} s, and {sum(os.times()[2:4]):.0f} s in other programs"
    print(f"{disagreements} disagreements, {gaps} gaps in the reference, {spent}")
    return bool(disagreements)


if __name__ == "__main__":
    sys.exit(main())
