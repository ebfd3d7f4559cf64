"""Square Gray QAM as in 3GPP TS 38.211, section 5.1, taken as two real amplitudes a symbol."""

import math

import numpy as np

from ...support.arrays import Bits, Floats, Ints
from ...support.errors import InputError
from ...support.kernel import kernel

ORDERS = 4, 16, 64, 256, 1024, 4096
_NEGLIGIBLE = 1e-300  # A smaller likelihood would soon be subnormal, so LLRs saturate near 690.
_AT_ONCE = 64  # The sums of so many values are vectorised, and fit the first-level cache.


def bits_a_dimension(order: int) -> int:
    if order not in ORDERS:
        raise InputError(f"the QAM order must be one of {', '.join(map(str, ORDERS))}, not {order}")
    return ORDERS.index(order) + 1


def gray_labels(bits: int) -> Bits:
    """The label of each amplitude from the most negative up, a row each. Its first bit is the sign.

    >>> gray_labels(2).tolist()  # for -3, -1, 1 and 3
    [[1, 1], [1, 0], [0, 0], [0, 1]]
    """
    amplitudes = np.arange(1 - 2**bits, 2**bits, 2)
    labels, folded = [amplitudes < 0], np.abs(amplitudes)
    for level in range(1, bits):
        middle = 2 ** (bits - level)
        labels.append(folded > middle)
        folded = np.abs(folded - middle)
    return np.column_stack(labels).astype(np.uint8)


def interleaved(sent: Ints, bits: int) -> Ints:
    """Which of the `sent` bits make the label of each amplitude, by TS 38.212, section 5.4.2.2.

    That interleaver writes the bits in 2 `bits` rows, and reads a symbol from each column. A
    symbol's even bits label its real part, and its odd bits its imaginary part.
    """
    by_level_part_and_symbol = sent.reshape(bits, 2, -1)
    return np.ascontiguousarray(by_level_part_and_symbol.transpose(2, 1, 0).reshape(-1, bits))


@kernel
def add_exact_llrs(
    received: Floats, variance: float, priors: Floats, labels: Bits, places: Ints, llrs: Floats
) -> None:
    """Add the LLR of each label's bit to `llrs`, at its `places`. Amplitudes are odd integers."""
    likelihoods, sums = np.zeros((len(priors), _AT_ONCE)), np.empty((2, _AT_ONCE))
    for frame in range(len(received)):
        for first in range(0, received.shape[1], _AT_ONCE):
            values = received[frame, first : first + _AT_ONCE]
            _fill_likelihoods(values, variance, likelihoods)
            for bit in range(labels.shape[1]):
                _sum_by_bit(likelihoods, priors, labels[:, bit], sums)
                for value in range(len(values)):
                    llr = math.log(sums[0, value] / sums[1, value])
                    llrs[frame, places[first + value, bit]] += llr


@kernel
def _fill_likelihoods(values: Floats, variance: float, likelihoods: Floats) -> None:
    """A column for each received value, relative to the density of its nearest amplitude.

    The ratio of neighbouring Gaussian densities falls by a constant factor at each step, so two
    exponentials give a whole column.
    """
    count, decay = len(likelihoods), math.exp(-4 / variance)
    likelihoods[:] = 0
    for value, received in enumerate(values):
        nearest = int(min(max((received + count) / 2, 0), count - 1))
        offset = received - (2 * nearest + 1 - count)
        likelihoods[nearest, value] = 1
        for direction in (-1, 1):
            point, density = nearest + direction, 1.0
            ratio = math.exp(2 * (direction * offset - 1) / variance)
            while 0 <= point < count and density > _NEGLIGIBLE:
                density, ratio = density * ratio, ratio * decay
                likelihoods[point, value] = density
                point += direction


@kernel
def _sum_by_bit(likelihoods: Floats, priors: Floats, bits: Bits, sums: Floats) -> None:
    """Sum the posteriors of the amplitudes whose bit is 0, and of those whose bit is 1."""
    sums[:] = _NEGLIGIBLE
    for point, prior in enumerate(priors):
        own_sums, own_likelihoods = sums[bits[point]], likelihoods[point]
        for value in range(len(own_sums)):
            own_sums[value] += prior * own_likelihoods[value]
