import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import base_matrices, brute_spectrum, dense, expand, gf2_rank
from qclattice.codes import BaseMatrix, Code, InputError, load, rank, recognise, spc_product
from qclattice.codes.protograph import girth_cap
from qclattice.evaluate import girth


def test_expansion_matches_the_example_of_matlabs_ldpcQuasiCyclicMatrix():
    rows = "100000010001 010000001100 001000100010 001010000100 100001000010 010100000001"
    base = BaseMatrix.from_table([[0, -1, 1, 2], [2, 1, -1, 0]], 3)
    assert dense(base.code).tolist() == [[int(bit) for bit in row] for row in rows.split()]


@given(base_matrices(max_n=64, max_rows=6))
def test_expansion_rank_and_table(base):
    matrix = expand(base.table(), base.z)
    assert (dense(base.code) == matrix).all()
    assert base.code.n - base.code.k == rank(matrix) == rank(base.code.matrix) == gf2_rank(matrix)
    assert BaseMatrix.from_table(base.table(), base.z) == base


@given(base_matrices(max_n=64, max_rows=6), st.integers(0, 99))
def test_encoding_reaches_any_possible_syndrome(base, seed):
    code, rng = base.code, np.random.default_rng(seed)
    messages = rng.integers(2, size=(4, code.k))
    syndromes = rng.integers(2, size=(4, code.n)) @ dense(code).T % 2
    words = code.encode(messages, syndromes)
    assert (words @ dense(code).T % 2 == syndromes).all()
    assert (code.syndrome(words) == syndromes).all()
    assert (words[:, code.information_bits] == messages).all()


def test_an_impossible_syndrome_is_refused():
    with pytest.raises(InputError, match="dependency"):
        Code.from_matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).encode([0], [1, 0, 0])


def test_lifting():
    base = BaseMatrix.from_table([[94, -1, 0, [7, 55]]], 96)
    assert base.lift(24, "floor").table() == [[23, -1, 0, [1, 13]]]
    assert base.lift(36, "modulo").table() == [[22, -1, 0, [7, 19]]]
    with pytest.raises(InputError, match="cancel"):
        base.lift(48, "modulo")


def test_equal_circulants_cancel_in_a_sum():
    base = BaseMatrix.from_table([[0, 1, -1], [0, 2, 3]], 5)
    assert base.sum_rows([[0, 1]]).table() == [[-1, [1, 2], 3]]


def test_spc_product():
    code = spc_product(3, 4)
    assert code.k == 2 * 3
    assert next(iter(brute_spectrum(dense(code)).items())) == (4, 3 * 6)


@given(base_matrices(max_n=40))
def test_structure_is_recognised(base):
    code = Code.from_matrix(dense(base.code))
    assert recognise(code, base.z) == base
    assert recognise(code).z >= base.z
    assert (dense(recognise(code).code) == dense(code)).all()


@pytest.mark.parametrize(
    ("table", "z", "cause"),
    [
        ([[0, 5]], 5, r"cell \(0, 1\) has shift 5"),
        ([[0, -2]], 5, "shift -2"),
        ([[0, 1.5]], 5, "shift 1.5"),
        ([[0, 1], [0]], 5, "row 1 has 1 cells"),
        ([], 5, "at least one row"),
        ([[0]], 0, "z must be"),
        ([[0]], 10**12, "limit"),
        ([[0] * 100], 10_000, "limit is 200,000"),
    ],
)
def test_bad_tables_are_refused(table, z, cause):
    with pytest.raises(InputError, match=cause):
        BaseMatrix.from_table(table, z)


@given(base_matrices(max_n=40, max_rows=4), st.booleans())
def test_the_generator_matrix_and_systematic_words(base, systematic):
    code, matrix = base.code, dense(base.code)
    if systematic and gf2_rank(matrix[:, code.k :].T) < code.n - code.k:
        with pytest.raises(InputError, match="does not allow"):
            code.generator_matrix(systematic)
        return
    generator = code.generator_matrix(systematic)
    positions = np.arange(code.k) if systematic else code.information_bits
    assert (generator[:, positions] == np.eye(code.k)).all()
    assert not (generator @ matrix.T % 2).any()


@given(base_matrices(max_n=14), st.data())
def test_shortening_keeps_the_words_that_are_zero_there(base, data):
    bits = st.sets(st.integers(0, base.code.n - 1), max_size=(base.code.n - 1) // 2)
    shortened, punctured = data.draw(bits), data.draw(bits)
    code = load(base, shortened_bits=shortened, punctured_bits=punctured).code
    kept = [bit for bit in range(base.code.n) if bit not in shortened]
    assert brute_spectrum(dense(code)) == brute_spectrum(dense(base.code)[:, kept])
    assert code.rate == code.k / (base.code.n - len(shortened | punctured))


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=1, max_size=2))
def test_the_girth_cap_is_the_girth_of_a_huge_random_lifting(counts):
    rng, z = np.random.default_rng(0), 19_997
    tables = ([[rng.choice(z, n, replace=False) for n in row] for row in counts] for _ in range(2))
    best = max(girth(BaseMatrix.from_table(table, z).code) or 99 for table in tables)
    cap = girth_cap(np.array(counts))
    assert min(best, 12) == (cap.girth if cap else 12)
