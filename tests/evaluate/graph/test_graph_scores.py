import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from oracles import (
    base_matrices,
    brute_ace_spectrum,
    brute_trapping_sets,
    dense,
    exact_mod2_llrs,
    tanner_graph,
)
from qclattice.codes import load
from qclattice.evaluate import (
    ace_spectrum,
    certify_girth,
    count_cycles,
    girth,
    smallest_z,
    threshold_sigma,
    trapping_sets,
)
from qclattice.evaluate.graph.walks import closed_walks


@given(base_matrices(max_n=24))
def test_girth_and_cycles_equal_networkx(base):
    matrix = dense(base.code)
    assert (girth(base.code) or math.inf) == nx.girth(tanner_graph(matrix))
    assert ace_spectrum(base.code, 8) == brute_ace_spectrum(matrix, 8)


@given(base_matrices(max_n=40), st.sampled_from([6, 8, 10]))
def test_walks_bounds_and_certificate_agree_with_the_girth(base, target):
    assume(len(base.edges))
    reached = (girth(base.code) or math.inf) >= target
    every_edge = np.ones(len(base.edges), dtype=bool)
    walks = closed_walks(base.edges, every_edge, np.ones(base.shape[1]), target / 2 - 1, 10**6)
    assume(walks)
    assert (walks.coefficients @ base.edges[:, 2] % base.z).all() == reached
    edges = [(i * base.z, j * base.z + shift) for i, j, shift in base.edges.tolist()]
    assert certify_girth(base.code, target, edges) == reached
    assert not reached or base.z >= smallest_z(base.protograph, target)


def test_published_cycles_and_trapping_sets_of_the_tanner_code():
    code = load("tanner-155").code
    assert count_cycles(code, 14) == {8: 465, 10: 3720, 12: 22630, 14: 156240}
    sets = trapping_sets(code, 8, 3)
    assert (sets[5, 3], sets[8, 2]) == (155, 465)


def test_the_papers_four_cycle_passes_through_no_searched_circulant():
    base = load("chen2018-1152").base
    assert (girth(base.code), girth(load("chen2018-170").base.code)) == (4, 6)
    table = base.table()
    edge = {(i, j): (48 * i, 48 * j + table[i][j]) for i, j, _ in base.edges.tolist()}
    assert certify_girth(base.code, 6, [edge[c] for c in [(1, 12), (4, 15), (8, 18), (10, 19)]])
    assert not certify_girth(base.code, 6, [edge[5, 7]])


@given(base_matrices(max_n=12, max_rows=4), st.integers(0, 4), st.booleans())
def test_trapping_sets_equal_brute_force(base, max_odd, staircase):
    code = base.code.with_staircase() if staircase else base.code
    assert trapping_sets(code, 5, max_odd) == brute_trapping_sets(dense(code), 5, max_odd)


def test_counting_bounds_for_full_matrices():
    for columns in range(4, 10):
        bounds = [smallest_z(np.ones((3, columns), int), g) for g in (6, 8, 10)]
        assert bounds == [columns, 2 * columns - 1, 3 * columns * (columns - 1) + 1]


@pytest.mark.parametrize(
    ("protograph", "sigma"),
    [([[3, 3]], 0.881), ([[4, 4]], 0.838), ([[5, 5]], 0.794), ([[1] * 4] * 3, 1.267)],
)
def test_thresholds_of_regular_codes(protograph, sigma):
    """Density evolution's values, from Chung, Richardson and Urbanke (2001), Table I."""
    assert threshold_sigma(protograph) == pytest.approx(sigma, rel=0.01)


def test_threshold_of_ar4ja():
    """0.628 dB at rate 1/2, from Divsalar, Dolinar, Jones and Andrews (2009)."""
    sigma = threshold_sigma([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])
    assert -20 * math.log10(sigma) == pytest.approx(0.628, abs=0.01)


def test_mod2_threshold_agrees_with_sampled_density_evolution():
    def decodes(sigma, rng=np.random.default_rng(0), size=50_000):  # noqa: B008
        channel = to_check = exact_mod2_llrs(sigma * rng.standard_normal(size), sigma)
        for _ in range(80):
            product = rng.choice(np.tanh(to_check / 2), (5, size)).prod(axis=0)
            to_bit = 2 * np.arctanh(product.clip(-1 + 1e-15, 1 - 1e-15))
            to_check = channel + rng.choice(to_bit, (2, size)).sum(axis=0)
        return (to_check > 0).all()

    sigma = threshold_sigma([[3, 3]], mod2=True)
    assert decodes(0.99 * sigma)
    assert not decodes(1.01 * sigma)
