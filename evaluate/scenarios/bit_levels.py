"""How reliable each bit of a QAM label is, for density evolution.

A level enters as the Gaussian LLR that leaves the same uncertainty about its bit, which is the
surrogate channel of Steiner, Boecherer and Liva (2016).
"""

import numpy as np

from ...codes.modulation.qam import gray_labels
from ...support.arrays import Floats
from ..graph.threshold import equivalent_variances

_NOISE = np.linspace(-8, 8, 81)  # The noise is integrated over these multiples of its deviation.
_RAREST = 1e-100  # No amplitude is less likely, which keeps every logarithm finite.
_STEEPEST_PRIOR = 2.0  # With this factor in the exponent, nearly every amplitude is 1 or -1.


def level_variances(bits: int, code_rate: float, rate: float | None, points: Floats) -> Floats:
    """A row for each Es/N0 in `points`, with the levels in the order in which a code fills them.

    An amplitude has so many `bits`. A `rate` below the code's own, in bits a dimension, means
    amplitude shaping. The message bits then label the sizes, and the signs come last.
    """
    unused_bits = 0 if rate is None else max(round(bits * code_rate - rate, 3), 0)
    priors = _priors(bits, bits - unused_bits)
    lacking = [equivocations(bits, priors, db) for db in points]
    return np.roll(equivalent_variances(np.array(lacking)), -1 if unused_bits else 0, axis=1)


def equivocations(bits: int, priors: Floats, esn0_db: float) -> Floats:
    """H(B | Y) of each bit of the label, the sign first, for amplitudes with these `priors`."""
    amplitudes, labels = _amplitudes(bits), gray_labels(bits)
    sigma = np.sqrt(priors @ amplitudes**2 / 10 ** (esn0_db / 10))
    received = amplitudes[:, None] + sigma * _NOISE
    joint = priors * np.exp(-(((received[..., None] - amplitudes) / sigma) ** 2) / 2)
    with_right_bit = np.where(labels[:, None], joint @ labels, joint @ (1 - labels))
    surprises = np.log2(joint.sum(axis=2, keepdims=True) / with_right_bit)
    density = np.exp(-(_NOISE**2) / 2)
    return np.asarray(np.einsum("a,n,anb->b", priors, density / density.sum(), surprises))


def _amplitudes(bits: int) -> Floats:
    return np.arange(1 - 2**bits, 2**bits, 2, dtype=np.float64)


def _priors(bits: int, entropy: float) -> Floats:
    """The Maxwell-Boltzmann distribution of the amplitudes that has this `entropy`."""
    from scipy.optimize import brentq
    from scipy.special import entr

    def distribution(steepness: float) -> Floats:
        weights = np.exp(-steepness * _amplitudes(bits) ** 2) + _RAREST
        return np.asarray(weights / weights.sum())

    def surplus(steepness: float) -> float:
        return float(entr(distribution(steepness)).sum() / np.log(2) - entropy)

    if surplus(0) <= 0:
        return distribution(0)
    if surplus(_STEEPEST_PRIOR) >= 0:
        return distribution(_STEEPEST_PRIOR)
    return distribution(brentq(surplus, 0, _STEEPEST_PRIOR))
