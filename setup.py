"""Compiles the search with mypyc when a wheel is built. Everything else about the package is in pyproject.toml.

The wheel is pure Python, with the same behaviour, when SAYSO_PURE=1 or when compiling fails for any reason.
"""

import os
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext

SEARCH = Path("src/sayso/search")
INTERPRETED = {"__init__.py", "interrupts.py", "query.py", "rules.py"}
"""These handle signals, are pickled, or are enumerated by tests; compiled modules allow none of that."""


class AllOrNothing(build_ext):
    """The compiled modules are stubs around shared libraries, so a part of them would be a broken install."""

    def run(self):
        outputs = [Path(output) for output in self.get_outputs()]
        for stale in outputs:
            stale.unlink(missing_ok=True)
        self.parallel = os.cpu_count() or 1
        super().run()
        if not all(output.exists() for output in outputs):
            self.warn("the search could not be compiled; it will run as pure Python")
            for output in outputs:
                output.unlink(missing_ok=True)


def extensions():
    # Source archives need no compiling, and an editable install would leave binaries that hide edits to the source.
    if "bdist_wheel" not in sys.argv or os.environ.get("SAYSO_PURE") == "1":
        return []
    modules = sorted(str(path) for path in SEARCH.rglob("*.py") if path.name not in INTERPRETED)
    # Two libraries compile side by side, and a model without a privacy goal loads only one.
    forward = [module for module in modules if Path(module).is_relative_to(SEARCH / "privacy")]
    backward = [module for module in modules if module not in forward]
    groups = [(backward, "sayso.search.compiled"), (forward, "sayso.search.privacy.compiled")]
    try:
        from mypyc.build import mypycify

        # Only the compiled modules have to type-check here, where the run-time dependencies are absent.
        # The code mostly calls into Python, so a higher level of optimisation only takes longer to compile.
        found = mypycify(["--follow-imports=silent", *modules], opt_level="1", debug_level="0", separate=groups)
    except (ImportError, SystemExit) as error:
        print(f"mypyc failed ({error}); the search will run as pure Python", file=sys.stderr)
        return []
    for extension in found:
        extension.optional = True
    return found


setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
