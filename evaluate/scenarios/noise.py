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

u32 = np.uint32
u64 = np.uint64
_STATE_STEP = u64(0x9E3779B97F4A7C15)
_PAIRS_AT_ONCE = 1024  # The values of so many pairs fit the first-level cache between their steps.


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
    noise = np.empty((len(numbers), n), dtype=f32)
    _fill(noise, _key(seed), numbers, f32(mean), f32(deviation))
    return noise


@kernel
def peaks(noise: Floats) -> Floats:
    """The largest magnitude in each row.

    Magnitudes are ordered as their bit patterns are, and a maximum of integers is vectorised.
    """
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
def _draw_words(key: u64, first: int, high: Ints, low: Ints) -> None:
    """Write the two halves of SplitMix64's outputs, from its output number `first` on."""
    state = key + u64(first) * _STATE_STEP
    for i in range(len(high)):
        bits = (state ^ (state >> u64(30))) * u64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
        bits ^= bits >> u64(31)
        high[i], low[i] = u32(bits >> u64(32)), u32(bits)
        state += _STATE_STEP


@inline
def _to_polar(high: Ints, low: Ints, radii: Floats, angles: Floats) -> None:
    """Turn random words, given by their halves, into pairs of Gaussian values in polar form.

    The top 42 bits of a word give the radius. The last 21 give an angle on half of the circle, and
    the bit between them gives the radius a sign, which covers the other half.
    """
    for i in range(len(high)):
        coarse = f32(np.int32(high[i] >> u32(11)))
        fine = f32(np.int32((high[i] & u32(2**11 - 1)) << u32(10) | low[i] >> u32(22)))
        radii[i] = coarse * f32(2.0**-21) + (fine + f32(0.5)) * f32(2.0**-42)
    for i in range(len(high)):
        radii[i] = log(radii[i])
    for i in range(len(high)):
        radius = np.sqrt(abs(f32(2) * radii[i]))
        radii[i] = -radius if low[i] & u32(2**21) else radius
        steps = f32(np.int32(low[i] & u32(2**21 - 1)))
        angles[i] = (steps + f32(0.5 - 2.0**20)) * f32(math.pi * 2.0**-21)


@kernel
def _fill(noise: Floats, key: u64, numbers: Ints, mean: f32, deviation: f32) -> None:
    """The first half of a frame has the cosines of its pairs, and the second half the sines.

    Each step has a short loop of its own. That is twice as fast as one loop, in which the CPU
    waits on each pair's long chain of operations.
    """
    pairs = (noise.shape[1] + 1) // 2
    at_once = max(1, _PAIRS_AT_ONCE // max(1, pairs))
    high, low = np.empty(at_once * pairs, dtype=u32), np.empty(at_once * pairs, dtype=u32)
    radii, angles = np.empty(len(high), dtype=f32), np.empty(len(high), dtype=f32)
    for start in range(0, len(noise), at_once):
        frames = min(at_once, len(noise) - start)
        for frame in range(frames):
            own = slice(frame * pairs, (frame + 1) * pairs)
            _draw_words(key, numbers[start + frame] * pairs, high[own], low[own])
        _to_polar(high[: frames * pairs], low, radii, angles)
        for frame in range(frames):
            radius, angle = radii[frame * pairs :], angles[frame * pairs :]
            left, right = noise[start + frame, :pairs], noise[start + frame, pairs:]
            for i in range(len(left)):
                left[i] = radius[i] * cos(angle[i]) * deviation + mean
            for i in range(len(right)):
                right[i] = radius[i] * sin(angle[i]) * deviation + mean
