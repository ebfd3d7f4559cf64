"""Keeping the annealing of a threshold clear of light words that no shifts can remove.

Circulants commute, so a protograph has words whose weight does not grow with z (Smarandache and
Vontobel, 2012). A long code is limited by those, and a good threshold favours them. At a small z
they are lost among the words that shifts can remove, so there the guard does nothing.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix
from ...evaluate import Decoder
from ...evaluate.scenarios.links import CodeLink
from ...evaluate.simulation.word_floor import word_floor
from ..study.dense_rule import working_sigma
from ..study.plan import Plan
from .draft import Draft

_SMALLEST_Z = 128
# The words are checked each time that the threshold has gained this much, since one check costs as
# much as thousands of moves.
_CHECK_EVERY_DB = 0.01
# The search for words tries two or more error impulses for each block column, because a word that
# it misses stays in the design for good.
_IMPULSES = 64
# The words may make this share of the target. Their union bound is low, as trapping sets add to it.
_TARGET_SHARE = 0.1
# After backtracking this often, the annealing only trades one light word for another.
_MOST_BACKTRACKS = 100


class FloorGuard:
    """`safe` is the last draft whose words were checked and found no worse, with its threshold."""

    def __init__(self, plan: Plan, draft: Draft, threshold: float, rng: Generator) -> None:
        self._scenario, self._target = plan.scenario, plan.settings.score.target_wer
        self._rng, self._is_on = rng, draft.z >= _SMALLEST_Z
        self.safe, self._backtracks = (draft, threshold), 0
        self._floor = self._floor_of(draft) if self._is_on else 0.0

    @property
    def has_given_up(self) -> bool:
        return self._backtracks == _MOST_BACKTRACKS

    @property
    def next_check(self) -> float:
        """The threshold at which the annealing must stop for a `step`."""
        return self.safe[1] - _CHECK_EVERY_DB if self._is_on else -math.inf

    def step(self, draft: Draft, threshold: float) -> tuple[Draft, float]:
        """Return where the annealing goes on from: this draft, or the `safe` one."""
        if self._is_on:
            if threshold > self.next_check:
                return draft, threshold
            floor = self._floor_of(draft)
            if floor > max(self._floor, _TARGET_SHARE * self._target):
                self._backtracks += 1
                return self.safe
            self._floor = floor
        self.safe = draft, threshold
        return self.safe

    def _floor_of(self, draft: Draft) -> float:
        """The union bound of a random lifting, where its waterfall would meet the target."""
        edges = draft.edges.copy()
        edges[:, 2] = self._rng.integers(draft.z, size=len(edges))
        code = BaseMatrix(draft.shape, draft.z, np.unique(edges, axis=0), draft.punctured).code
        at_threshold = self._scenario.protograph_channel(draft.protograph, draft.punctured)
        sigma = working_sigma(draft.n, at_threshold.noise, self._target)
        return word_floor(CodeLink(code, replace(at_threshold, noise=sigma), Decoder()), _IMPULSES)
