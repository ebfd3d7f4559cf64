"""Scoring a design in stages, cheapest first."""

from .effort import Rejected
from .metrics import Objective
from .stages import Scorer

__all__ = ["Objective", "Rejected", "Scorer"]
