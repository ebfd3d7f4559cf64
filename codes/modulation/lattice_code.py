"""A two-level lattice as a code of fixed length and limited power.

The lattice is C + 4Z^n. The first k0 + k1 bits of a message choose a point mod 4, and the shaping
lets the other bits choose among the points of least energy that agree with it. A point x is sent
as the amplitudes 2x + 1, which are symmetric about 0.
"""

import math
from typing import Literal, Protocol

import numpy as np

from ...support.arrays import Bits, Ints
from ...support.errors import InputError, check_choice
from ..lattice import Lattice
from .modulation import Encoded, Modulation, message_length, scrambled, within_peak
from .nested_shaping import NestedShaping, cube_layout, e8_layout
from .sphere_shaping import SphereShaping, useful_sizes

Shaping = Literal["sphere", "cube", "e8"]
LEAST_RATE, MOST_RATE = 2, 6


class Shaper(Protocol):
    def shape(self, residues: Bits, bits: Bits) -> Ints: ...

    def unshape(self, points: Ints) -> Bits: ...


class LatticeCode(Modulation):
    """Get one from `lattice_code`."""

    def __init__(self, lattice: Lattice, k: int, shaping: Shaping, shaper: Shaper) -> None:
        self.lattice, self.n, self.k = lattice, lattice.n, k
        self.shaping, self.shaper = shaping, shaper

    def __str__(self) -> str:
        return f"{self.shaping} shaping"

    def encode(self, bits: Bits) -> Encoded:
        coded, uncoded = np.split(scrambled(bits), [sum(self.lattice.k)], axis=1)
        points = self.shaper.shape(self.lattice.encode(coded).astype(np.uint8), uncoded)
        return Encoded(2 * points + 1, points)

    def message(self, words: Ints) -> Bits:
        coded, _ = self.lattice.message(words, check=False)
        return scrambled(np.hstack([coded, self.shaper.unshape(words)]))

    @property
    def shaping_gain_db(self) -> float:
        """The power saved against a cube that holds as many points. It is at most 1.53 dB."""
        squared_side = math.pow(4, (self.k + self.lattice.log2_volume) / self.n)
        return 10 * math.log10(squared_side / 12 / (self.rms / 2) ** 2)


def lattice_code(
    lattice: Lattice, rate: float | None, shaping: Shaping = "sphere", peak: float | None = None
) -> LatticeCode:
    """The code of `rate` bits a dimension, whose amplitudes stay within `peak` times their rms."""
    check_choice(shaping, Shaping)
    if lattice.levels != 2:
        raise InputError(f"shaping needs a lattice of two coded levels, not {lattice.levels}")
    if rate is None or not LEAST_RATE <= rate <= MOST_RATE:
        given = "give --rate" if rate is None else f"not {rate:g}"
        raise InputError(f"a lattice takes {LEAST_RATE} to {MOST_RATE} bits a dimension; {given}")
    n, k = lattice.n, message_length(rate, lattice.n)
    uncoded = k - sum(lattice.k)
    if shaping == "sphere":

        def build(sizes: int) -> LatticeCode:
            return LatticeCode(lattice, k, shaping, SphereShaping(n, uncoded, sizes))

        return within_peak(build, useful_sizes(n, uncoded), peak)
    if peak is not None:
        raise InputError(f"the peak of {shaping} shaping is fixed: only sphere takes a limit")
    layout = (cube_layout if shaping == "cube" else e8_layout)(n, uncoded)
    return LatticeCode(lattice, k, shaping, NestedShaping(layout, uncoded))
