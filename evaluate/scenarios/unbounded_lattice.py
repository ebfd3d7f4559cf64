"""A lattice without a power limit, in Gaussian noise."""

import math
from collections.abc import Sequence

import numpy as np

from ...codes.design import Design, code_at
from ...codes.lattice import Lattice, QCLattice
from ...codes.protograph import Protograph
from ...support.arrays import Floats, Ints
from ...support.errors import InputError
from ..decoding.decoder import Decoder
from ..graph.threshold import code_threshold_sigma, mod2_variances, threshold_sigma
from .bounds import normal_approximation, sphere_bound
from .channels import Channel, Mod2
from .links import CodeLink, LatticeLink, Link, RandomPointLink
from .scenario import Axis, CodeOrLattice, Level, Scenario

_NEEDS_A_LATTICE = "VNR needs a lattice: give --groups, or use --ebn0 or --snr for a code"


class UnboundedLatticeScenario(Scenario):
    """Any point may be sent, so the noise is measured against the volume of the lattice's cell.

    The volume-to-noise ratio is V^(2/n) / (2 pi e sigma^2). Level l alone sees the mod-2 channel
    with deviation sigma / 2^l.
    """

    axis = Axis("vnr", "VNR", "VNR (dB)")

    def _link(
        self,
        target: CodeOrLattice,
        point: float,
        decoder: Decoder,
        level: Level,
        random_messages: bool,
    ) -> Link:
        if random_messages and level is not None:
            raise InputError("random points go through a whole lattice: use --vnr without --level")
        if not isinstance(target, Lattice):
            raise InputError(_NEEDS_A_LATTICE)
        kind = RandomPointLink if random_messages else LatticeLink
        link = kind(target, target.sigma(point), decoder, self.count)
        if level is None:
            return link
        if level == "qc":
            raise InputError("H_qc is not a level of the lattice: use --ebn0 or --snr for it")
        return link.coded_links[target.codes.index(code_at(target, level))]

    def limit(self, target: CodeOrLattice, point: float, level: Level = None) -> float:
        """It is the sphere bound, or for one level the normal approximation."""
        link = self.link(target, point, level=level)
        if isinstance(link, CodeLink):
            return normal_approximation(len(link.code.transmitted_bits), link.code.k, link.channel)
        return sphere_bound(link.n, point)

    def threshold(self, design: Design | Protograph, iterations: int = 1000) -> float:
        """It is that of level 0, with the staircase rows left out."""
        if not isinstance(design, QCLattice):
            raise InputError(_NEEDS_A_LATTICE)
        sigma = code_threshold_sigma(design.base.code, mod2=True, iterations=iterations)
        return design.vnr_db(sigma)

    def llr_variances(self, rate: float, points: Floats) -> Floats:
        """They are those of level 0, which is taken to make the whole volume of the cell."""
        noise_power = 4 ** (1 - rate) / (2 * math.pi * math.e * 10 ** (points / 10))
        return mod2_variances(np.sqrt(noise_power))[:, None]

    def protograph_channel(self, counts: Ints, hidden: Sequence[int]) -> Channel:
        return Mod2(threshold_sigma(counts, mod2=True, punctured=hidden))
