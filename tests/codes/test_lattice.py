import numpy as np
import pytest
from hypothesis import given

from oracles import dense, gf2_rank, lattices
from qclattice.codes import InputError, Lattice, QCLattice, load
from qclattice.evaluate import decode

PAPER = "chen2018-170", "chen2018-1152"


@pytest.mark.parametrize(
    ("name", "k_qc", "k", "gain", "sigma"),
    [(PAPER[0], 71, (68, 132), 7.083, 0.34015), (PAPER[1], 576, (564, 1034), 8.352, 0.29393)],
)
def test_parameters_of_the_papers_lattices(name, k_qc, k, gain, sigma):
    lattice = load(name)
    assert (lattice.base.code.k, lattice.k) == (k_qc, k)
    assert lattice.coding_gain_db(16) == pytest.approx(gain, abs=1e-3)
    assert lattice.sigma(2.0) == pytest.approx(sigma, abs=1e-5)
    assert lattice.vnr_db(sigma) == pytest.approx(2.0, abs=1e-3)


def test_h1_is_table_2_of_the_paper():
    row = load(PAPER[1]).bases[1].table()[0]
    assert row[:8] == [12, 27, -1, -1, 83 % 48, [22, 24], -1, [9, 43]]


def check_round_trip_and_basis(lattice):
    rng = np.random.default_rng(0)
    messages = rng.integers(2, size=(6, sum(lattice.k)))
    integers = rng.integers(-1000, 1000, size=(6, lattice.n))
    points, basis = lattice.encode(messages, integers), lattice.generator_matrix()
    for level, (rows, _) in enumerate(lattice.congruences):
        assert not (rows @ np.vstack([points, basis]).T % 2 ** (level + 1)).any()
    assert lattice.contains(points).all()
    decoded = decode(lattice, points, sigma=0.05)
    assert decoded.converged.all()
    got_messages, got_integers = lattice.message(decoded.points)
    assert (got_messages == messages).all()
    assert (got_integers == integers).all()
    assert not np.tril(basis, -1).any()
    assert np.log2(np.diag(basis)).sum() == lattice.n * lattice.levels - sum(lattice.k)


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_lattices_meet_every_row_of_h0_and_h1(name):
    lattice = load(name)
    check_round_trip_and_basis(lattice)
    basis = lattice.generator_matrix()
    assert not (lattice.codes[0].matrix @ basis.T % 2).any()
    assert not (lattice.codes[1].matrix @ basis.T % 4).any()


@given(lattices(max_n=24))
def test_random_lattices_of_one_to_three_levels(lattice):
    check_round_trip_and_basis(lattice)
    for code, k, (rows, _) in zip(lattice.codes, lattice.k, lattice.congruences, strict=True):
        both = np.vstack([rows.toarray(), dense(code)])
        assert gf2_rank(rows.toarray()) == gf2_rank(both) == gf2_rank(dense(code)) == lattice.n - k


def test_a_dependency_that_fails_mod_4_does_not_change_the_volume():
    triangle = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    lattice = Lattice([triangle, triangle])
    cube = np.indices((4, 4, 4)).reshape(3, -1).T
    assert lattice.contains(cube).sum() == 4**3 / 2**lattice.log2_volume == 4
    check_round_trip_and_basis(lattice)


def test_codes_that_are_not_nested_name_the_row():
    with pytest.raises(InputError, match="row 1 of H1 is not a sum of rows of H0"):
        Lattice([[[1, 1, 0, 0], [0, 0, 1, 1]], [[1, 1, 1, 1], [1, 0, 1, 0]]])


@pytest.mark.parametrize("groups", [[[3]], [[-1]], [[]], [[0, 0]], []])
def test_bad_groups_are_refused(groups):
    with pytest.raises(InputError, match="group"):
        QCLattice(load("tanner-155"), groups)


def test_membership():
    lattice = load(PAPER[0])
    unit = np.eye(170)[0]
    assert lattice.contains([4 * unit, 2 * unit, unit, 4.5 * unit]).tolist() == [1, 0, 0, 0]
    assert lattice.contains(lattice.encode(np.ones(200)))
    with pytest.raises(InputError, match="not a point"):
        lattice.message(unit)


@pytest.mark.parametrize(
    ("vectors", "cause"),
    [
        (np.zeros(169), r"shape \(170,\)"),
        (np.zeros((2, 2, 170)), "shape"),
        ([[0] * 170, [0]], "equal length"),
        (np.full(170, np.nan), "NaN"),
        (np.full((2, 170), np.inf), "infinity"),
        (np.full(170, 1e300), "no larger"),
        (np.zeros(170, dtype=complex), "real"),
    ],
)
def test_bad_vectors_are_refused(vectors, cause):
    lattice = load(PAPER[0])
    for call in lattice.contains, lattice.message, lambda x: decode(lattice, x, 0.3):
        with pytest.raises(InputError, match=cause):
            call(vectors)


def test_bad_messages_and_noise_levels_are_refused():
    lattice = load(PAPER[0])
    with pytest.raises(InputError, match="only 0 and 1"):
        lattice.encode(np.full(200, 2))
    with pytest.raises(InputError, match="whole numbers"):
        lattice.encode(np.zeros(200), np.full(170, 0.5))
    for sigma in 0, -1, np.nan, np.inf:
        with pytest.raises(InputError, match="sigma"):
            decode(lattice, np.zeros(170), sigma)


def test_an_empty_batch():
    lattice = load(PAPER[0])
    points = lattice.encode(np.zeros((0, 200)))
    assert decode(lattice, points, 0.3).points.shape == (0, 170)
