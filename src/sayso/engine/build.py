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
    """Equal for two installations of the same source, compiled or not."""
    from hashlib import sha256

    package = Path(__file__).parent.parent
    sources = sorted(source.read_text(encoding="utf-8") for source in package.rglob("*.py"))
    return sha256("".join(sources).encode()).hexdigest()
