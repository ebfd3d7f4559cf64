"""Error rates that follow from a formula."""

import math
from functools import lru_cache

import numpy as np

from ...codes.lattice import Lattice
from ...support.arrays import Floats
from ..decoding.matching import largest_box
from .channels import Bec, Channel, Mod2

# The cost of flipping some bits is the sum of their |LLR|. Costs are rounded to a grid with this
# step and so many points, which reaches as far as 128 checks can tell patterns apart.
_COST_STEP, _COSTS = 0.25, 500
# The decoder of a dense level joins two patterns from a list. Both are seldom as costly as the list
# allows, so it reaches about this many times the list's highest cost.
_REACH = 1.8


def pairwise_error(weight: int, sigma: float) -> float:
    """A bound on the chance that a word of `weight` fits the mod-2 channel better than zero."""
    return Mod2(sigma).pairwise_error(weight)


def uncoded_error_rate(lattice: Lattice, sigma: float) -> float:
    """How often the top level of `lattice` errs, in noise of deviation `sigma`.

    That level rounds to 2^L Z^n, so the rate is exactly 1 - (1 - 2 Q(2^(L-1) / sigma))^n.
    """
    return rounding_error_rate(lattice.n, 2**lattice.levels, sigma)


def rounding_error_rate(n: int, spacing: float, sigma: float) -> float:
    """The chance that any of `n` noisy values rounds to a wrong multiple of `spacing`."""
    each = math.erfc(spacing / (2 * sigma * math.sqrt(2)))
    return 1.0 if each >= 1 else -math.expm1(n * math.log1p(-each))


def sphere_bound(n: int, vnr_db: float) -> float:
    """A word-error rate that no lattice of dimension `n` can beat at `vnr_db`.

    It is the chance that the noise leaves a ball with the volume of the lattice's cell.

    >>> f"{sphere_bound(1024, 0.76):.1e}"
    '9.2e-06'
    """
    from scipy.special import gammaincc

    radius = math.exp(1 + 2 * math.lgamma(n / 2 + 1) / n) * math.pow(10, vnr_db / 10)
    return float(gammaincc(n / 2, radius))


def normal_approximation(n: int, k: int, channel: Channel) -> float:
    """Q((n C - k + log2(n) / 2) / sqrt(n V)), for the channel's capacity C and dispersion V.

    On the erasure channel the term in log n is absent.
    """
    llrs, probabilities = channel.llr_distribution()
    information = 1 - np.logaddexp(0, -llrs) / math.log(2)
    capacity = probabilities @ information
    dispersion = max(float(probabilities @ (information - capacity) ** 2), 1e-300)
    spare = n * capacity - k + (0 if isinstance(channel, Bec) else math.log2(n) / 2)
    return math.erfc(spare / math.sqrt(2 * n * dispersion)) / 2


def random_code_error_rate(n: int, checks: int, sigma: float) -> float:
    """About how often a code of random `checks` fails on the mod-2 channel, decoded optimally.

    The decoder takes the cheapest pattern of flips that has the syndrome of the hard decisions. It
    fails if a pattern cheaper than the true errors has that syndrome, which each does with
    probability 2^-checks. The number of cheaper patterns is taken at its mean.
    """
    chances, cheaper = _pattern_costs(n, round(sigma, 3))
    return float(chances @ -np.expm1(-cheaper / 2.0**checks))


def dense_error_rate(n: int, checks: int, sigma: float) -> float:
    """`random_code_error_rate`, plus the rate of errors too costly for the decoder's lists."""
    beyond_reach = _beyond_reach(n, checks, round(sigma, 3))
    return min(random_code_error_rate(n, checks, sigma) + beyond_reach, 1.0)


@lru_cache(maxsize=4096)
def _beyond_reach(n: int, checks: int, sigma: float) -> float:
    """The chance that the true errors cost more than the box-and-match decoder reaches.

    Elimination solves for the least reliable bits, one for each check outside the box, so errors
    in those cost nothing.
    """
    (errors, flips), box = _costs_of_a_bit(sigma), largest_box(checks)
    is_listed = np.cumsum(flips) * n > checks - box
    sets = np.cumsum(_convolved(_or_unflipped(flips * is_listed), n))
    reach = _REACH * int(np.searchsorted(sets, 2**box))
    return float(_convolved(_or_right(errors * is_listed), n)[round(reach) :].sum())


@lru_cache(maxsize=512)
def _pattern_costs(n: int, sigma: float) -> tuple[Floats, Floats]:
    """For each cost, the chance that the true errors have it, and how many patterns cost less."""
    errors, flips = _costs_of_a_bit(sigma)
    true_costs, patterns = _convolved(_or_right(errors), n), _convolved(_or_unflipped(flips), n)
    # Costs past the grid are put at its last point, where decoding fails.
    true_costs[-1] += max(0, 1 - true_costs.sum() - 1e-12)
    cheaper = np.maximum(np.cumsum(patterns) - (patterns + 1) / 2, 0)
    return true_costs, cheaper * (np.arange(_COSTS) > 0)


def _costs_of_a_bit(sigma: float) -> tuple[Floats, Floats]:
    """For each cost, the chance that a bit has it and is wrong, and that it has it at all."""
    llrs, chances = Mod2(sigma).llr_distribution()
    costs = np.rint(np.abs(llrs) / _COST_STEP).astype(np.int64).clip(max=_COSTS - 1)
    errors, flips = (np.bincount(costs, each, _COSTS) for each in (chances * (llrs < 0), chances))
    return errors.astype(np.float64), flips.astype(np.float64)


def _or_right(errors: Floats) -> Floats:
    """The distribution of what one bit adds to the true errors' cost, which is 0 if it is right."""
    return np.append(1 - errors[1:].sum(), errors[1:])


def _or_unflipped(flips: Floats) -> Floats:
    """The mean number of patterns of one bit at each cost. Not flipping it is one, of cost 0."""
    return np.append(1 + flips[0], flips[1:])


def _convolved(measure: Floats, times: int) -> Floats:
    """The convolution of so many copies of `measure`. An FFT would round the small terms away."""
    total: Floats = np.ones(1)
    for digit in bin(times)[2:]:
        total = np.convolve(total, total)[:_COSTS].clip(max=1e100)
        total = np.convolve(total, measure)[:_COSTS] if digit == "1" else total
    return total
