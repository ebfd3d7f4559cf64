"""A binary code on square QAM, with uniform amplitudes or with probabilistic amplitude shaping.

The shaping is that of Boecherer, Steiner and Schulte (2015). The matcher picks the sizes of the
amplitudes, their labels become message bits of a systematic code, and the parity bits give signs.
"""

import math
from functools import cached_property

import numpy as np

from ...support.arrays import Bits, Floats, Ints
from ...support.errors import InputError
from ..code import Code
from .matcher import Matcher, holds
from .modulation import Encoded, Modulation, message_length, scrambled, within_peak
from .qam import ORDERS, add_exact_llrs, bits_a_dimension, gray_labels, interleaved


class QamCode(Modulation):
    """Get one from `qam_code`. `places` has the bits of the codeword in each amplitude's label."""

    def __init__(self, code: Code, places: Ints) -> None:
        self.code, self.places, self.n, self.k = code, places, len(places), code.k
        self._labels = gray_labels(places.shape[1])
        self._amplitudes = np.empty(len(self._labels), dtype=np.int16)
        self._amplitudes[_as_numbers(self._labels)] = np.arange(1, 2 * len(self._labels), 2)
        self._amplitudes -= len(self._labels)

    def __str__(self) -> str:
        return f"{len(self._labels) ** 2}-QAM"

    def encode(self, bits: Bits) -> Encoded:
        words = self.code.encode(bits, systematic=self.code.has_message_first)
        return Encoded(self.modulate(words), words)

    def message(self, words: Ints) -> Bits:
        return words[:, self.code.message_bits].astype(np.uint8)

    def modulate(self, words: Ints) -> Ints:
        """The amplitudes of any words of the code's length."""
        return self._amplitudes[_as_numbers(words[:, self.places])]

    def llrs(self, received: Floats, sigma: float) -> Floats:
        """The exact LLR of each bit of the codeword, from amplitudes with noise of this `sigma`."""
        llrs = np.zeros((len(received), self.code.n), dtype=np.float32)
        values = np.ascontiguousarray(received, dtype=np.float64)
        add_exact_llrs(values, sigma**2, self.priors, self._labels, self.places, llrs)
        return llrs

    @cached_property
    def priors(self) -> Floats:
        """In proportion to the probability of each amplitude, from the most negative up."""
        return np.ones(len(self._labels))

    @property
    def rms(self) -> float:
        return math.sqrt((len(self._labels) ** 2 - 1) / 3)


class ShapedQamCode(QamCode):
    """Its `k` bits are the matcher's, and then the code's message bits that label no size."""

    def __init__(self, code: Code, places: Ints, k: int, sizes: int) -> None:
        super().__init__(code, places)
        self.k = k
        self._size_bits = np.searchsorted(code.message_bits, places[:, 1:])
        self._plain_bits = np.delete(np.arange(code.k), self._size_bits.ravel())
        self._matched = k - len(self._plain_bits)
        self._matcher = Matcher([np.arange(1, 2 * sizes, 2) ** 2], self.n, self._matched)

    def __str__(self) -> str:
        return f"shaped {super().__str__()}"

    def encode(self, bits: Bits) -> Encoded:
        matched, plain = np.split(scrambled(bits), [self._matched], axis=1)
        symbols = self._matcher.match(matched, np.zeros((len(bits), self.n), dtype=np.uint8))
        positive_labels = self._labels[len(self._labels) // 2 :, 1:]
        inner = np.empty((len(bits), self.code.k), dtype=np.uint8)
        inner[:, self._size_bits], inner[:, self._plain_bits] = positive_labels[symbols], plain
        return super().encode(inner)

    def message(self, words: Ints) -> Bits:
        symbols = np.ascontiguousarray(np.abs(self.modulate(words)) // 2, dtype=np.uint8)
        matched = self._matcher.unmatch(symbols, np.zeros_like(symbols))
        return scrambled(np.hstack([matched, super().message(words)[:, self._plain_bits]]))

    @cached_property
    def priors(self) -> Floats:
        return self.measured_priors(len(self._labels) // 2)

    @property
    def rms(self) -> float:
        return self.measured_rms


def qam_code(
    code: Code, order: int | None, rate: float | None = None, peak: float | None = None
) -> QamCode:
    """The code on QAM of this `order`. A `rate` below its own, in bits a dimension, shapes it."""
    if order is None:
        raise InputError(f"a code needs --qam, which is one of {', '.join(map(str, ORDERS))}")
    bits, sent = bits_a_dimension(order), code.mapped_bits
    if len(sent) % (2 * bits):
        fitting = [str(each) for each in ORDERS if len(sent) % (2 * bits_a_dimension(each)) == 0]
        raise InputError(
            f"{len(sent)} bits do not fill whole symbols of {order}-QAM, which have {2 * bits}; "
            + (f"the orders that fit are {', '.join(fitting)}" if fitting else "no order fits")
        )
    if not code.k:
        raise InputError("the code has no information bits")
    n, sizes = len(sent) // bits, 2 ** (bits - 1)
    if rate is None or (math.isfinite(rate) and message_length(rate, n) == code.k):
        uniform = QamCode(code, interleaved(sent, bits))
        return within_peak(lambda _: uniform, range(sizes, sizes + 1), peak)
    places, plain = _shaped_places(code, bits), code.k - n * (bits - 1)
    if not math.isfinite(rate) or not plain < (k := message_length(rate, n)) < code.k:
        raise InputError(
            f"on {order}-QAM this code takes rates above {plain / n:.4g} and up to "
            f"{code.k / n:.4g} bits a dimension, not {rate:g}"
        )
    fewest = next(count for count in range(2, sizes + 1) if holds(count, n, k - plain))
    useful = range(fewest, sizes + 1)
    return within_peak(lambda count: ShapedQamCode(code, places, k, count), useful, peak)


def _shaped_places(code: Code, bits: int) -> Ints:
    """The first message bits that are sent label the sizes, a level after another."""
    sent = code.mapped_bits
    n, own_rate = len(sent) // bits, code.k * bits / len(sent)
    size_bits = sent[np.isin(sent, code.message_bits)][: n * (bits - 1)]
    if bits == 1 or code.repeated or len(size_bits) < n * (bits - 1):
        raise InputError(
            f"on {4**bits}-QAM this code takes only its own rate, {own_rate:.4g} bits a dimension. "
            "Shaping needs 16-QAM or more, no repeated bits, and a message bit for every bit that "
            "is sent except the signs"
        )
    return np.column_stack([np.setdiff1d(sent, size_bits), size_bits.reshape(bits - 1, n).T])


def _as_numbers(labels: Ints) -> Ints:
    """The numbers whose binary digits are along the last axis."""
    numbers: Ints = np.zeros(labels.shape[:-1], dtype=np.uint8)
    for bit in range(labels.shape[-1]):
        numbers = numbers << 1 | labels[..., bit]
    return numbers
