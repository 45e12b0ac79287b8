"""The `.sayso` language.

Reading order: `tokens` and `tree` turn text into nodes; `vocabulary` collects the declarations; `expressions`
builds terms and formulas; `roles` and `lower` build the model.
"""

from sayso.syntax.native.lower import parse_model
from sayso.syntax.native.question import parse_question

__all__ = ["parse_model", "parse_question"]
