"""A protograph's PEXIT threshold, which costs a thousandth of a simulation.

The threshold alone would fill a matrix with bits of degree 2 and raise its error floor, so it is
taken at few iterations.
"""

import math
from typing import Any

from ...evaluate.graph.threshold import decodes_at, threshold_sigma
from ..study.settings import Settings
from .draft import Draft

_FEWEST_ITERATIONS = 30  # a threshold that needs more holds only for far longer codes
_ITERATIONS_A_ROOT = 0.75  # times sqrt(n), for those
_ITERATIONS_A_PASS = {"flooding": 1.25, "layered": 2.5}  # PEXIT asks for more than a decoder does


class Screen:
    def __init__(self, settings: Settings) -> None:
        self._is_lattice = settings.lattice is not None
        self._is_on = bool(settings.protograph and settings.protograph.screen)
        self._most_iterations = (
            settings.score.iterations * _ITERATIONS_A_PASS[settings.score.schedule]
        )

    def __call__(self, draft: Draft) -> float:
        """In dB up to a constant, with the rates that the rows would give if independent."""
        if not self._is_on:
            return 0.0
        sigma = threshold_sigma(draft.protograph, **self._analysis(draft))
        return 10 * math.log10(self._scale(draft) / sigma**2)

    def passes(self, draft: Draft, bar: float) -> bool:
        """Whether its threshold is at most `bar`. That is far quicker than finding it."""
        if not self._is_on:
            return True
        sigma = math.sqrt(self._scale(draft) / 10 ** (bar / 10))
        return decodes_at(draft.protograph, sigma, **self._analysis(draft))

    def _analysis(self, draft: Draft) -> dict[str, Any]:
        by_length = max(_FEWEST_ITERATIONS, _ITERATIONS_A_ROOT * math.sqrt(draft.n))
        iterations = round(min(by_length, max(self._most_iterations, _FEWEST_ITERATIONS / 2)))
        return {"mod2": self._is_lattice, "punctured": draft.punctured, "iterations": iterations}

    def _scale(self, draft: Draft) -> float:
        rows, columns = (size - len(draft.punctured) for size in draft.shape)
        return math.pow(4, rows / columns) if self._is_lattice else columns / (columns - rows)
