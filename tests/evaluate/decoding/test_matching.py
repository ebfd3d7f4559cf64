from dataclasses import replace

import numpy as np
import pytest

from qclattice.codes import Code
from qclattice.evaluate import Decoder
from qclattice.evaluate.scenarios.bounds import dense_error_rate, random_code_error_rate
from qclattice.evaluate.scenarios.channels import Mod2


def random_code(checks, n):
    matrix = np.random.default_rng(0).integers(2, size=(checks, n))
    return replace(Code.from_matrix(matrix), is_dense=True)


@pytest.mark.parametrize("checks", [60, 72, 128])
def test_errors_of_a_higher_order_are_found_in_any_coset(checks):
    """Two errors are in the basis, one is in its box, and five are beyond it."""
    code, rng = random_code(checks, 600), np.random.default_rng(checks)
    sent = rng.integers(2, size=(8, code.n), dtype=np.uint8)
    sizes = np.concatenate([np.linspace(0.5, 2, checks + 20), np.full(580 - checks, 14)])
    llrs = np.tile(sizes, (len(sent), 1))
    for frame in llrs:
        frame[[0, 9, checks - 3, *(checks + 8 + rng.choice(12, 5, replace=False))]] *= -1
    decoded = Decoder().decode(code, llrs * (1 - 2.0 * sent), code.syndrome(sent))
    assert (decoded.words == sent).all()


@pytest.mark.parametrize("seed", range(3))
def test_a_dense_code_of_few_bits_is_decoded_to_the_likeliest_word(seed):
    code, rng = random_code(10, 22), np.random.default_rng(seed)
    words = code.encode(np.arange(2**code.k)[:, None] >> np.arange(code.k) & 1)
    llrs = rng.normal(0, 1, (300, code.n)).astype(np.float32)
    found = Decoder().decode(code, llrs).words
    assert (found == words[(llrs @ words.T).argmin(axis=1)]).all()


def test_theory_knows_where_the_lists_end():
    n, checks, sigma, frames = 6000, 128, 0.172, 80
    decoded = Decoder().decode(random_code(checks, n), Mod2(sigma).draw(0, range(frames), n))
    lost = np.count_nonzero(decoded.weights) / frames
    assert lost > 3 * random_code_error_rate(n, checks, sigma)
    assert lost == pytest.approx(dense_error_rate(n, checks, sigma), rel=0.5)
