"""Lattices with hidden columns, columns of weight 1 and a dense level."""

import hashlib
import json
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import agree
from qclattice.codes import BaseMatrix, Code, InputError, QCLattice, export, load
from qclattice.codes.derived_levels import dense_code
from qclattice.evaluate import Decoder, decode, minimum_distance, simulate, squared_distance
from qclattice.evaluate.scenarios.bounds import random_code_error_rate


def hidden_lattice(seed, z=2, dense=3):
    """Two hidden columns, of which the second can be learnt only after the first."""
    pattern = np.array(
        [[1, 0, 1, 1, 0, 0, 1], [1, 1, 0, 1, 1, 0, 0], [1, 1, 1, 0, 1, 0, 0], [1, 1, 1, 1, 0, 1, 0]]
    )
    shifts = np.random.default_rng(seed).integers(z, size=pattern.shape)
    base = BaseMatrix.from_table(np.where(pattern, shifts, -1).tolist(), z).sent_as([0, 1])
    return QCLattice(base, staircase=False, dense=dense)


def all_words(code):
    words = np.array(list(product([0, 1], repeat=code.n)))
    return words[~code.syndrome(words).any(axis=1)]


@pytest.mark.parametrize("seed", range(6))
def test_level_0_is_the_sent_part_of_the_graphs_words(seed):
    lattice = hidden_lattice(seed)
    sent = {tuple(word[4:]) for word in all_words(lattice.base.code)}
    assert sent == {tuple(word) for word in all_words(lattice.codes[0])}
    assert not lattice.codes[1].syndrome(np.array(list(sent))).any()


@given(seed=st.integers(0, 999), z=st.integers(2, 7), dense=st.integers(1, 6))
def test_they_encode_decode_and_have_a_basis(seed, z, dense):
    lattice, rng = hidden_lattice(seed, z, dense), np.random.default_rng(seed)
    messages = rng.integers(2, size=(5, sum(lattice.k)))
    points = lattice.encode(messages, rng.integers(-3, 4, size=(5, lattice.n)))
    assert not (lattice.codes[0].matrix @ points.T % 2).any()
    assert lattice.contains(points).all() and lattice.contains(points[:1] - points).all()
    assert (lattice.message(points)[0] == messages).all()
    assert (
        decode(lattice, points + rng.normal(0, 0.05, points.shape), 0.05).points == points
    ).all()
    basis = lattice.generator_matrix()
    assert lattice.contains(basis).all()
    assert np.log2(np.diag(basis)).sum() == lattice.log2_volume


def test_the_squared_distance_equals_that_of_fplll():
    fpylll = pytest.importorskip("fpylll")
    lattice = hidden_lattice(1, z=5, dense=8)
    basis = fpylll.LLL.reduction(
        fpylll.IntegerMatrix.from_matrix(lattice.generator_matrix().tolist())
    )
    gram = fpylll.GSO.Mat(basis)
    gram.update_gso()
    [(shortest, _)] = fpylll.Enumeration(gram).enumerate(0, lattice.n, 16.5, 0)
    assert str(squared_distance(lattice)) == str(round(shortest))


def test_files_keep_them_and_only_they_need_version_3(tmp_path):
    lattice = hidden_lattice(0, z=5)
    for name in "d.json", "d.npz", "d.mat":
        export(lattice, tmp_path / name)
        assert load(tmp_path / name) == lattice
    assert json.loads((tmp_path / "d.json").read_text())["version"] == 3
    for level in 0, 1:
        export(lattice, tmp_path / "h.alist", level=level)
        assert (load(tmp_path / "h.alist").code.matrix != lattice.codes[level].matrix).nnz == 0
    assert load(lattice.base, groups="dense:3") == lattice


def test_the_dense_rows_never_change():
    """Design files hold only their number. Each row is the start of SHAKE-128("qclattice r")."""
    rows = dense_code(Code.from_matrix(np.eye(16, dtype=int)), 2).matrix.toarray()
    for index, row in enumerate(rows):
        assert np.packbits(row).tobytes() == hashlib.shake_128(
            f"qclattice {index}".encode()
        ).digest(2)


def test_hidden_columns_that_nothing_can_learn_are_refused():
    base = BaseMatrix.from_table([[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 4, 1]], 5).sent_as([0, 1])
    with pytest.raises(InputError, match="cannot be eliminated"):
        QCLattice(base, staircase=False)


@pytest.mark.parametrize("checks", [3, 6, 8, 10, 12])
def test_a_dense_distance_equals_brute_force(checks):
    code = dense_code(Code.from_matrix(np.eye(18, dtype=int)), checks)
    columns = code.matrix.toarray().T @ (1 << np.arange(checks))
    for weight in range(1, 8):
        if count := sum(not np.bitwise_xor.reduce(each) for each in combinations(columns, weight)):
            break
    found = minimum_distance(code)
    assert (found.lower, found.upper, found.multiplicity) == (weight, weight, count)


def test_a_dense_level_decodes_optimally_and_as_theory_says():
    small = dense_code(Code.from_matrix(np.eye(12, dtype=int)), 9)
    llrs, words = np.random.default_rng(0).normal(4, 6, (200, 12)), all_words(small)
    assert (Decoder().decode(small, llrs).words == words[(llrs @ words.T).argmin(axis=1)]).all()
    wide = dense_code(Code.from_matrix(np.eye(600, dtype=int)), 70)
    llrs = np.full((1, 600), 9.0)
    llrs[0, :66], llrs[0, [3, 65, 300]] = 1, -1
    assert not Decoder().decode(wide, llrs).words.any()
    code = dense_code(Code.from_matrix(np.eye(600, dtype=int)), 14)
    [rate] = simulate(code, "snr", [-20 * np.log10(0.16)], errors=200)
    assert rate.wer == pytest.approx(random_code_error_rate(600, 14, 0.16), rel=0.3)


def test_random_points_fare_as_the_origin():
    lattice = hidden_lattice(0, z=11, dense=5)
    [origin] = simulate(lattice, "vnr", [3], errors=600)
    [random] = simulate(lattice, "vnr", [3], errors=600, seed=1, method="random-points")
    for own, other in zip(origin.level_errors[:2], random.level_errors, strict=False):
        assert agree(own, origin.frames, other, random.frames)
