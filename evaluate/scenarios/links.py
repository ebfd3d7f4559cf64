"""Links: a sender, a channel and a decoder. Each says how a batch of numbered frames fares."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...codes.code import Code
from ...codes.lattice import Lattice
from ...support.arrays import Bits, Flags, Floats, Ints
from ..decoding.decoder import Decoder
from ..decoding.float_math import MAX_EXPONENT
from ..decoding.multistage import decode_levels, with_hidden
from ..decoding.propagation import Decoded
from .channels import Channel, Mod2
from .counting import Count
from .noise import noise_of_frames, peaks

_MESSAGE_STREAM = 0x5BD1E995  # Mixed into the seed, this keeps messages independent of the noise.
_FAINT = np.float32(1e-30)  # This LLR has a sign, and rounds to 0 in any fixed point.
_SURELY_RIGHT = 0.499  # Noise within this of an integer gives an LLR of the right sign.


class Outcome(NamedTuple):
    """What became of a batch, with an entry for each frame.

    Attributes:
        level: The first level that made an error which counts, or -1.
        converged: Whether the decoder ended on a valid word at that level.
        likelier: Whether that word fits the channel better than the one sent.
        bit_errors: The number of wrong message bits.
        iterations: Over all levels.
        wrong_word: Whether any bit is wrong, and `wrong_message` whether the message is.
    """

    level: Ints
    converged: Flags
    likelier: Flags
    bit_errors: Ints
    iterations: Ints
    wrong_word: Flags
    wrong_message: Flags


@dataclass(frozen=True)
class CodeLink:
    """Sends the all-zero word of a code, which fares as any other word would.

    That holds because channel and decoder are symmetric, except at a tie: a bit whose LLR is
    exactly 0 is decided as 1, which is right for half of all words, and never for this one.
    `link_of` therefore sends random words where ties are common.
    """

    code: Code
    channel: Channel
    decoder: Decoder
    count: Count = "word"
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

    def send(self, seed: int, frames: Ints) -> Outcome:
        llrs = self._at_the_decoder(self.channel.draw(seed, frames, self.n))
        return self.judge(llrs, self.decoder.decode_unchecked(self.code, llrs))

    def receive(self, noise: Floats) -> Outcome:
        return self.judge(*self.decode(noise))

    def decode(self, noise: Floats) -> tuple[Floats, Decoded]:
        """The LLRs of this unit noise, and what the decoder makes of them."""
        llrs = self._at_the_decoder(self.channel.llrs(noise))
        return llrs, self.decoder.decode_unchecked(self.code, llrs)

    def _at_the_decoder(self, channel_llrs: Floats) -> Floats:
        llrs, code = self._combined(channel_llrs), self.code
        if self._needs_random_signs:
            # The last bit of another LLR is a fair coin on any continuous channel.
            unsent, sent = code.punctured_bits, code.transmitted_bits
            coins = llrs[:, sent[np.arange(len(unsent)) % len(sent)]].view(np.int32) & 1
            llrs[:, unsent] = np.where(coins, _FAINT, -_FAINT)
        return llrs

    @property
    def _needs_random_signs(self) -> bool:
        """Whether the noise can leave a punctured bit at a tie, which its faint sign then breaks.

        Only an offset or fixed point makes a message exactly 0 by chance.
        """
        return bool(self.code.punctured and (self.decoder.bits or self.decoder.offset))

    def _combined(self, llrs: Floats) -> Floats:
        """The LLRs with the copies of repeated bits added up, and with 0 at punctured bits."""
        code = self.code
        if code.repeated:
            np.add.at(llrs.T, list(code.repeated), llrs.T[code.n :].copy())
            llrs = np.ascontiguousarray(llrs[:, : code.n])
        llrs[:, code.punctured_bits] = 0
        return llrs

    def judge(self, llrs: Floats, decoded: Decoded) -> Outcome:
        """`decoded` is relative to the word that was sent, and `llrs` are as if that were zero."""
        wrong = np.flatnonzero(wrong_word := decoded.weights > 0)
        likelier, bit_errors = np.zeros(len(llrs), np.bool_), np.zeros(len(llrs), np.int64)
        if len(wrong):
            likelier[wrong] = is_likelier(decoded.words[wrong], llrs[wrong])
            bit_errors[wrong] = decoded.words[wrong][:, self.code.message_bits].sum(axis=1)
        wrong_message = self._has_wrong_message(decoded, bit_errors)
        return Outcome(
            np.where(wrong_word if self.count == "word" else wrong_message, 0, -1),
            decoded.converged,
            likelier & decoded.converged,
            bit_errors,
            decoded.iterations,
            wrong_word,
            wrong_message,
        )

    def _has_wrong_message(self, decoded: Decoded, bit_errors: Ints) -> Flags:
        return bit_errors > 0


class RandomWordLink(CodeLink):
    """Sends random codewords, through the real encoder."""

    method = "random-points"

    def send(self, seed: int, frames: Ints) -> Outcome:
        code = self.code
        sent = code.encode(random_bits(seed, frames, code.k))
        llrs = self._combined(self.channel.draw(seed, frames, self.n))
        # Negating an erasure would give -0.0, whose sign bit tells what was sent.
        decoded = self.decoder.decode_unchecked(code, np.where(sent, 0 - llrs, llrs))
        errors = decoded.words ^ sent
        return self.judge(llrs, decoded._replace(words=errors, weights=errors.sum(axis=1)))


class TieProneLink(RandomWordLink):
    """Stands in for the all-zero word where ties would bias it, and keeps its method's name."""

    method = "plain"


