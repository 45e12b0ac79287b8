"""A model as `.sayso` text."""

from sayso.syntax.printer.items import print_model

__all__ = ["print_model"]
