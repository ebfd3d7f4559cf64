"""Scoring a design in stages, cheapest first."""

from .metrics import Objective
from .stages import Rejected, Scorer

__all__ = ["Objective", "Rejected", "Scorer"]
