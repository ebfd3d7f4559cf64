"""Keeps a climb in threshold clear of light words that no shifts can remove.

Circulants commute, so a protograph has words whose weight does not grow with z (Smarandache and
Vontobel, 2012). A long code is limited by those, and a good threshold favours them. At a small z
they are lost among the words that shifts can remove, so there the guard does nothing.
"""

import numpy as np
from numpy.random import Generator

from ...codes import BaseMatrix
from ...evaluate import Decoder, threshold_sigma
from ...evaluate.scenarios.channels import Bpsk, Mod2
from ...evaluate.scenarios.links import CodeLink
from ...evaluate.simulation.word_floor import word_floor
from ..study.dense_rule import working_sigma
from ..study.settings import Settings
from .draft import Draft

_SMALLEST_Z = 128
_STRIDE_DB = 0.01  # of threshold gained between two looks, each worth some 500 moves
_IMPULSES = 64  # two or more for each block column: a missed word stays for good
_SHARE = 0.1  # of the target: the union bound of a few words is low, and near-words come on top
_MOST_RETREATS = 100  # by then the climb is only trading one light word for another


class FloorGuard:
    """`safe` is the last draft that was seen to be no worse for words, with its threshold."""

    def __init__(self, settings: Settings, draft: Draft, threshold: float, rng: Generator) -> None:
        self._settings, self._rng, self._is_on = settings, rng, draft.z >= _SMALLEST_Z
        self.safe, self._retreats = (draft, threshold), 0
        self._floor = self._floor_of(draft) if self._is_on else 0.0

    @property
    def is_spent(self) -> bool:
        return self._retreats == _MOST_RETREATS

    def step(self, draft: Draft, threshold: float) -> tuple[Draft, float]:
        """Where the climb goes on from: here, or back at `safe`."""
        if self._is_on:
            if threshold > self.safe[1] - _STRIDE_DB:
                return draft, threshold
            floor = self._floor_of(draft)
            if floor > max(self._floor, _SHARE * self._settings.score.target_wer):
                self._retreats += 1
                return self.safe
            self._floor = floor
        self.safe = draft, threshold
        return self.safe

    def _floor_of(self, draft: Draft) -> float:
        """With random shifts, where the waterfall would meet the target."""
        is_lattice, edges = self._settings.lattice is not None, draft.edges.copy()
        edges[:, 2] = self._rng.integers(draft.z, size=len(edges))
        code = BaseMatrix(draft.shape, draft.z, np.unique(edges, axis=0), draft.punctured).code
        threshold = threshold_sigma(draft.protograph, mod2=is_lattice, punctured=draft.punctured)
        sigma = working_sigma(draft.n, threshold, self._settings.score.target_wer)
        channel = Mod2(sigma) if is_lattice else Bpsk(sigma)
        return word_floor(CodeLink(code, channel, Decoder()), _IMPULSES)
