"""What shaped lattice codes and codes with QAM have in common."""

import hashlib
import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ...support.arrays import Bits, Floats, Ints
from ...support.errors import InputError

_MEASURED_VALUES = 2**20  # The mean power of so many amplitudes is right to about 0.005 dB.


class Encoded(NamedTuple):
    """The odd `amplitudes` that are sent, and the codewords or lattice points behind them."""

    amplitudes: Ints
    words: Ints


class Modulation(ABC):
    """A map from `k` message bits to `n` odd amplitudes, one for each real dimension."""

    n: int
    k: int

    @abstractmethod
    def encode(self, bits: Bits) -> Encoded:
        """For a batch with a message a row."""

    @abstractmethod
    def message(self, words: Ints) -> Bits:
        """The inverse of `encode`. A word that it never gives still yields some bits."""

    @cached_property
    def typical_amplitudes(self) -> Ints:
        """Those of a fixed list of pseudo-random messages, on which the power is measured."""
        frames = -(-_MEASURED_VALUES // self.n)
        bits = fixed_bits("qclattice power", frames * self.k)
        return self.encode(bits.reshape(frames, self.k)).amplitudes.astype(np.int16)

    def measured_priors(self, sizes: int) -> Floats:
        """The probability of each amplitude of so many `sizes`, from the most negative up.

        A size that was never seen counts as half a sighting.
        """
        seen = np.bincount(np.abs(self.typical_amplitudes).ravel() // 2, minlength=sizes) + 0.5
        return np.asarray(np.concatenate([seen[::-1], seen]) / seen.sum() / 2)

    @property
    def rms(self) -> float:
        """The root of the amplitudes' mean square. A signal is divided by it."""
        return self.measured_rms

    @cached_property
    def measured_rms(self) -> float:
        energy = np.square(self.typical_amplitudes, dtype=np.int64).sum()
        return math.sqrt(int(energy) / self.typical_amplitudes.size)


AnyModulation = TypeVar("AnyModulation", bound=Modulation)


def fixed_bits(label: str, count: int) -> Bits:
    """The first bits of SHAKE-128 of the `label`, with the highest bit of each byte first."""
    stream = hashlib.shake_128(label.encode()).digest(-(-count // 8))
    return np.unpackbits(np.frombuffer(stream, dtype=np.uint8), count=count)


def scrambled(bits: Bits) -> Bits:
    """Scramble, or undo it. A matcher would give a run of equal bits an untypical power."""
    return bits ^ fixed_bits("qclattice scrambler", bits.shape[1])


def message_length(rate: float, n: int) -> int:
    return math.floor(rate * n + 0.5)


def within_peak(
    build: Callable[[int], AnyModulation], sizes: range, peak: float | None
) -> AnyModulation:
    """The modulation with the most sizes of amplitude whose largest is within `peak` times the rms.

    `build` makes one whose amplitudes are 1, 3, 5 and so on, for each count in `sizes`.
    """
    built = cache(build)
    if peak is None:
        return built(sizes[-1])

    def peak_of(count: int) -> float:
        return (2 * count - 1) / built(count).rms

    if not peak >= (least := peak_of(sizes[0])):
        least = math.ceil(least * 100) / 100
        raise InputError(f"at this rate the peak must be {least} or more, not {peak:g}")
    return built(sizes[bisect_right(sizes, peak, key=peak_of) - 1])
