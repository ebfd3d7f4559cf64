"""Where in a frame of noise a set of bits lies, and which way the noise must go to flip it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ..graph.orbits import Bitset
from ..scenarios.channels import Mod2
from ..scenarios.links import CodeLink


class Boundary(NamedTuple):
    """The decision boundary of one channel use, halfway between the two symbols.

    Attributes:
        position: The value of the unit noise that reaches it.
        is_two_sided: Whether the opposite value reaches one too, as on the mod-2 channel.
    """

    position: float
    is_two_sided: bool


def decision_boundary(link: CodeLink) -> Boundary:
    if isinstance(link.channel, Mod2):
        return Boundary(0.5 / link.sigma, is_two_sided=True)
    return Boundary(-1.0 / link.sigma, is_two_sided=False)


def strength_of(link: CodeLink, noise: Floats, bits: Bitset) -> float:
    """How far one frame of `noise` has moved `bits` on average, where 1 is the boundary."""
    boundary = decision_boundary(link)
    moves = noise[channel_uses(link.code, bits)] / boundary.position
    if not len(moves):
        return 1.0
    if boundary.is_two_sided:
        # Either sign does harm, so this measures the power that exceeds the noise's own.
        return float(np.sqrt(max((moves**2).mean() - boundary.position**-2, 0)))
    return float(moves.mean())


def channel_uses(code: Code, bits: Bitset) -> Ints:
    """The places in a frame of noise that carry `bits`: one for each time that a bit is sent.

    A frame has a place for each bit of the code, and then one for each repetition.
    """
    once = np.array([bit for bit in bits if bit // code.z not in code.punctured], dtype=np.int64)
    if not code.repeated:
        return once
    return np.append(once, code.n + np.flatnonzero(np.isin(_repeated_bits(code), once)))


def symmetry_order(code: Code) -> int:
    """The number of cyclic shifts that leave the code as it is sent unchanged.

    Repeated bits are chosen one by one, so they break the symmetry of the circulants.
    """
    return 1 if code.repeated else code.z


@lru_cache(maxsize=4)
def _repeated_bits(code: Code) -> Ints:
    return np.array(code.repeated)
