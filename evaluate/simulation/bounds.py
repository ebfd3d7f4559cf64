"""Error rates that follow from a formula."""

import math

from ...codes.lattice import Lattice


def pairwise_error(weight: int, sigma: float) -> float:
    """The union bound on taking zero for one word of `weight`, on the mod-2 channel."""
    return min(1.0, math.ldexp(math.erfc(math.sqrt(weight / 8) / sigma), min(weight, 1000) - 1))


def uncoded_error_rate(lattice: Lattice, sigma: float) -> float:
    """How often rounding to 2^L Z^n goes wrong."""
    return rounding_error_rate(lattice.n, 2**lattice.levels, sigma)


def rounding_error_rate(n: int, spacing: float, sigma: float) -> float:
    each = math.erfc(spacing / (2 * sigma * math.sqrt(2)))
    return -math.expm1(n * math.log1p(-each))


def sphere_bound(n: int, vnr_db: float) -> float:
    """No lattice of dimension `n` errs less: noise leaves a ball of a cell's volume this often."""
    from scipy.special import gammaincc

    radius = math.exp(1 + 2 * math.lgamma(n / 2 + 1) / n) * math.pow(10, vnr_db / 10)
    return float(gammaincc(n / 2, radius))
