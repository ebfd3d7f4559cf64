"""Seeded Gaussian noise in which each frame depends on the seed and its own number alone.

Box-Muller on SplitMix64 (Steele, Lea and Flood, 2014), whose i-th output is a function of i. The
radius takes 42 random bits, so the tails are right out to 7.7 standard deviations.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...support.arrays import Floats, Ints
from ...support.errors import check_seed
from ...support.kernel import inline, kernel
from ..decoding.float_math import cos, f32, log, sin

u64 = np.uint64


def gaussian_noise(
    seed: int, first: int, frames: int, n: int, mean: float = 0.0, deviation: float = 1.0
) -> Floats:
    """Frames `first` to `first + frames` of noise, a frame a row."""
    return noise_of_frames(seed, np.arange(first, first + frames), n, mean, deviation)


def noise_of_frames(
    seed: int, frames: ArrayLike, n: int, mean: float = 0.0, deviation: float = 1.0
) -> Floats:
    """The noise of the frames with these numbers, a frame a row."""
    numbers = np.ascontiguousarray(frames, dtype=np.int64)
    noise = np.empty((len(numbers), n + n % 2), dtype=f32)
    _fill(noise, _key(seed), numbers, f32(mean), f32(deviation))
    return np.ascontiguousarray(noise[:, :n])


@kernel
def peaks(noise: Floats) -> Floats:
    """The largest size in each row. Sizes order as their bits do, and integers vectorise."""
    sizes = np.zeros(len(noise), dtype=np.int32)
    for frame in range(len(noise)):
        row, largest = noise[frame].view(np.int32), np.int32(0)
        for i in range(len(row)):
            largest = max(largest, np.int32(row[i] & np.int32(2**31 - 1)))
        sizes[frame] = largest
    return sizes.view(f32)


@lru_cache(maxsize=16)
def _key(seed: int) -> u64:
    check_seed(seed)
    return u64(np.random.SeedSequence(seed).generate_state(1, u64)[0])


@inline
def _splitmix(key: u64, index: int) -> u64:
    bits = key + u64(index) * u64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return bits ^ (bits >> u64(31))


@inline
def _field(bits: u64, lowest: int, width: int) -> f32:
    return f32(np.int32((bits >> u64(lowest)) & u64((1 << width) - 1)))


@inline
def _gaussian_pair(bits: u64) -> tuple[f32, f32]:
    coarse, fine = _field(bits, 43, 21), _field(bits, 22, 21) + f32(0.5)
    uniform = coarse * f32(2.0**-21) + fine * f32(2.0**-42)
    sign = f32(1) - f32(2) * _field(bits, 21, 1)
    radius = np.sqrt(abs(f32(2) * log(uniform))) * sign
    # The radius's sign covers the other half of the circle.
    angle = (_field(bits, 0, 21) + f32(0.5 - 2.0**20)) * f32(math.pi * 2.0**-21)
    return radius * cos(angle), radius * sin(angle)


@kernel
def _fill(noise: Floats, key: u64, numbers: Ints, mean: f32, deviation: f32) -> None:
    pairs = noise.shape[1] // 2
    for frame in range(len(noise)):
        left, right = noise[frame, :pairs], noise[frame, pairs:]
        first = numbers[frame] * pairs
        for i in range(pairs):
            x, y = _gaussian_pair(_splitmix(key, first + i))
            left[i], right[i] = x * deviation + mean, y * deviation + mean