def link_of(
    code: Code, channel: Channel, decoder: Decoder, count: Count, random_words: bool
) -> CodeLink:
    """The link of a code, which sends the all-zero word unless that would give other rates."""
    if random_words:
        return RandomWordLink(code, channel, decoder, count)
    has_ties = channel.is_discrete or leaves_punctured_bits_unknown(code, decoder)
    return (TieProneLink if has_ties else CodeLink)(code, channel, decoder, count)


@lru_cache(maxsize=16)
def leaves_punctured_bits_unknown(code: Code, decoder: Decoder) -> bool:
    """The decoder does so if they hold a stopping set, or need more iterations than it has."""
    if not code.punctured or code.is_dense:
        return False
    without_noise = np.full((1, code.n), MAX_EXPONENT)
    without_noise[:, code.punctured_bits] = 0
    return bool(decoder.varied(rescue=False).decode_unchecked(code, without_noise).weights[0])


class LevelLink(CodeLink):
    """One level of a lattice.

    Any wrong coordinate spoils the point, and so the message. Hidden bits are no coordinates, so
    their errors do not count.
    """

    def _has_wrong_message(self, decoded: Decoded, bit_errors: Ints) -> Flags:
        return decoded.weights > 0

    def decode(self, noise: Floats) -> tuple[Floats, Decoded]:
        llrs, decoded = super().decode(noise)
        return llrs, self._without_hidden_errors(decoded)

    def send(self, seed: int, frames: Ints) -> Outcome:
        return self.receive(noise_of_frames(seed, frames, self.n))

    def _without_hidden_errors(self, decoded: Decoded) -> Decoded:
        if self.code.punctured:
            wrong = np.flatnonzero(decoded.weights)
            is_harmless = ~decoded.words[wrong][:, self.code.transmitted_bits].any(axis=1)
            decoded.words[wrong[is_harmless]] = decoded.weights[wrong[is_harmless]] = 0
        return decoded


