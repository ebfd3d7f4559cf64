"""The Gaussian channel under a power limit: shaped lattices, and codes on QAM."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...codes.modulation.lattice_code import LatticeCode, Shaping
from ...codes.modulation.qam_code import QamCode, ShapedQamCode
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ..decoding.decoder import Decoder
from .channels import Channel
from .links import (
    CodeLink,
    LatticeLink,
    Link,
    Outcome,
    leaves_punctured_bits_unknown,
    outcome_of_points,
    random_bits,
)
from .modem import facts_of, modulation_of
from .noise import noise_of_frames
from .receivers import decode_lattice, decode_qam, noise_deviation
from .scenario import Axis, CodeOrLattice, Level, Scenario
from .signal_facts import SignalFacts


@dataclass(frozen=True)
class PowerLimitedScenario(Scenario):
    """The signal has mean power 1, and the axis is the signal's power over the noise's.

    The fields are those of `Modem`. A lattice ignores `qam`, and a code `shaping`.
    """

    axis = Axis("esn0", "Es/N0", "$E_s/N_0$ (dB)")
    rate: float | None = None
    qam: int | None = None
    shaping: Shaping | None = None
    peak: float | None = None

    def _link(
        self,
        target: CodeOrLattice,
        point: float,
        decoder: Decoder,
        level: Level,
        random_messages: bool,
    ) -> Link:
        sent, sigma = self._modulation(target, level), noise_deviation(point)
        if isinstance(sent, LatticeCode):
            return ShapedLatticeLink(sent.lattice, sigma, decoder, self.count, sent=sent)
        needs_real_words = isinstance(sent, ShapedQamCode) or leaves_punctured_bits_unknown(
            sent.code, decoder
        )
        kind = QamLink if random_messages or needs_real_words else CodeLink
        return kind(sent.code, ScrambledQam(sigma, sent), decoder, self.count)

    def limit(self, target: CodeOrLattice, point: float, level: Level = None) -> float:
        self.axis.check(point)
        return facts_of(self._modulation(target, level)).limit_wer(point)

    def signal(self, target: CodeOrLattice) -> SignalFacts:
        return facts_of(self._modulation(target, None))

    def _modulation(self, target: CodeOrLattice, level: Level) -> LatticeCode | QamCode:
        if level is not None:
            raise InputError("--esn0 sends a whole design, and takes no --level")
        return modulation_of(target, self.rate, self.qam, self.shaping, self.peak)


@dataclass(frozen=True)
class ScrambledQam(Channel):
    """QAM between a scrambler and its inverse, which makes the channel of each bit symmetric.

    Without them the all-zero word would be one amplitude over and over, and fare unlike any other.
    """

    modulation: QamCode

    def draw(self, seed: int, frames: ArrayLike, n: int) -> Floats:
        """The copies of a repeated bit are added already, so their own columns are 0."""
        sent = self.modulation
        scrambler, sigma = random_bits(seed, frames, sent.code.n), self.noise * sent.rms
        received = sent.modulate(scrambler) + sigma * noise_of_frames(seed, frames, sent.n)
        llrs = sent.llrs(received, sigma)
        return np.pad(np.where(scrambler, -llrs, llrs), [(0, 0), (0, n - sent.code.n)])


@dataclass(frozen=True)
class QamLink(CodeLink):
    """Random messages through the real modem, which has no scrambler on the codeword."""

    channel: ScrambledQam
    method = "random-points"

    @property
    def message_length(self) -> int:
        return self.channel.modulation.k

    def send(self, seed: int, frames: Ints) -> Outcome:
        sent = self.channel.modulation
        messages = random_bits(seed, frames, sent.k)
        amplitudes, words = sent.encode(messages)
        signal = amplitudes / sent.rms + self.sigma * noise_of_frames(seed, frames, sent.n)
        llrs, decoded = decode_qam(sent, signal, self.sigma, self.decoder)
        errors = (decoded.words ^ words).astype(np.uint8)
        relative = decoded._replace(words=errors, weights=errors.sum(axis=1))
        outcome = self.judge(np.where(words, -llrs, llrs), relative)
        # After a matcher, one wrong bit of the code's message spoils many of the user's.
        wrong = outcome.wrong_message
        outcome.bit_errors[wrong] = (sent.message(decoded.words[wrong]) != messages[wrong]).sum(1)
        return outcome


class ShapedLevel(Channel):
    """The channel of one level of a shaped lattice, which no estimator has a model of."""


@dataclass(frozen=True)
class ShapedLatticeLink(LatticeLink):
    """Random messages through the real modem. `sigma` is for a signal of power 1."""

    sent: LatticeCode = field(kw_only=True)
    method = "random-points"

    @property
    def message_length(self) -> int:
        return self.sent.k

    def level_link(self, level: int) -> CodeLink:
        return CodeLink(self.lattice.graphs[level], ShapedLevel(self.sigma), self.decoder)

    def send(self, seed: int, frames: Ints) -> Outcome:
        sent, messages = self.sent, random_bits(seed, frames, self.sent.k)
        amplitudes, points = sent.encode(messages)
        signal = amplitudes / sent.rms + self.sigma * noise_of_frames(seed, frames, sent.n)
        decoded, stages = decode_lattice(sent, signal, self.sigma, self.decoder)
        outcome = outcome_of_points(points, decoded, stages)
        wrong = outcome.wrong_word
        outcome.bit_errors[wrong] = (sent.message(decoded[wrong]) != messages[wrong]).sum(axis=1)
        wrong_message = outcome.bit_errors > 0
        counts = wrong_message if self.count == "message" else wrong
        level = np.where(counts, outcome.level, -1)
        return outcome._replace(level=level, wrong_message=wrong_message)
