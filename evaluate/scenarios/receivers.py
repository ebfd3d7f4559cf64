"""Decoding a signal of mean power 1, in Gaussian noise of deviation `sigma`."""

import math

from ...codes.modulation.lattice_code import LatticeCode
from ...codes.modulation.qam_code import QamCode
from ...support.arrays import Floats, Ints
from ..decoding.decoder import Decoder
from ..decoding.multistage import decode_levels
from ..decoding.propagation import Decoded


def noise_deviation(esn0_db: float) -> float:
    return math.pow(10, -esn0_db / 20)


def decode_qam(
    code: QamCode, signal: Floats, sigma: float, decoder: Decoder
) -> tuple[Floats, Decoded]:
    """The LLRs of the codeword's bits, and what the decoder makes of them."""
    llrs = code.llrs(signal * code.rms, sigma * code.rms)
    return llrs, decoder.decode_unchecked(code.code, llrs)


def decode_lattice(
    code: LatticeCode, signal: Floats, sigma: float, decoder: Decoder
) -> tuple[Ints, list[tuple[Floats, Decoded]]]:
    """The points, and each coded level's LLRs and words.

    The signal is first scaled by the MMSE factor (Erez and Zamir, 2004). That accounts exactly for
    amplitudes with a Gaussian distribution, and leaves less noise for the lattice's decoder.
    """
    factor, unit = 1 / (1 + sigma**2), code.rms / 2
    coordinates = signal * (factor * unit) - 0.5
    return decode_levels(code.lattice, coordinates, noise_after_scaling(code, sigma), decoder)


def noise_after_scaling(code: LatticeCode, sigma: float) -> float:
    """The deviation of the noise that MMSE scaling leaves, in the lattice's coordinates."""
    return sigma * (code.rms / 2) * math.sqrt(1 / (1 + sigma**2))
