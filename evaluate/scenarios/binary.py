"""The scenarios that send each bit of a code over one symmetric channel."""

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from ...codes.code import Code
from ...codes.design import Design, base_of, code_at
from ...codes.lattice import Lattice
from ...codes.protograph import Protograph
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ..decoding.decoder import Decoder
from ..graph.threshold import code_threshold_sigma, threshold_sigma
from .bounds import normal_approximation
from .channels import Bec, Bpsk, Bsc, Channel, Mod2
from .links import CodeLink, link_of
from .scenario import Axis, CodeOrLattice, Level, Scenario

_LEAST_RATE = 1e-9  # This keeps the threshold of a code without information bits finite.


class BinaryScenario(Scenario):
    """A subclass only says which channel a point of its axis stands for."""

    @abstractmethod
    def channel(self, point: float, code: Code) -> Channel: ...

    def _link(
        self,
        target: CodeOrLattice,
        point: float,
        decoder: Decoder,
        level: Level,
        random_messages: bool,
    ) -> CodeLink:
        code = _decoded_code(target, level)
        return link_of(code, self.channel(point, code), decoder, self.count, random_messages)

    def limit(self, target: CodeOrLattice, point: float, level: Level = None) -> float:
        """It is the normal approximation of Polyanskiy, Poor and Verdu, and so an estimate."""
        self.axis.check(point)
        code = _decoded_code(target, level)
        return normal_approximation(len(code.transmitted_bits), code.k, self.channel(point, code))


class BpskScenario(BinaryScenario):
    """BPSK in Gaussian noise, with sigma^2 = 1 / (2 R Eb/N0)."""

    axis = Axis("ebn0", "Eb/N0", "$E_b/N_0$ (dB)")

    def channel(self, point: float, code: Code) -> Channel:
        if not code.k:
            raise InputError("the code has no information bits, so Eb/N0 is undefined")
        return Bpsk(10 ** (-point / 20) / math.sqrt(2 * code.rate))

    def threshold(self, design: Design | Protograph, iterations: int = 1000) -> float:
        if isinstance(design, Protograph):
            rate, hidden = design.rate, design.punctured
            sigma = threshold_sigma(design.counts, punctured=hidden, iterations=iterations)
        else:
            code = base_of(design).code
            rate, sigma = code.rate, code_threshold_sigma(code, mod2=False, iterations=iterations)
        return -10 * math.log10(2 * max(rate, _LEAST_RATE) * sigma**2)

    def llr_variances(self, rate: float, points: Floats) -> Floats:
        """The variance is 4 / sigma^2."""
        return np.asarray(8 * rate * 10 ** (points[:, None] / 10))

    def protograph_channel(self, counts: Ints, hidden: Sequence[int]) -> Channel:
        return Bpsk(threshold_sigma(counts, punctured=hidden))


class Mod2Scenario(BinaryScenario):
    """The channel that one level of a lattice sees, with sigma^2 = 1 / SNR."""

    axis = Axis("snr", "SNR", r"SNR $= 1/\sigma^2$ (dB)")

    def channel(self, point: float, code: Code) -> Channel:
        return Mod2(10 ** (-point / 20))


class BscScenario(BinaryScenario):
    """Each bit is flipped with the probability on the axis."""

    axis = Axis("bsc", "crossover probability", "Crossover probability", most_probability=0.5)

    def channel(self, point: float, code: Code) -> Channel:
        return Bsc(point)


class BecScenario(BinaryScenario):
    """Each bit is erased with the probability on the axis."""

    axis = Axis("bec", "erasure probability", "Erasure probability", most_probability=1.0)

    def channel(self, point: float, code: Code) -> Channel:
        return Bec(point)


def _decoded_code(target: CodeOrLattice, level: Level) -> Code:
    """Level 0 of a lattice is decoded with its hidden columns."""
    code = code_at(target, "qc" if level is None else level)
    return target.graphs[0] if isinstance(target, Lattice) and code is target.codes[0] else code
