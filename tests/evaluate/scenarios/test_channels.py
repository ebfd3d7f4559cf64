import math

import numpy as np
import pytest
from scipy.stats import binom, norm

from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Decoder, limit_wer, simulate

REPETITION = Code.from_matrix(np.eye(4, 5, dtype=int) + np.eye(4, 5, 1, dtype=int))


@pytest.mark.parametrize(
    ("axis", "point", "exact"),
    [("bsc", 0.2, binom.sf(2, 5, 0.2)), ("bec", 0.6, 0.6**5 / 2), ("ebn0", 0.0, norm.sf(2**0.5))],
)
def test_the_repetition_code_has_its_textbook_rates(axis, point, exact):
    """If all its bits are erased, the decoder's guess is right for one of its two words."""
    [rate] = simulate(REPETITION, axis, [point], errors=3000)
    assert rate.wer == pytest.approx(exact, rel=0.06)
    assert rate.ber == pytest.approx(rate.wer, rel=0.3)  # its one bit; a frame may stop early
    assert 0 < rate.mean_iterations <= rate.most_iterations <= 5


def test_posteriors_on_a_tree_are_exact():
    llrs = np.array([1.5, -0.5, 2.0])
    others = 2 * np.arctanh(np.prod(np.tanh(llrs / 2)) / np.tanh(llrs / 2))
    posteriors = Decoder().posteriors(Code.from_matrix([[1, 1, 1]]), llrs)
    assert posteriors[0] == pytest.approx(llrs + others, abs=1e-4)


def test_the_limit_has_the_closed_forms_of_capacity_and_dispersion():
    code, p = load("802.11n-648-1/2"), 0.08
    capacity = 1 + p * math.log2(p) + (1 - p) * math.log2(1 - p)
    dispersion = p * (1 - p) * math.log2((1 - p) / p) ** 2
    spare = 648 * capacity - 324 + math.log2(648) / 2
    assert limit_wer(code, "bsc", p) == pytest.approx(norm.sf(spare / (648 * dispersion) ** 0.5))
    assert limit_wer(code, "bec", 0.45) == pytest.approx(norm.sf(0.05 * (648 / 0.2475) ** 0.5))
    assert limit_wer(load("802.16e-1/2", z=4000), "ebn0", 0.187) == pytest.approx(0.5, abs=0.04)


def test_a_probability_is_checked():
    with pytest.raises(InputError, match=r"probability up to 0\.5"):
        simulate(REPETITION, "bsc", [0.7])
