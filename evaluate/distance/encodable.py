"""Using a code's encoder under a time limit.

The encoder gives the dimension and a first codeword. Its elimination cannot be interrupted, and
takes minutes on a long code with heavy columns, so its time is estimated first.
"""

import math

import numpy as np

from ...codes.code import Code
from ...codes.triangulation import triangulation_steps

_STEPS_A_SECOND = 1e9  # A core does several times as many, so the estimate errs on the long side.
_ALWAYS_ALLOWED_SECONDS = 2.0


def can_encode_within(code: Code, seconds: float) -> bool:
    """Whether setting up the encoder takes at most half of `seconds`, or else only a moment."""
    allowed_steps = max(seconds / 2, _ALWAYS_ALLOWED_SECONDS) * _STEPS_A_SECOND
    if math.isinf(seconds) or code.n * code.m**2 / 64 <= allowed_steps:
        return True
    return triangulation_steps(code.graph) <= allowed_steps


def time_that_allows_encoding(code: Code) -> float:
    """A limit in seconds for which `can_encode_within` holds."""
    return 2 * triangulation_steps(code.graph) / _STEPS_A_SECOND


def some_codeword(code: Code) -> tuple[int, ...]:
    """The bits of a nonzero codeword; none if k is 0."""
    return tuple(np.flatnonzero(code.encode(np.arange(code.k) == 0)).tolist()) if code.k else ()
