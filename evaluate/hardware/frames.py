"""The chain from a message to a fixed-point decoder's integers, for frames given by recipe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...codes.code import Code
from ...support.arrays import Bits, Flags, Floats, Ints
from ...support.time_limit import check_time
from ..decoding.decoder import Decoder
from ..decoding.trace import Trace
from ..scenarios.binary import BpskScenario
from ..scenarios.channels import Channel
from ..scenarios.links import random_bits
from ..scenarios.noise import noise_of_frames

Kind = Literal["random", "failure", "late", "saturation", "trapping-set"]

_VALUES_IN_A_BATCH = 2**19  # This bounds the memory, and the time between two looks at the clock.


class Frame(NamedTuple):
    """How one frame is made.

    Attributes:
        number: With the seed, it gives the message and the noise.
        gain: A factor on the LLRs, as from a receiver that underestimates the noise.
        pushed_bits: Bits whose noise is moved towards the wrong symbol, by `push`. At 1 their mean
            is halfway between the symbols.
    """

    number: int
    ebn0_db: float
    kind: Kind = "random"
    gain: float = 1.0
    pushed_bits: tuple[int, ...] = ()
    push: float = 0.0


class Received(NamedTuple):
    """What became of a batch, with a frame a row."""

    words: Bits
    trace: Trace

    @property
    def wrong_bits(self) -> Flags:
        return np.asarray(self.trace.decoded.words != self.words)

    @property
    def failed(self) -> Flags:
        return np.asarray(self.wrong_bits.any(axis=1))

    @property
    def iterations(self) -> Ints:
        return self.trace.decoded.iterations


@dataclass(frozen=True)
class Chain:
    """Encodes random messages, sends them by BPSK, and decodes them in fixed point."""

    code: Code
    decoder: Decoder
    seed: int

    def channel(self, ebn0_db: float) -> Channel:
        return BpskScenario().channel(ebn0_db, self.code)

    def send(self, frames: Sequence[Frame], each_iteration: bool = False) -> Iterator[Received]:
        """The results of `frames`, a batch at a time."""
        values = len(self.code.transmitted_bits) + self.code.n * self._copies(each_iteration)
        size = max(1, _VALUES_IN_A_BATCH // values)
        for first in range(0, len(frames), size):
            check_time()
            batch = frames[first : first + size]
            words = self._words(batch)
            llrs = self._llrs(batch, words)
            yield Received(
                words, self.decoder.trace(self.code, llrs, each_iteration=each_iteration)
            )

    def _copies(self, each_iteration: bool) -> int:
        """How many times a frame's posteriors may be kept."""
        return self.decoder.iterations if each_iteration else 1

    def _words(self, frames: Sequence[Frame]) -> Bits:
        code, numbers = self.code, [frame.number for frame in frames]
        messages = random_bits(self.seed, numbers, code.k)
        return code.encode(messages, systematic=code.has_message_first)

    def _llrs(self, frames: Sequence[Frame], words: Bits) -> Floats:
        """A punctured bit has the LLR 0, and a repeated bit the sum of its copies."""
        sent = self.code.transmitted_bits
        noise = noise_of_frames(self.seed, [frame.number for frame in frames], len(sent))
        channels = {db: self.channel(db) for db in {frame.ebn0_db for frame in frames}}
        for row, frame in zip(noise, frames, strict=True):
            channel = channels[frame.ebn0_db]
            if frame.pushed_bits:
                row[np.isin(sent, frame.pushed_bits)] -= frame.push / channel.noise
            row[:] = frame.gain * channel.llrs(row)
        once = len(sent) - len(self.code.repeated)
        of_zeros = np.zeros(words.shape, dtype=noise.dtype)
        of_zeros[:, sent[:once]] = noise[:, :once]
        np.add.at(of_zeros.T, sent[once:], noise.T[once:])
        # The channel is symmetric, so a sent 1 has the LLR of a sent 0 with the other sign.
        return np.where(words, -of_zeros, of_zeros)
