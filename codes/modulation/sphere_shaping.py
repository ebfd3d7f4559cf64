"""Sphere shaping: the matcher picks each coordinate among the points of its coset of 4Z."""

import numpy as np

from ...support.arrays import Bits, Ints
from .integer_math import UNITS, log2
from .matcher import Matcher, holds

# A coset needs 2^(u/n) points for u uncoded bits. With 2^(280/256) times as many, the largest
# amplitude is about 4.5 times the rms, and cutting the Gaussian's tails there costs nothing.
_SPARE_POINTS = 280


class SphereShaping:
    """Carries `length` bits on `n` coordinates x, whose amplitudes 2x + 1 take so many `sizes`."""

    def __init__(self, n: int, length: int, sizes: int) -> None:
        by_energy = sorted(range(-sizes, sizes), key=lambda x: abs(2 * x + 1))
        cosets = [np.array([x for x in by_energy if x % 4 == residue]) for residue in range(4)]
        self.sizes = sizes
        self._points = np.zeros((4, max(map(len, cosets))), dtype=np.int16)
        self._symbols = np.zeros(2 * sizes, dtype=np.uint8)
        for residue, points in enumerate(cosets):
            self._points[residue, : len(points)] = points
            self._symbols[points + sizes] = np.arange(len(points))
        self._matcher = Matcher([(2 * points + 1) ** 2 for points in cosets], n, length)

    def shape(self, residues: Bits, bits: Bits) -> Ints:
        """The points that have these `residues` mod 4, and carry the `bits`."""
        symbols = self._matcher.match(bits, residues)
        return self._points.take(residues * np.int16(self._points.shape[1]) + symbols)

    def unshape(self, points: Ints) -> Bits:
        symbols = self._symbols.take(points + self.sizes, mode="clip")
        return self._matcher.unmatch(symbols, (points & 3).astype(np.uint8))


def useful_sizes(n: int, length: int) -> range:
    """From the fewest sizes of amplitude that carry the bits, to the most that gain anything."""
    fewest = ample = 2
    while not holds(fewest, n, length):
        fewest += 1
    while n * log2(ample) < UNITS * length + n * _SPARE_POINTS:
        ample += 1
    # There are two signs to each size, and four cosets.
    return range(2 * fewest, 2 * max(fewest, ample) + 1)
