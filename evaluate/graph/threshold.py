"""Decoding thresholds of a protograph by PEXIT analysis (Liva and Chiani, 2007).

Each message is taken as a consistent Gaussian LLR, and tracked by its variance. Variances add at a
bit, and their reciprocals add at a check: the reciprocal carries the information that the message
lacks. The mod-2 channel enters as the Gaussian LLR that carries the same information.
"""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ...codes.code import Code
from ...codes.protograph import Protograph
from ...support.arrays import Floats, Ints
from ...support.kernel import inline, kernel

# LLRs of these variances carry next to no information, and next to a whole bit.
_LOWEST, _HIGHEST = 2.0**-60, 2.0**9
# The table has an entry for every 2^48 bit patterns of a float64, which is 16 for each octave.
_STEP_BITS = 48
_LOWEST_BITS = int(np.float64(_LOWEST).view(np.int64))
_PRECISION = 1.0002  # The variance at the threshold is found to this ratio, which is 0.001 dB.
_DECODED = 100.0  # An LLR of this variance is wrong 3 times in 10 million.


def threshold_sigma(
    protograph: ArrayLike,
    *,
    mod2: bool = False,
    punctured: Iterable[int] = (),
    iterations: int = 1000,
) -> float:
    """The PEXIT threshold: the most noise at which an endless lifting of a protograph decodes.

    Args:
        protograph: The number of edges in each cell.
        mod2: The mod-2 channel of a lattice's level, in place of BPSK with amplitude 1.
        punctured: The columns that are not transmitted.
        iterations: Every bit must be decoded within so many.

    >>> round(threshold_sigma([[3, 3]]), 2)
    0.88
    """
    checked = Protograph(protograph, punctured)
    return _sigma(*_edges_of(checked.counts, checked.punctured), mod2, iterations)


def mod2_variances(sigmas: Floats) -> Floats:
    """The variance of the Gaussian LLR that carries as much as the mod-2 channel at each sigma."""
    known_sigmas, log_variances = _mod2_equivalents()
    return np.asarray(np.exp(np.interp(-sigmas, -known_sigmas, log_variances)))


def equivalent_variances(lacking: Floats) -> Floats:
    """The variance of the Gaussian LLR that leaves each of these uncertainties, in bits."""
    log_variances, log_odds = _information_curve()
    within = lacking.clip(1e-300, 1 - 1e-15)
    return np.asarray(np.exp(np.interp(np.log((1 - within) / within), log_odds, log_variances)))


def code_threshold_sigma(code: Code, *, mod2: bool, iterations: int) -> float:
    """`threshold_sigma` of the protograph behind a code, whose bits may be sent several times."""
    return _sigma(*edges_of_blocks(code), mod2, iterations)


def edges_of_blocks(code: Code) -> tuple[Ints, Ints, Floats]:
    """The row and column of each edge of the code's protograph, and how often a column is sent."""
    checks, bits = code.ones
    is_first = checks % code.z == 0
    uses = np.bincount(code.transmitted_bits, minlength=code.n)[:: code.z]
    return checks[is_first] // code.z, bits[is_first] // code.z, uses.astype(np.float64)


def _edges_of(counts: Ints, punctured: Iterable[int]) -> tuple[Ints, Ints, Floats]:
    uses = np.ones(counts.shape[1])
    uses[list(punctured)] = 0
    checks, bits = (np.repeat(index, counts[counts > 0]) for index in np.nonzero(counts))
    return checks, bits, uses


def _sigma(checks: Ints, bits: Ints, uses: Floats, mod2: bool, iterations: int) -> float:
    rows = int(checks.max(initial=0)) + 1
    variance = _least_variance(checks, bits, rows, uses, iterations, reciprocal_table())
    if not mod2:
        return 2 / math.sqrt(variance)
    sigmas, log_variances = _mod2_equivalents()
    return float(np.interp(math.log(variance), log_variances, sigmas))


@cache
def _information_curve() -> tuple[Floats, Floats]:
    """Log variances, and for each log(I / (1 - I)), where I is the information of such an LLR."""
    highest = np.float64(_HIGHEST).view(np.int64)
    patterns = np.arange(_LOWEST_BITS, highest + (2 << _STEP_BITS), 1 << _STEP_BITS)
    variances = patterns.view(np.float64)
    normal = np.linspace(-20, 20, 1201)
    density = np.exp(-(normal**2) / 2)
    llrs = variances[:, None] / 2 + np.sqrt(variances)[:, None] * normal
    lacking = np.logaddexp(0, -llrs) @ density
    carried = -np.log1p(np.expm1(-llrs) / 2) @ density
    return np.log(variances), np.log(carried / lacking)


@cache
def reciprocal_table() -> Floats:
    """The table in which `reciprocal` interpolates."""
    log_variances, log_odds = _information_curve()
    return np.asarray(np.exp(np.interp(-log_odds, log_odds, log_variances)))


@cache
def _mod2_equivalents() -> tuple[Floats, Floats]:
    """Falling noise deviations, and the log variance of the equivalent Gaussian LLR."""
    sigmas = np.geomspace(1.2, 0.07, 400)
    offsets = (np.arange(200) + 0.5) / 200 - 2 * np.arange(-4, 5)[:, None]
    even = np.exp(-((offsets / sigmas[:, None, None]) ** 2) / 2).sum(axis=1)
    lacking = (even * np.log2(1 + even[:, ::-1] / even)).sum(axis=1) / even.sum(axis=1)
    return sigmas, np.log(equivalent_variances(lacking))


@inline
def reciprocal(variance: float, table: Floats) -> float:
    """The variance of an LLR that carries the information which one of `variance` lacks."""
    bits = np.float64(min(max(variance, _LOWEST), _HIGHEST)).view(np.int64) - _LOWEST_BITS
    index, fraction = bits >> _STEP_BITS, (bits & (1 << _STEP_BITS) - 1) / (1 << _STEP_BITS)
    return float(table[index] + fraction * (table[index + 1] - table[index]))


@kernel
def _decodes(
    checks: Ints, bits: Ints, rows: int, channel: Floats, iterations: int, table: Floats
) -> bool:
    """Whether every bit is decoded in time, if each column's LLR has its `channel` variance."""
    to_bit, to_check = np.zeros(len(bits)), np.zeros(len(bits))
    at_bit, at_check = channel.copy(), np.zeros(rows)
    for _ in range(iterations):
        at_check[:] = 0
        for edge in range(len(bits)):
            to_check[edge] = reciprocal(at_bit[bits[edge]] - to_bit[edge], table)
            at_check[checks[edge]] += to_check[edge]
        for edge in range(len(bits)):
            message = reciprocal(at_check[checks[edge]] - to_check[edge], table)
            at_bit[bits[edge]] += message - to_bit[edge]
            to_bit[edge] = message
        if at_bit.min() > _DECODED:
            return True
    return False


@kernel
def _least_variance(
    checks: Ints, bits: Ints, rows: int, sent: Floats, iterations: int, table: Floats
) -> float:
    """The least variance of a sent bit's LLR at which the protograph decodes."""
    low, high = 0.01, 2 * _DECODED
    while high > _PRECISION * low:
        middle = math.sqrt(low * high)
        if _decodes(checks, bits, rows, middle * sent, iterations, table):
            high = middle
        else:
            low = middle
    return high
