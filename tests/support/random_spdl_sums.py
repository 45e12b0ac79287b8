"""Random SPDL protocols for `--xor`, in which nonces travel under masks and sums stand inside other terms."""

import random

from support.differential import XOR_FLAG
from support.random_spdl import Narration


def random_spdl_sums(seed):
    text = _Masked(random.Random(f"spdl sums {seed}")).text()
    return text.replace("hashfunction h;\n", f"{XOR_FLAG}hashfunction h, XOR;\n")


class _Masked(Narration):
    def _term(self, sender, receiver, depth):
        rng = self.rng
        if not depth or rng.random() < 0.5:
            return super()._term(sender, receiver, depth)
        key = ("k", *sorted((sender, receiver)))
        masks = [key, ("h", key), "shared", sender, ("h", key, self._atom(sender))]
        masks += [term for term in self.written[sender] if term[0] == "n"]
        summands = super()._term(sender, receiver, depth - 1), *rng.sample(masks, rng.choice((1, 1, 2)))
        return ("XOR", *summands)
