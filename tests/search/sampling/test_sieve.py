"""The sieve for full tables, against the girth of the lifted graph."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qclattice.codes import BaseMatrix, InputError
from qclattice.evaluate import girth
from qclattice.search import read_plan
from qclattice.search.sampling.sieve import sieved_table
from qclattice.search.sampling.sieve_kernels import empty_reach, sieve
from qclattice.search.sampling.symmetry import Orbits


def girth_of(columns, z):
    return girth(BaseMatrix.from_table(np.transpose(columns).tolist(), z).code) or 99


@given(
    st.integers(3, 4),
    st.sampled_from([6, 8, 10, 12]),
    st.sampled_from([31, 63, 64, 65, 128, 150]),
    st.integers(0, 99),
)
def test_the_sieve_keeps_exactly_the_columns_that_keep_the_girth(rows, least, z, seed):
    drawn = np.random.default_rng(seed).integers(z, size=(12, rows))
    orbits, reach = Orbits(drawn[:, None].copy(), np.ones(12, int)), empty_reach(rows, z, least)
    table = drawn[:1]
    for number in range(1, 12):
        fits = sieve(table, orbits, np.array([number]), z, reach, np.zeros(1, int))
        longer = np.vstack([table, drawn[number]])
        assert bool(fits) == (girth_of(longer, z) >= least)
        table = longer if fits else table


@pytest.mark.parametrize(
    ("shape", "z", "least"),
    [((4, 7), 29, 8), ((3, 7), 427, 12), ((4, 6), 199, 10), ((6, 3), 91, 10)],
)
def test_tables_at_the_smallest_published_z(shape, z, least):
    table = sieved_table(shape, z, least, 3e10, np.random.default_rng(0))
    assert table.shape == shape and girth_of(table.T, z) >= least


def test_an_impossible_table_is_given_up():
    assert sieved_table((3, 6), 12, 8, 1e8, np.random.default_rng(0)) is None


def test_the_girth_study_takes_its_parameters_from_its_name():
    for name, z in ("girth10-4x7", 247), ("girth10-4x7-z300", 300):
        plan = read_plan(name)
        assert (plan.name, plan.settings.constraints.girth) == (name, 10)
        assert (plan.settings.code.shape, plan.settings.code.z) == ((4, 7), z)
    with pytest.raises(InputError, match="girth8-7x9-z"):
        read_plan("girth8-7x9")
