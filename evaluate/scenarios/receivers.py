"""Decoding a signal of mean power 1, in Gaussian noise of deviation `sigma`."""

import math
from functools import lru_cache

import numpy as np

from ...codes.modulation.lattice_code import LatticeCode
from ...codes.modulation.qam import add_exact_llrs
from ...codes.modulation.qam_code import QamCode
from ...codes.modulation.sphere_shaping import SphereShaping
from ...support.arrays import Floats, Ints
from ..decoding.decoder import Decoder
from ..decoding.multistage import decode_levels
from ..decoding.propagation import Decoded

# Level 0's LLRs are tabulated at so many values for each unit of amplitude. Taking the nearest is
# then right to about 0.02 in the waterfall.
_TABLE_STEPS = 128
_TABLE_MARGIN = 4  # The table goes so many units past the largest amplitude.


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
    first_llrs = None
    if isinstance(code.shaper, SphereShaping):
        table = _parity_llrs(code, code.shaper.sizes, sigma)
        places = signal * (code.rms * _TABLE_STEPS) + len(table) / 2
        first_llrs = table.take(places.astype(np.int64), mode="clip")
    noise = noise_after_scaling(code, sigma)
    return decode_levels(code.lattice, coordinates, noise, decoder, first_llrs)


@lru_cache(maxsize=8)
def _parity_llrs(code: LatticeCode, sizes: int, sigma: float) -> Floats:
    """The exact LLR of a coordinate's parity, for evenly spaced values around 0.

    The coded bits are uniform, so near 2 bits a dimension the amplitudes are not quite Gaussian.
    Using their true distribution gains 0.03 dB there, and more under a peak limit.
    """
    half = (2 * sizes + _TABLE_MARGIN) * _TABLE_STEPS
    values = np.arange(-half, half + 1)[None] / _TABLE_STEPS
    parities = (np.arange(-sizes, sizes)[:, None] % 2).astype(np.uint8)
    llrs, places = np.zeros(values.shape, dtype=np.float32), np.arange(values.size)[:, None]
    priors = code.measured_priors(sizes)
    add_exact_llrs(values, (sigma * code.rms) ** 2, priors, parities, places, llrs)
    return llrs.ravel()


def noise_after_scaling(code: LatticeCode, sigma: float) -> float:
    """The deviation of the noise that MMSE scaling leaves, in the lattice's coordinates."""
    return sigma * (code.rms / 2) * math.sqrt(1 / (1 + sigma**2))
