"""Where in a frame of noise a set of bits lies, and which way the noise must go to flip it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ..graph.orbits import Bitset
from ..scenarios.channels import Bpsk, Mod2
from ..scenarios.links import CodeLink, LatticeLink, LevelLink, Link, TieProneLink
from ..scenarios.power_limited import ShapedLatticeLink


class Boundary(NamedTuple):
    """The decision boundary of one channel use, halfway between the two symbols.

    Attributes:
        position: The value of the unit noise that reaches it.
        is_two_sided: Whether the opposite value reaches one too, as on the mod-2 channel.
    """

    position: float
    is_two_sided: bool


def decision_boundary(link: CodeLink) -> Boundary:
    """The boundary of the link's channel. A subclass may move it, so the class must be exact."""
    if type(link.channel) is Bpsk:
        return Boundary(-1.0 / link.sigma, is_two_sided=False)
    if type(link.channel) is Mod2:
        return Boundary(0.5 / link.sigma, is_two_sided=True)
    raise InputError(
        "a floor is estimated only for BPSK or the mod-2 channel in Gaussian noise, and not for "
        f"the channel {type(link.channel).__name__}: simulate it, or use --vnr, --ebn0 or --snr. "
        "With --esn0 it takes 4-QAM, and sphere shaping without --peak"
    )


def check_link(link: Link) -> None:
    """Refuse a link unless it sends the all-zero word over channels whose boundary is known.

    A `TieProneLink` passes, because its decoder is at fault and not its scenario. Its all-zero word
    always fails, which ranks it last in a search, and `estimate_floor` gives no number for it.
    """
    for coded in link.coded_links:
        decision_boundary(coded)
    if type(link) not in (CodeLink, LevelLink, LatticeLink, ShapedLatticeLink, TieProneLink):
        raise InputError(
            "a floor is estimated on the all-zero word, which this scenario does not send: "
            "simulate it"
        )


def strength_of(link: CodeLink, noise: Floats, bits: Bitset) -> float:
    """How far one frame of `noise` has moved `bits` on average, where 1 is the boundary."""
    boundary = decision_boundary(link)
    moves = noise[channel_uses(link.code, bits)] / boundary.position
    if not len(moves):
        return 1.0
    if boundary.is_two_sided:
        # Noise of either sign causes errors, so this measures the power beyond the noise's own.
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


def most_in_message(link: CodeLink, bits: Bitset) -> Bitset:
    """The cyclic shift of `bits` that has the most message bits, if only those count.

    The message need not fill whole blocks, so one member of an orbit can spoil it and another not.
    """
    code, z = link.code, symmetry_order(link.code)
    if link.count == "word" or isinstance(link, LevelLink):
        return bits
    is_message = np.zeros(code.n, dtype=np.bool_)
    is_message[code.message_bits] = True
    own = np.array(bits)
    members = own // z * z + (own + np.arange(z)[:, None]) % z
    return tuple(sorted(members[is_message[members].sum(axis=1).argmax()].tolist()))


@lru_cache(maxsize=4)
def _repeated_bits(code: Code) -> Ints:
    return np.array(code.repeated)
