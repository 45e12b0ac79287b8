"""Which build of the search is installed."""

from functools import cache
from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec
from pathlib import Path


def is_compiled() -> bool:
    spec = find_spec("sayso.search.searcher")
    return spec is not None and isinstance(spec.loader, ExtensionFileLoader)


@cache
def fingerprint() -> str:
    """Equal for two installations, compiled or not, whose workers run the same source."""
    from hashlib import sha256

    package = Path(__file__).parent.parent
    files = [file for layer in ("model", "logic", "search", "engine") for file in (package / layer).rglob("*.py")]
    sources = sorted(file.read_text(encoding="utf-8") for file in files)
    return sha256("".join(sources).encode()).hexdigest()
