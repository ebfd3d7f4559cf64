"""A protograph's PEXIT threshold, which costs a thousandth of a simulation.

The threshold alone would fill a matrix with bits of degree 2 and raise its error floor, so it is
taken at few iterations.
"""

import math

from ..study.plan import Plan
from .draft import Draft

# A threshold is taken at this many iterations, since one that needs more holds only for long codes.
_FEWEST_ITERATIONS = 30
# A long code gets this many times sqrt(n) instead.
_ITERATIONS_PER_ROOT_N = 0.75
# One iteration of the study's decoder stands for this many of PEXIT, which asks for more certainty.
_ITERATIONS_PER_PASS = {"flooding": 1.25, "layered": 2.5}


class Screen:
    """Calling it gives a draft's threshold in dB, up to a constant. Turned off, it passes all."""

    def __init__(self, plan: Plan) -> None:
        protograph, score = plan.settings.protograph, plan.settings.score
        self._scenario, self._is_on = plan.scenario, bool(protograph and protograph.screen)
        self._most_iterations = score.iterations * _ITERATIONS_PER_PASS[score.schedule]

    def __call__(self, draft: Draft) -> float:
        if not self._is_on:
            return 0.0
        iterations = self._iterations(draft)
        return self._scenario.protograph_threshold(draft.protograph, draft.punctured, iterations)

    def passes(self, draft: Draft, db: float) -> bool:
        """Whether the draft's threshold is at most `db`. That is far quicker than finding it."""
        if not self._is_on:
            return True
        iterations = self._iterations(draft)
        return self._scenario.protograph_decodes(draft.protograph, draft.punctured, iterations, db)

    def _iterations(self, draft: Draft) -> int:
        by_length = max(_FEWEST_ITERATIONS, _ITERATIONS_PER_ROOT_N * math.sqrt(draft.n))
        return round(min(by_length, max(self._most_iterations, _FEWEST_ITERATIONS / 2)))