@dataclass(frozen=True)
class LatticeLink:
    """The origin of a lattice. By symmetry every point has the same word-error rate."""

    lattice: Lattice
    sigma: float
    decoder: Decoder
    count: Count = "word"
    method = "plain"

    @property
    def n(self) -> int:
        return self.lattice.n

    @property
    def lattice_sigma(self) -> float:
        """The deviation of the noise that the lattice's decoder meets, in its own coordinates."""
        return self.sigma

    @property
    def levels(self) -> int:
        """How many levels can err, the uncoded one included."""
        return self.lattice.levels + 1

    @property
    def message_length(self) -> int:
        """This is 0, since the bits that an error spoils depend on the point that was sent."""
        return 0

    @property
    def coded_links(self) -> list[CodeLink]:
        return [self.level_link(level) for level in range(self.lattice.levels)]

    def level_link(self, level: int) -> CodeLink:
        """What a coded level sees when those below it are right."""
        channel, decoder = Mod2(self.lattice_sigma / 2**level), self.decoder.at_level(level)
        return LevelLink(self.lattice.graphs[level], channel, decoder, self.count)

    def send(self, seed: int, frames: Ints) -> Outcome:
        noise, top = noise_of_frames(seed, frames, self.n), self.lattice.levels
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
        is_wrong, bit_errors = outcome.level >= 0, np.zeros(len(frames), dtype=np.int64)
        return outcome._replace(bit_errors=bit_errors, wrong_word=is_wrong, wrong_message=is_wrong)


class RandomPointLink(LatticeLink):
    """Random points of a lattice, through the real encoder and the multistage decoder."""

    method = "random-points"

    @property
    def message_length(self) -> int:
        return sum(self.lattice.k)

    def send(self, seed: int, frames: Ints) -> Outcome:
        lattice, bits = self.lattice, self.message_length
        source = noise_of_frames(seed ^ _MESSAGE_STREAM, frames, bits + self.n)
        messages = source[:, :bits] > 0
        sent = lattice.encode(messages, np.rint(4 * source[:, bits:]))
        received = sent + self.sigma * noise_of_frames(seed, frames, self.n)
        points, stages = decode_levels(lattice, received, self.sigma, self.decoder)
        bit_errors = (lattice.message(points, check=False)[0] != messages).sum(axis=1)
        return outcome_of_points(sent, points, stages)._replace(bit_errors=bit_errors)


def outcome_of_points(sent: Ints, points: Ints, stages: list[tuple[Floats, Decoded]]) -> Outcome:
    """Judge what the multistage decoder gave for the `sent` points. No bit errors are counted."""
    is_wrong = (points != sent).any(axis=1)
    level = np.where(is_wrong, len(stages), -1)
    converged, likelier = np.ones((2, len(sent)), dtype=np.bool_)
    for index, (llrs, decoded) in reversed(list(enumerate(stages))):
        word = sent[is_wrong] >> index & 1
        errors = decoded.words[is_wrong] ^ word
        fails_here = errors.any(axis=1)
        wrong = np.flatnonzero(is_wrong)[fails_here]
        level[wrong], converged[wrong] = index, decoded.converged[wrong]
        relative_llrs = np.where(word, -llrs[is_wrong], llrs[is_wrong])
        likelier[wrong] = is_likelier(errors, relative_llrs)[fails_here]
    iterations = np.sum([decoded.iterations for _, decoded in stages], axis=0)
    bit_errors = np.zeros(len(sent), dtype=np.int64)
    return Outcome(
        level, converged, likelier & converged, bit_errors, iterations, is_wrong, is_wrong
    )


def random_bits(seed: int, frames: ArrayLike, count: int) -> Bits:
    """So many bits for each of the numbered frames, independent of the seed's noise."""
    return (noise_of_frames(seed ^ _MESSAGE_STREAM, frames, count) > 0).view(np.uint8)


Link = CodeLink | LatticeLink


def is_likelier(words: Bits | Ints, llrs: Floats) -> Flags:
    """Whether each word fits the channel better than the zero word does."""
    return np.asarray((words * llrs).sum(axis=1, dtype=np.float64) < 0)
