"""Links: a sender, a channel and a decoder. Each says how a batch of numbered frames fares."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.lattice import Lattice
from ...support.arrays import Bits, Flags, Floats, Ints
from ..decoding.decoder import Decoder
from ..decoding.multistage import decode_levels, with_hidden
from ..decoding.propagation import Decoded
from .channels import Bec, Channel, Mod2
from .noise import gaussian_noise, peaks

_MESSAGE_STREAM = 0x5BD1E995  # mixed into the seed, so that messages do not follow the noise
_FAINT = np.float32(1e-30)  # an LLR that has a sign, and rounds to 0 in any fixed point
_SURELY_RIGHT = 0.499  # noise within this of an integer gives an LLR of the right sign


class Outcome(NamedTuple):
    """An entry a frame.

    `level` is the first in error, or -1. There, `converged` says whether the decoder ended on a
    valid word, and `likelier` whether that word fits the channel better than the one sent.
    """

    level: Ints
    converged: Flags
    likelier: Flags
    bit_errors: Ints
    iterations: Ints


@dataclass(frozen=True)
class CodeLink:
    """The all-zero word of a code. Channel and decoder are symmetric, so any word fares alike."""

    code: Code
    channel: Channel
    decoder: Decoder
    levels = 1
    method = "plain"

    @property
    def n(self) -> int:
        """The noise values that a frame takes."""
        return self.code.n + len(self.code.repeated)

    @property
    def sigma(self) -> float:
        return self.channel.noise

    @property
    def message_length(self) -> int:
        return self.code.k

    @property
    def coded_links(self) -> list["CodeLink"]:
        """A code is its own only coded level."""
        return [self]

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        llrs = self._at_the_decoder(self.channel.draw(seed, first, frames, self.n))
        return self._judge(llrs, self.decoder.decode_unchecked(self.code, llrs))

    def receive(self, noise: Floats) -> Outcome:
        return self._judge(*self.decode(noise))

    def decode(self, noise: Floats) -> tuple[Floats, Decoded]:
        """The LLRs of this unit noise, and what the decoder makes of them."""
        llrs = self._at_the_decoder(self.channel.llrs(noise))
        return llrs, self.decoder.decode_unchecked(self.code, llrs)

    def _at_the_decoder(self, llrs: Floats, breaks_ties: bool = True) -> Floats:
        """With the copies of repeated bits added up, and nothing known of punctured ones."""
        code = self.code
        if code.repeated:
            np.add.at(llrs.T, list(code.repeated), llrs.T[code.n :].copy())
            llrs = np.ascontiguousarray(llrs[:, : code.n])
        unsent = code.punctured_bits
        llrs[:, unsent] = 0
        if breaks_ties and self.decoder.bits and len(unsent) and not isinstance(self.channel, Bec):
            # A tie is right for half of all codewords. The last bit of a neighbour's LLR is a coin.
            sources = code.transmitted_bits[np.arange(len(unsent)) % len(code.transmitted_bits)]
            llrs[:, unsent] = np.where(llrs[:, sources].view(np.int32) & 1, _FAINT, -_FAINT)
        return llrs

    def _judge(self, llrs: Floats, decoded: Decoded) -> Outcome:
        """`decoded` is relative to the word that was sent, and `llrs` are as if that were zero."""
        wrong = np.flatnonzero(decoded.weights)
        likelier, bit_errors = np.zeros(len(llrs), np.bool_), np.zeros(len(llrs), np.int64)
        if len(wrong):
            likelier[wrong] = is_likelier(decoded.words[wrong], llrs[wrong])
            bit_errors[wrong] = decoded.words[wrong][:, self.code.message_bits].sum(axis=1)
        level = np.where(decoded.weights, 0, -1)
        return Outcome(
            level, decoded.converged, likelier & decoded.converged, bit_errors, decoded.iterations
        )


class RandomWordLink(CodeLink):
    """Random codewords, through the real encoder."""

    method = "random-points"

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        code = self.code
        sent = code.encode(gaussian_noise(seed ^ _MESSAGE_STREAM, first, frames, code.k) > 0)
        llrs = self._at_the_decoder(
            self.channel.draw(seed, first, frames, self.n), breaks_ties=False
        )
        decoded = self.decoder.decode_unchecked(code, np.where(sent, -llrs, llrs))
        errors = decoded.words ^ sent
        return self._judge(llrs, decoded._replace(words=errors, weights=errors.sum(axis=1)))


@dataclass(frozen=True)
class LatticeLink:
    """The origin of a lattice. By symmetry every point has the same word-error rate."""

    lattice: Lattice
    sigma: float
    decoder: Decoder
    method = "plain"

    @property
    def n(self) -> int:
        return self.lattice.n

    @property
    def levels(self) -> int:
        """How many levels can err, the uncoded one included."""
        return self.lattice.levels + 1

    @property
    def message_length(self) -> int:
        """0, since the bits that an error spoils depend on the point that was sent."""
        return 0

    @property
    def coded_links(self) -> list[CodeLink]:
        return [self.level_link(level) for level in range(self.lattice.levels)]

    def level_link(self, level: int) -> CodeLink:
        """What a coded level sees when those below it are right."""
        decoder = self.decoder.at_level(level)
        return CodeLink(self.lattice.graphs[level], Mod2(self.sigma / 2**level), decoder)

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        noise, top = gaussian_noise(seed, first, frames, self.n), self.lattice.levels
        largest = peaks(noise).astype(np.float64) * self.sigma
        outcome = self.level_link(0).receive(with_hidden(self.lattice.graphs[0], noise))
        for level in range(1, top):
            in_doubt = np.flatnonzero((outcome.level < 0) & (largest > _SURELY_RIGHT * 2**level))
            own = self.level_link(level).receive(noise[in_doubt])
            outcome.level[in_doubt] = np.where(own.level < 0, -1, level)
            outcome.converged[in_doubt], outcome.likelier[in_doubt] = own.converged, own.likelier
            outcome.iterations[in_doubt] += own.iterations
        rounds_wrong = (outcome.level < 0) & (largest > 2 ** (top - 1))
        outcome.level[rounds_wrong], outcome.likelier[rounds_wrong] = top, True
        return outcome._replace(bit_errors=np.zeros(frames, dtype=np.int64))


class RandomPointLink(LatticeLink):
    """Random points of a lattice, through the real encoder and the multistage decoder."""

    method = "random-points"

    @property
    def message_length(self) -> int:
        return sum(self.lattice.k)

    def send(self, seed: int, first: int, frames: int) -> Outcome:
        lattice, bits = self.lattice, self.message_length
        source = gaussian_noise(seed ^ _MESSAGE_STREAM, first, frames, bits + self.n)
        messages = source[:, :bits] > 0
        sent = lattice.encode(messages, np.rint(4 * source[:, bits:]))
        received = sent + self.sigma * gaussian_noise(seed, first, frames, self.n)
        points, stages = decode_levels(lattice, received, self.sigma, self.decoder)
        level = np.where((points != sent).any(axis=1), lattice.levels, -1)
        converged, likelier = np.ones(frames, dtype=np.bool_), np.ones(frames, dtype=np.bool_)
        for index, (llrs, decoded) in reversed(list(enumerate(stages))):
            word = sent >> index & 1
            errors = decoded.words ^ word
            wrong = errors.any(axis=1)
            level[wrong], converged[wrong] = index, decoded.converged[wrong]
            likelier[wrong] = is_likelier(errors, np.where(word, -llrs, llrs))[wrong]
        bit_errors = (lattice.message(points, check=False)[0] != messages).sum(axis=1)
        iterations = np.sum([decoded.iterations for _, decoded in stages], axis=0)
        return Outcome(level, converged, likelier & converged, bit_errors, iterations)


Link = CodeLink | LatticeLink


def is_likelier(words: Bits | Ints, llrs: Floats) -> Flags:
    """Whether each word fits the channel better than the zero word does."""
    return np.asarray((words * llrs).sum(axis=1, dtype=np.float64) < 0)
