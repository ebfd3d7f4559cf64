"""Links: a sender, a channel and a decoder. Each says how a batch of noise frames fares."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...codes.code import Code
from ...codes.lattice import Lattice
from ...support.arrays import Flags, Floats, Ints
from ..decoding.decoder import Decoded, Decoder
from ..decoding.llrs import bpsk_llrs, mod2_llrs
from ..decoding.multistage import decode
from .noise import gaussian_noise

_MESSAGE_STREAM = 0x5BD1E995  # mixed into the seed, so that messages do not follow the noise


class Outcome(NamedTuple):
    """For each frame: the first level in error, or -1, and whether that level converged."""

    level: Ints
    converged: Flags


class Link(Protocol):
    @property
    def n(self) -> int: ...

    @property
    def sigma(self) -> float: ...

    @property
    def levels(self) -> int:
        """How many levels can err, an uncoded one included."""

    def send(self, seed: int, first: int, frames: int) -> Outcome: ...


@dataclass(frozen=True)
class CodeLink:
    """The all-zero word of a code, through BPSK or the mod-2 Gaussian channel."""

    code: Code
    sigma: float
    decoder: Decoder
    mod2: bool
    levels = 1

    @property
    def n(self) -> int:
        return self.code.n

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        return self.receive(gaussian_noise(seed, first, frames, self.n))

    def receive(self, noise: Floats) -> Outcome:
        decoded = self.decode(noise)
        return Outcome(np.where(decoded.weights, 0, -1), decoded.converged)

    def decode(self, noise: Floats) -> Decoded:
        sigma, code = self.sigma, self.code
        if code.repeated:  # the sum of u noises is one of deviation sqrt(u)
            uses = np.bincount(code.transmitted_bits, minlength=code.n).astype(np.float32)
            llrs = bpsk_llrs(noise * np.sqrt(uses), sigma) + (uses - 1) * np.float32(2 / sigma**2)
        else:
            llrs = mod2_llrs(noise, sigma, gain=sigma) if self.mod2 else bpsk_llrs(noise, sigma)
        llrs[:, code.punctured_bits] = 0
        return self.decoder.decode_unchecked(self.code, llrs)


@dataclass(frozen=True)
class LatticeLink:
    """The origin of a lattice. By symmetry every point has the same error rate."""

    lattice: Lattice
    sigma: float
    decoder: Decoder

    @property
    def n(self) -> int:
        return self.lattice.n

    @property
    def levels(self) -> int:
        return self.lattice.levels + 1

    def level_link(self, level: int) -> CodeLink:
        """What a coded level sees when those below it are right."""
        return CodeLink(self.lattice.codes[level], self.sigma / 2**level, self.decoder, mod2=True)

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        noise, top = gaussian_noise(seed, first, frames, self.n), self.lattice.levels
        rounds_wrong = (
            np.maximum(noise.max(axis=1), -noise.min(axis=1)) > 2 ** (top - 1) / self.sigma
        )
        outcome = Outcome(np.where(rounds_wrong, top, -1), np.ones(frames, dtype=np.bool_))
        for level in reversed(range(top)):
            own = self.level_link(level).receive(noise)
            wrong = own.level == 0
            outcome.level[wrong], outcome.converged[wrong] = level, own.converged[wrong]
        return outcome


class RandomPointLink(LatticeLink):
    """Random points of a lattice, through the real encoder and the multistage decoder."""

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        lattice, bits = self.lattice, sum(self.lattice.k)
        source = gaussian_noise(seed ^ _MESSAGE_STREAM, first, frames, bits + self.n)
        sent = lattice.encode(source[:, :bits] > 0, np.rint(4 * source[:, bits:]))
        received = sent + self.sigma * gaussian_noise(seed, first, frames, self.n)
        decoded = decode(lattice, received, self.sigma, self.decoder)
        difference = np.bitwise_or.reduce(decoded.points ^ sent, axis=1)
        lowest_bit = np.bitwise_count((difference & -difference) - 1).astype(np.int64)
        level = np.where(difference, np.minimum(lowest_bit, lattice.levels), -1)
        converged = np.column_stack([decoded.converged, np.ones(frames, dtype=np.bool_)])
        return Outcome(level, converged[np.arange(frames), level])
