"""Published word-error rates of other lattices of dimension 1024, as (VNR in dB, WER).

Both are from the data published with Branco da Silva and Silva, "Multilevel LDPC lattices with
efficient encoding and decoding and a generalization of Construction D'", IEEE Trans. Inf. Theory
65(5), 2019. The polar lattice is that of Yan, Ling and Wu (ISIT 2013).
"""

import math

from ...evaluate.scenarios.bounds import rounding_error_rate
from ...evaluate.simulation.curve import Curve

POLAR: Curve = [
    (0.5, 0.9),
    (1.0, 0.2),
    (1.5, 8e-3),
    (1.9, 3e-4),
    (2.11, 6e-5),
    (2.3, 1.3e-5),
    (2.4515, 5.2e-6),
    (2.6113, 1e-6),
]
_GENERALIZED_CODED_LEVELS: Curve = [
    (1.0, 0.536),
    (1.5, 2.88e-2),
    (1.7, 4.43e-3),
    (1.9, 4.77e-4),
    (2.1, 4.28e-5),
    (2.3, 4.80e-6),
    (2.5, 1.15e-6),
]


def _with_uncoded_level(
    db: float, wer: float, n: int = 1024, k: int = 236 + 921
) -> tuple[float, float]:
    sigma = math.sqrt(4 ** (2 - k / n) / (2 * math.pi * math.e * 10 ** (db / 10)))
    return db, wer + rounding_error_rate(n, 4, sigma)


GENERALIZED: Curve = [_with_uncoded_level(*point) for point in _GENERALIZED_CODED_LEVELS]
