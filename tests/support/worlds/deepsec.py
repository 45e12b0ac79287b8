"""Ask DeepSec about a privacy goal.

The translator is not part of Sayso. It is a Python file with `Unsupported` and `judge(text, bound, seconds,
assertions, spare)`, which yields (sessions, verdict, CPU seconds, detail) for 0, 1, ... sessions until the verdict is
not `holds` but `attack` or `unknown`. With `assertions="replay"` its intruder only passes assertions on.
"""

import importlib
import re
import sys
from pathlib import Path


class DeepSec:
    def __init__(self, translator, seconds, spare=1):
        path = Path(translator).resolve()
        sys.path.append(str(path.parent))
        self._peer, self._seconds, self._spare = importlib.import_module(path.stem), seconds, spare

    def ask(self, text, sessions):
        """The size of the smallest attack or None, the last size without one, and whether both are exact.

        None if the model cannot be translated, or DeepSec meets a fault of its own.
        """
        asserts = re.search(r"\b(says|exists)\b|(send|recv) [^{}\n]* = ", text)
        try:
            *_, (size, verdict, _, _) = self._peer.judge(
                text, sessions, self._seconds, asserts and "replay", self._spare
            )
        except self._peer.Unsupported:
            return None
        except RuntimeError as error:
            if "Internal Error" not in str(error):
                raise
            return None
        return size if verdict == "attack" else None, size - (verdict != "holds"), not asserts
