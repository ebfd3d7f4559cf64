import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import base_matrices, float64_decode, integer_min_sum
from qclattice.codes import BaseMatrix, Code, InputError, InputWarning, QCLattice, load
from qclattice.evaluate import Decoder, Sweep, decode, read_sweep, simulate
from qclattice.evaluate.decoding.layers import layers_of

ORDER = 7, 2, 11, 0, 9, 4, 1, 10, 5, 3, 8, 6


def noisy_llrs(code, frames, sigma, seed=0):
    llrs = np.random.default_rng(seed).normal(2 / sigma**2, 2 / sigma, (frames, code.n))
    llrs[:, code.punctured_bits] = 0
    return llrs


def rows_in(order, z, m):
    rows = [row * z + offset for row in order for offset in range(z)]
    return rows + list(range(len(rows), m))


def assert_as_with_permuted_rows(code, z, order, llrs, syndromes):
    found = Decoder(4, "layered", bits=5, step=0.5, layers=order).trace(code, llrs, syndromes)
    rows = rows_in(order, z, code.m)
    permuted = Code.from_matrix(code.matrix[rows])
    for frame, own in enumerate(llrs):
        settings = True, 4, 5, 0.5, 12, 0, 7, syndromes[frame, rows]
        word, iterations, posteriors = integer_min_sum(permuted, own, *settings)
        assert (found.posteriors[frame] == posteriors).all()
        assert (found.decoded.words[frame] == word).all()
        assert found.decoded.iterations[frame] == iterations


@given(base=base_matrices(max_n=60, max_rows=4), staircase=st.booleans(), data=st.data())
def test_an_order_decodes_as_permuted_rows_do(base, staircase, data):
    code = base.code.with_staircase() if staircase else base.code
    order = data.draw(st.permutations(range(base.shape[0])))
    syndromes = np.random.default_rng(0).integers(2, size=(2, code.m))
    assert_as_with_permuted_rows(code, base.z, order, noisy_llrs(code, 2, 1.0), syndromes)


@pytest.mark.parametrize("name", ["802.11n-648-1/2", "5g-200-100"])
def test_standard_and_rate_matched_codes_take_an_order(name):
    base, rng = load(name), np.random.default_rng(1)
    code, order = base.code, rng.permutation(base.shape[0])
    syndromes = rng.integers(2, size=(1, code.m))
    assert_as_with_permuted_rows(code, base.z, order, noisy_llrs(code, 1, 0.8), syndromes)
    in_order = Decoder(schedule="layered", layers=order).layers_of(code)
    assert in_order.ravel().tolist() == rows_in(order, base.z, code.m)
    assert layers_of(code).shape == (base.shape[0], base.z)


def test_sum_product_takes_an_order():
    code = load("802.11n-648-1/2").code
    llrs, permuted = noisy_llrs(code, 30, 0.8), code.matrix[rows_in(ORDER, 27, code.m)]
    expected = float64_decode(Code.from_matrix(permuted), llrs, layered=True, iterations=2)
    assert (Decoder(2, "layered", layers=ORDER).decode(code, llrs).words != expected).sum() <= 1
    assert (Decoder(2, "layered").decode(code, llrs).words != expected).sum() > 50


def test_the_second_stage_keeps_the_order():
    base = load("802.11n-648-1/2")
    permuted = BaseMatrix.from_table([base.table()[row] for row in ORDER], base.z)
    llrs, settings = noisy_llrs(base.code, 30, 0.87), {"bits": 6, "rescue": True}
    ordered = Decoder(10, "layered", layers=ORDER, **settings).decode(base.code, llrs)
    expected = Decoder(10, "layered", **settings).decode(permuted.code, llrs)
    assert ordered.iterations.max() > 100
    assert all((one == other).all() for one, other in zip(ordered, expected, strict=True))


def test_a_lattice_orders_level_0_alone():
    table = load("tanner-155").table()
    lattice = QCLattice(BaseMatrix.from_table(table, 31), [[0]])
    permuted = QCLattice(BaseMatrix.from_table(table[::-1], 31), [[2]])
    plain, ordered = Decoder(2, "layered", bits=6), Decoder(2, "layered", bits=6, layers=[2, 1, 0])
    received = np.random.default_rng(0).normal(0, 0.3, (50, lattice.n))
    points = decode(lattice, received, 0.3, ordered).points
    assert (points == decode(permuted, received, 0.3, plain).points).all()
    assert (points != decode(lattice, received, 0.3, plain).points).any()
    [one], [other] = (
        simulate(design, "vnr", [3.0], decoder=decoder, jobs=1)
        for design, decoder in ((lattice, ordered), (permuted, plain))
    )
    assert (one.frames, one.iterations) == (other.frames, other.iterations)


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([0, 1, 1], "repeats 1"),
        ([1, 2, 3], "lacks 0"),
        ([0, -1, 1], "lacks 2"),
        ([], "is empty"),
        ("0,1,2", "a list of block rows"),
        ([0.0, 1.5, 2], "a list of block rows"),
        (3, "a list of block rows"),
        ([1, 0], "3 block rows, 0 to 2, but lists 2"),
    ],
)
def test_an_order_must_be_a_permutation_of_the_block_rows(layers, message):
    with pytest.raises(InputError, match=message):
        Decoder(schedule="layered", layers=layers).decode(load("tanner-155").code, np.ones(155))


def test_flooding_ignores_the_order():
    with pytest.warns(InputWarning, match="ignored by the flooding schedule"):
        decoder = Decoder(layers=[2, 0, 1])
    assert str(decoder) == str(Decoder())


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_saved_sweeps_and_checkpoints_know_the_order(tmp_path, suffix):
    decoder, base = Decoder(5, "layered", bits=6, layers=np.array([2, 0, 1])), load("tanner-155")
    assert str(decoder).endswith("5 iterations, layers 2,0,1")
    options = {"jobs": 1, "errors": 5, "checkpoint": tmp_path / "checkpoint"}
    rates = simulate(base, "ebn0", [2.0], decoder=decoder, **options)
    Sweep("ebn0", decoder, rates).write(tmp_path / f"sweep.{suffix}")
    assert read_sweep(tmp_path / f"sweep.{suffix}").decoder.layers == (2, 0, 1)
    with pytest.raises(InputError, match="decoder"):
        simulate(base, "ebn0", [2.0], decoder=decoder.varied(layers=(0, 2, 1)), **options)
