"""Judges proofs and attacks. It imports only the data model, does no search, and accepts nothing it does not know.

Reading order: `rules` (one step of a proof), `proofs` (a whole proof), `replay` (a run), `losses` (a lost key),
`goals` (what the run breaks).
"""

from sayso.checker.goals import check_attack, check_reach
from sayso.checker.proofs import check_answer
from sayso.checker.rejection import Rejection

__all__ = ["Rejection", "check_answer", "check_attack", "check_reach"]
