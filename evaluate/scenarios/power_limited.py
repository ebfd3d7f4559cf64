"""The Gaussian channel under a power limit: shaped lattices, and codes on QAM."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...codes.design import Design
from ...codes.lattice import QCLattice
from ...codes.modulation.lattice_code import LatticeCode, Shaping
from ...codes.modulation.qam import bits_a_dimension
from ...codes.modulation.qam_code import QamCode, ShapedQamCode
from ...codes.protograph import Protograph
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ..decoding.decoder import Decoder
from ..graph.layered_evolution import Analysis, LayeredProtograph, threshold_near
from ..graph.threshold import code_threshold_sigma, reciprocal_table
from .binary import BpskScenario
from .bit_levels import level_variances
from .channels import Bpsk, Channel, Mod2
from .links import (
    CodeLink,
    LatticeLink,
    Link,
    Outcome,
    leaves_punctured_bits_unknown,
    link_of,
    outcome_of_points,
    random_bits,
)
from .modem import facts_of, modulation_of
from .noise import noise_of_frames
from .receivers import decode_lattice, decode_qam, noise_after_scaling, noise_deviation
from .scenario import Axis, CodeOrLattice, Level, Scenario, variances_on_grid
from .signal_facts import SignalFacts
from .unbounded_lattice import UnboundedLatticeScenario

_DECODED = 3e-7  # At a threshold so many of the message bits are wrong, as in PEXIT analysis.
_LEAST_SNR = 1e-9  # This keeps the threshold of a lattice without a message finite.


@dataclass(frozen=True)
class PowerLimitedScenario(Scenario):
    """The signal has mean power 1, and the axis is the signal's power over the noise's.

    The fields are those of `Modem`. A lattice ignores `qam`, and a code `shaping`.
    """

    axis = Axis("esn0", "Es/N0", "$E_s/N_0$ (dB)")
    latest_waterfall = 45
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
        sent, sigma = self._modulation(target), noise_deviation(point)
        if isinstance(sent, LatticeCode):
            is_gaussian = sent.shaping == "sphere" and self.peak is None
            link = ShapedLatticeLink(
                sent.lattice, sigma, decoder, self.count, sent=sent, is_gaussian=is_gaussian
            )
            if level is None:
                return link
            if is_gaussian and str(level) in ("0", "1") and not random_messages:
                return link.level_link(int(level))
        _refuse_a_level(level)
        assert isinstance(sent, QamCode)
        if self.qam == 4 and not random_messages:  # Each real value is then one bit, as in BPSK.
            return link_of(sent.code, Bpsk(sigma), decoder, self.count, random_words=False)
        needs_real_words = isinstance(sent, ShapedQamCode) or leaves_punctured_bits_unknown(
            sent.code, decoder
        )
        kind = QamLink if random_messages or needs_real_words else CodeLink
        return kind(sent.code, ScrambledQam(sigma, sent), decoder, self.count)

    def limit(self, target: CodeOrLattice, point: float, level: Level = None) -> float:
        """The normal approximation at `point`, for any signal with the size of `target`'s."""
        self.axis.check(point)
        _refuse_a_level(level)
        return self.signal(target).limit_wer(point)

    def signal(self, target: CodeOrLattice) -> SignalFacts:
        """The rate and the power that `target` is sent with."""
        return facts_of(self._modulation(target))

    def threshold(self, design: Design | Protograph, iterations: int = 1000) -> float:
        """For a lattice it is that of level 0."""
        if isinstance(design, Protograph):
            raise self._no_threshold()
        sent = self._modulation(design)
        if isinstance(design, QCLattice):
            sigma = code_threshold_sigma(design.base.code, mod2=True, iterations=iterations)
            return 10 * math.log10(max((sent.rms / 2 / sigma) ** 2 - 1, _LEAST_SNR))
        code, rows = design.code, np.arange(design.shape[0])
        variances, goal = variances_on_grid(self, code.rate), _DECODED * code.k
        analysis = Analysis(variances, rows, iterations, False, goal, reciprocal_table())
        columns = design.mapping or np.delete(np.arange(design.shape[1]), design.punctured)
        graph = LayeredProtograph.of(design, code.message_bits)
        capacity_db = 10 * math.log10(math.pow(4, sent.k / sent.n) - 1)
        return threshold_near(graph, np.array(columns), analysis, capacity_db)

    def llr_variances(self, rate: float, points: Floats) -> Floats:
        """Without `qam` they are a lattice's, which is taken to have the whole shaping gain."""
        if self.qam:
            return level_variances(bits_a_dimension(self.qam), rate, self.rate, points)
        vnr = (1 + 10 ** (points / 10)) / math.pow(4, self.rate or 0)
        return UnboundedLatticeScenario().llr_variances(rate, 10 * np.log10(vnr))

    def protograph_channel(self, counts: Ints, hidden: Sequence[int]) -> Channel:
        """BPSK stands in for QAM, whose bits have no one channel."""
        simpler = BpskScenario() if self.qam else UnboundedLatticeScenario()
        return simpler.protograph_channel(counts, hidden)

    def _modulation(self, target: CodeOrLattice) -> LatticeCode | QamCode:
        return modulation_of(target, self.rate, self.qam, self.shaping, self.peak)


def _refuse_a_level(level: Level) -> None:
    if level is not None:
        raise InputError("--esn0 sends a whole design, and takes no --level")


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
        llrs *= 1 - 2 * scrambler.view(np.int8)
        return np.pad(llrs, [(0, 0), (0, n - sent.code.n)])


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


class RoughlyMod2(Mod2):
    """A level whose noise is not quite Gaussian. It can rank designs, but gives no floor."""


@dataclass(frozen=True)
class ShapedLatticeLink(LatticeLink):
    """Random messages through the real modem. `sigma` is for a signal of power 1.

    MMSE scaling leaves a part of the signal in the noise. If the signal `is_gaussian`, so is that
    sum, and each level then sees the same channel as in the lattice without a power limit.
    """

    sent: LatticeCode = field(kw_only=True)
    is_gaussian: bool = field(kw_only=True)
    method = "random-points"

    @property
    def message_length(self) -> int:
        return self.sent.k

    @property
    def lattice_sigma(self) -> float:
        return noise_after_scaling(self.sent, self.sigma)

    def level_link(self, level: int) -> CodeLink:
        link = super().level_link(level)
        return link if self.is_gaussian else replace(link, channel=RoughlyMod2(link.sigma))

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
