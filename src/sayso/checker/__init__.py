"""Judges proofs and attacks. It imports only the data model, looks for no attack, and accepts nothing unknown.

Reading order: `rules` (one step of a proof), `proofs` (a whole proof), `replay` (a run), `losses` (a lost key),
`goals` (what the run breaks). For privacy: `frames` (recipes and tests), `steps` and `following` (all runs with given
moves), `rivals` (those of the other world), `privacy` (the attack).
"""

from sayso.checker.goals import check_attack, check_reach
from sayso.checker.proofs import check_answer
from sayso.checker.rejection import Rejection

__all__ = ["Rejection", "check_answer", "check_attack", "check_reach"]
