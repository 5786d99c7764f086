"""The probability that a phrase is right, from the scores at and around it."""

from .estimator import Estimator
from .evidence import Evidence, Witness

__all__ = ["Estimator", "Evidence", "Witness"]
