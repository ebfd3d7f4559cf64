"""How many checks a dense level 1 needs, by theory. One too many costs only 6 / n dB."""

import math
from bisect import bisect_left
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

from ...codes.limits import MAX_DENSE_CHECKS
from ...evaluate import threshold_sigma
from ...evaluate.scenarios.bounds import dense_error_rate
from ...support.arrays import Ints
from .settings import Settings

# A code meets its target this many dB past its threshold, times the target's normal quantile, and
# divided by sqrt(n).
_GAP_DB = 6.5
# Level 1 may make this share of the target. One more check halves it, but costs level 0 as much.
_TARGET_SHARE = 0.08


class DenseRule(NamedTuple):
    """Chooses the number of dense checks. `given` is the study's own number, if it has one."""

    given: int | None
    target_wer: float

    def checks(self, n: int, protograph: Ints, punctured: tuple[int, ...]) -> int:
        if self.given:
            return self.given
        threshold = threshold_sigma(protograph, mod2=True, punctured=punctured)
        sigma = round(working_sigma(n, threshold, self.target_wer) / 2, 3)
        return _fewest_checks(n, sigma, _TARGET_SHARE * self.target_wer)


def working_sigma(n: int, threshold: float, target_wer: float) -> float:
    """Roughly the noise at which a code of length `n` and this `threshold` meets the target."""
    gap_db = -NormalDist().inv_cdf(target_wer) * _GAP_DB / math.sqrt(n)
    return threshold * math.pow(10, -gap_db / 20)


def dense_rule_of(settings: Settings) -> DenseRule | None:
    """The study's rule, or None unless its level 1 is dense."""
    if settings.lattice and settings.lattice.groups == "dense":
        return DenseRule(settings.lattice.dense_checks, settings.score.target_wer)
    return None


@lru_cache(maxsize=1024)
def _fewest_checks(n: int, sigma: float, rate: float) -> int:
    def is_enough(checks: int) -> bool:
        return dense_error_rate(n, checks, sigma) <= rate

    return bisect_left(range(MAX_DENSE_CHECKS), True, lo=1, key=is_enough)
