"""Noise that is pushed towards known sets, and how much likelier that makes any frame.

A frame takes one set, in any of its cyclic shifts, and the mean of the noise on its bits is moved
towards the other symbol (Cole, Wilson, Hall and Giallorenzi, 2006).
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ...support.kernel import kernel
from ..decoding.float_math import exp, f32
from ..graph.orbits import Bitset
from ..scenarios.channels import Mod2
from ..scenarios.links import CodeLink
from ..scenarios.noise import gaussian_noise
from .frames import batches

# In halves of the way to the other symbol. A codeword fails at 1, and a lone bit only near 2.
_STRENGTHS = np.array([0.55, 0.7, 0.85, 1.0, 1.2, 1.45, 1.8, 2.2])
_LARGEST_LOG = 80  # of a ratio: it fits float32, and such a frame's weight is nothing anyway


class Target(NamedTuple):
    """`harm` is the rate of the failures on a set's orbit, and `strength` their usual push."""

    harm: float
    strength: float


def strength_of(link: CodeLink, noise: Floats, bits: Bitset) -> float:
    """How far one frame's noise has carried these bits."""
    own = noise[channel_uses(link.code, bits)] / halfway(link)
    if not len(own):
        return 1.0
    if isinstance(link.channel, Mod2):  # either sign will do; the noise's own power is taken off
        return float(np.sqrt(max((own**2).mean() - halfway(link) ** -2, 0)))
    return float(own.mean())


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


class Pushes:
    def __init__(self, link: CodeLink, targets: Mapping[Bitset, Target]) -> None:
        self._link, self._means = link, (_STRENGTHS * halfway(link)).astype(f32)
        self._sets = [channel_uses(link.code, bits) for bits in targets]
        harms, strengths = np.array(list(targets.values())).T
        self._strengths = np.abs(strengths[:, None] - _STRENGTHS).argmin(axis=1)
        # Between the harm, which is known only roughly, and even shares.
        self._shares = np.sqrt(harms) / np.sqrt(harms).sum()

    def draw(self, frames: int, rng: Generator) -> BiasedFrames:
        link, z = self._link, symmetry_order(self._link.code)
        seed = int(rng.integers(2**63))
        chosen = rng.choice(len(self._sets), frames, p=self._shares)
        rows = np.repeat(np.arange(frames), [len(self._sets[index]) for index in chosen])
        bits = np.concatenate([self._sets[index] for index in chosen])
        turned = bits // z * z + (bits + rng.integers(z, size=frames)[rows]) % z
        signs = rng.choice([-1, 1], len(rows)) if isinstance(link.channel, Mod2) else 1
        offsets = signs * self._means[self._strengths[chosen]][rows]
        return BiasedFrames(seed, link.n, rows, turned, offsets)

    def ratios(self, noise: Floats) -> Floats:
        """The density of `draw` over that of the channel, for each frame."""
        ratios = np.zeros(len(noise))
        for batch in batches(self._link, len(noise)):
            ratios[batch] = self._batch_ratios(noise[batch])
        return ratios

    def _batch_ratios(self, noise: Floats) -> Floats:
        z, total = symmetry_order(self._link.code), np.zeros(len(noise))
        blocks = noise.reshape(len(noise), -1, z)
        twice = np.concatenate([blocks, blocks], axis=2).reshape(len(noise), -1)
        for strength in np.unique(self._strengths):
            mean, own = self._means[strength], np.flatnonzero(self._strengths == strength)
            logs = twice * mean
            if isinstance(self._link.channel, Mod2):
                logs = np.abs(logs) + np.log(f32(0.5) + f32(0.5) * np.exp(-2 * np.abs(logs)))
            bits = np.concatenate([self._sets[index] for index in own])
            ends = np.cumsum([0] + [len(self._sets[index]) for index in own])
            places = bits // z * 2 * z + bits % z
            total += _mixture(logs - mean * mean / 2, places, ends, self._shares[own] / z, z)
        return total


def halfway(link: CodeLink) -> float:
    """In unit noise."""
    return (0.5 if isinstance(link.channel, Mod2) else -1.0) / link.sigma


def channel_uses(code: Code, bits: Bitset) -> Ints:
    """The places in a frame of noise that carry `bits`: one for each time that a bit is sent.

    A frame has a place for each bit of the code, and then one for each repetition.
    """
    once = np.array([bit for bit in bits if bit // code.z not in code.punctured], dtype=np.int64)
    if not code.repeated:
        return once
    return np.append(once, code.n + np.flatnonzero(np.isin(_repeated_bits(code), once)))


@lru_cache(maxsize=4)
def _repeated_bits(code: Code) -> Ints:
    return np.array(code.repeated)


def symmetry_order(code: Code) -> int:
    """The size of the cyclic shifts under which every bit is sent as often as its image."""
    return 1 if code.repeated else code.z


@kernel
def _mixture(logs: Floats, places: Ints, ends: Ints, shares: Floats, z: int) -> Floats:
    """Each block is in `logs` twice over, so that the z shifts of a bit are one slice."""
    ratios, sums = np.zeros(len(logs)), np.empty(z, dtype=f32)
    for frame in range(len(logs)):
        for index in range(len(shares)):
            sums[:] = 0
            for place in places[ends[index] : ends[index + 1]]:
                shifts = logs[frame, place : place + z]
                for turn in range(z):
                    sums[turn] += shifts[turn]
            for turn in range(z):
                sums[turn] = exp(max(min(sums[turn], f32(_LARGEST_LOG)), f32(-_LARGEST_LOG)))
            ratios[frame] += shares[index] * sums.sum()
    return ratios
