"""Which build of the search is installed."""

from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec


def is_compiled() -> bool:
    spec = find_spec("sayso.search.searcher")
    return spec is not None and isinstance(spec.loader, ExtensionFileLoader)
