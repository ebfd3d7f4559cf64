"""Mean-shift importance sampling towards known sets (Cole, Wilson, Hall and Giallorenzi, 2006).

Each frame picks one set and one of its cyclic shifts, and the mean of the noise on those bits is
shifted towards the other symbol. The biased density is the mixture of all these choices.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Floats, Ints
from ...support.kernel import kernel
from ..decoding.float_math import exp, f32
from ..scenarios.links import CodeLink
from ..scenarios.noise import gaussian_noise
from .frames import LazyFrames, batches, fails
from .geometry import channel_uses, decision_boundary, symmetry_order
from .known_sets import KnownSets

# A set's mean shift is the nearest of these multiples of the decision boundary, so that many sets
# share one table of log ratios. A codeword fails at 1, and a single bit only near 2.
_STRENGTHS = np.array([0.55, 0.7, 0.85, 1.0, 1.2, 1.45, 1.8, 2.2])
# Log ratios are clipped to this, which fits float32. A frame past it has a negligible weight.
_LARGEST_LOG_RATIO = 80


class BiasedFrames(NamedTuple):
    """Numbered frames of Gaussian noise, in which `offsets` are added at `rows` and `columns`.

    The rows rise. Only the offsets are stored, and the noise is generated from the seed on demand.
    """

    seed: int
    n: int
    rows: Ints
    columns: Ints
    offsets: Floats

    def noise(self, first: int, end: int) -> Floats:
        noise = gaussian_noise(self.seed, first, end - first, self.n)
        own = slice(*np.searchsorted(self.rows, [first, end]))
        noise[self.rows[own] - first, self.columns[own]] += self.offsets[own]
        return noise


class BiasedNoise:
    """The distribution of the unit noise on a `link`, biased towards the given `sets`."""

    def __init__(self, link: CodeLink, sets: KnownSets) -> None:
        boundary = decision_boundary(link)
        self._link, self._z = link, symmetry_order(link.code)
        self._is_two_sided = boundary.is_two_sided
        self._means = (_STRENGTHS * boundary.position).astype(f32)
        self._uses = [channel_uses(link.code, bits) for bits in sets]
        rates, strengths = np.array(list(sets.values())).T
        self._mean_indices = np.abs(strengths[:, None] - _STRENGTHS).argmin(axis=1)
        # The rates are known only roughly, so the square root moves the choice towards uniform.
        self._probabilities = np.sqrt(rates) / np.sqrt(rates).sum()

    def draw(self, frames: int, rng: Generator) -> BiasedFrames:
        z, seed = self._z, int(rng.integers(2**63))
        chosen = rng.choice(len(self._uses), frames, p=self._probabilities)
        rows = np.repeat(np.arange(frames), [len(self._uses[index]) for index in chosen])
        uses = np.concatenate([self._uses[index] for index in chosen])
        rotated = uses // z * z + (uses + rng.integers(z, size=frames)[rows]) % z
        signs = rng.choice([-1, 1], len(rows)) if self._is_two_sided else 1
        offsets = signs * self._means[self._mean_indices[chosen]][rows]
        return BiasedFrames(seed, self._link.n, rows, rotated, offsets)

    def density_ratios(self, noise: Floats) -> Floats:
        """The biased density over the channel's own, for each frame of `noise`."""
        ratios = np.zeros(len(noise))
        for batch in batches(self._link, len(noise)):
            ratios[batch] = self._batch_ratios(noise[batch])
        return ratios

    def _batch_ratios(self, noise: Floats) -> Floats:
        z, ratios = self._z, np.zeros(len(noise))
        blocks = noise.reshape(len(noise), -1, z)
        doubled = np.concatenate([blocks, blocks], axis=2).reshape(len(noise), -1)
        for mean_index in np.unique(self._mean_indices):
            members = np.flatnonzero(self._mean_indices == mean_index)
            uses = np.concatenate([self._uses[index] for index in members])
            ends = np.cumsum([0] + [len(self._uses[index]) for index in members])
            places = uses // z * 2 * z + uses % z
            log_ratios = self._log_ratios(doubled, self._means[mean_index])
            ratios += _mixture_ratios(log_ratios, places, ends, self._probabilities[members] / z, z)
        return ratios

    def _log_ratios(self, noise: Floats, mean: f32) -> Floats:
        """For each value x, the log of the density that is shifted by `mean` over the unit one.

        That is x m - m^2 / 2. A shift of either sign has log cosh(x m) in place of x m.
        """
        logs = noise * mean
        if self._is_two_sided:
            logs = np.abs(logs) + np.log(f32(0.5) + f32(0.5) * np.exp(-2 * np.abs(logs)))
        return logs - mean * mean / 2


def biased_failures(
    link: CodeLink, biased: BiasedNoise, frames: int, rng: Generator
) -> tuple[LazyFrames, Floats]:
    """Decode so many biased `frames`, and return those that fail with their density ratios."""
    drawn, failed, ratios = biased.draw(frames, rng), list[int](), list[float]()
    for batch in batches(link, frames):
        noise = drawn.noise(batch.start, batch.stop)
        rows = np.flatnonzero(fails(link, noise))
        failed += (batch.start + rows).tolist()
        ratios += biased.density_ratios(noise[rows]).tolist()
    return LazyFrames(partial(drawn.noise, row, row + 1) for row in failed), np.array(ratios)


@kernel
def _mixture_ratios(
    log_ratios: Floats, places: Ints, ends: Ints, probabilities: Floats, z: int
) -> Floats:
    """For each frame, sum the density ratios of all z shifts of each set, by its probability.

    Set i lies at `places[ends[i]:ends[i + 1]]`. A row of `log_ratios` holds each block of z values
    twice in a row, so that the z cyclic shifts of a place are one slice.
    """
    ratios, sums = np.zeros(len(log_ratios)), np.empty(z, dtype=f32)
    largest = f32(_LARGEST_LOG_RATIO)
    for frame in range(len(log_ratios)):
        for index in range(len(probabilities)):
            sums[:] = 0
            for place in places[ends[index] : ends[index + 1]]:
                terms = log_ratios[frame, place : place + z]
                for shift in range(z):
                    sums[shift] += terms[shift]
            for shift in range(z):
                sums[shift] = exp(max(min(sums[shift], largest), -largest))
            ratios[frame] += probabilities[index] * sums.sum()
    return ratios
