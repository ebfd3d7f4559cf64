"""Symmetric binary-input channels. Each turns unit Gaussian noise into the LLRs of a sent 0."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...support.arrays import Floats
from ...support.errors import InputError
from ..decoding.float_math import MAX_EXPONENT, f32
from ..decoding.llrs import mod2_llrs
from .noise import noise_of_frames

_LARGEST_EXPONENT = 1000  # A larger power of two could overflow a float.


@dataclass(frozen=True)
class Channel:
    """`noise` is the standard deviation, or for a discrete channel its probability of error."""

    noise: float
    is_discrete: ClassVar[bool] = False
    has_pairwise_error: ClassVar[bool] = False

    def llrs(self, unit_noise: Floats) -> Floats:
        raise NotImplementedError

    def draw(self, seed: int, frames: ArrayLike, n: int) -> Floats:
        """The LLRs of the frames with these numbers, a frame a row."""
        return self.llrs(noise_of_frames(seed, frames, n))

    def pairwise_error(self, weight: int) -> float:
        """The chance that one word with `weight` sent bits fits the channel better than zero."""
        raise InputError("the errors of light codewords are not known for this channel")

    def llr_distribution(self) -> tuple[Floats, Floats]:
        """Values, and their probabilities."""
        points = np.linspace(-10, 10, 4001)
        density = np.exp(-(points**2) / 2)
        return self.llrs(points.astype(f32)).astype(np.float64), density / density.sum()


class Bpsk(Channel):
    """0 is sent as +1, and 1 as -1."""

    has_pairwise_error = True

    def llrs(self, unit_noise: Floats) -> Floats:
        return unit_noise * f32(2 / self.noise) + f32(2 / self.noise**2)

    def draw(self, seed: int, frames: ArrayLike, n: int) -> Floats:
        return noise_of_frames(seed, frames, n, 2 / self.noise**2, 2 / self.noise)

    def pairwise_error(self, weight: int) -> float:
        return math.erfc(math.sqrt(weight / 2) / self.noise) / 2


class Mod2(Channel):
    """The bit is the parity of an integer, as at a lattice's level."""

    has_pairwise_error = True

    def llrs(self, unit_noise: Floats) -> Floats:
        return mod2_llrs(unit_noise, self.noise, gain=self.noise)

    def pairwise_error(self, weight: int) -> float:
        """It is a union bound, since each of the word's bits can be reached from either side."""
        one_side = math.erfc(math.sqrt(weight / 8) / self.noise)
        return min(1.0, math.ldexp(one_side, min(weight, _LARGEST_EXPONENT) - 1))


class Bsc(Channel):
    """The binary symmetric channel."""

    is_discrete = True

    def llrs(self, unit_noise: Floats) -> Floats:
        return np.where(_happens(self.noise, unit_noise), f32(-self._size), f32(self._size))

    def llr_distribution(self) -> tuple[Floats, Floats]:
        return np.array([-self._size, self._size]), np.array([self.noise, 1 - self.noise])

    @property
    def _size(self) -> float:
        return math.log((1 - self.noise) / self.noise) if self.noise else float(MAX_EXPONENT)


class Bec(Channel):
    """The binary erasure channel."""

    is_discrete = True

    def llrs(self, unit_noise: Floats) -> Floats:
        return np.where(_happens(self.noise, unit_noise), f32(0), MAX_EXPONENT)

    def llr_distribution(self) -> tuple[Floats, Floats]:
        return np.array([0, float(MAX_EXPONENT)]), np.array([self.noise, 1 - self.noise])


def _happens(probability: float, unit_noise: Floats) -> np.ndarray:
    if not 0 < probability < 1:
        return np.full(unit_noise.shape, probability == 1)
    return unit_noise < NormalDist().inv_cdf(probability)
