import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oracles import agree, base_matrices, integer_min_sum
from qclattice.codes import BaseMatrix, InputError, InputWarning, load
from qclattice.evaluate import Decoder, simulate
from qclattice.evaluate.decoding.decoder import decoder_from
from qclattice.evaluate.scenarios.channels import Bpsk

SCHEDULES = pytest.mark.parametrize("schedule", ["flooding", "layered"])
STEP = 0.5


@st.composite
def arithmetics(draw, widest):
    """The arguments of `assert_bit_exact`, with posteriors of up to `widest` bits."""
    bits = draw(st.integers(3, 8))
    offset = draw(st.sampled_from([0, 0, 0, 1, 1, 2, 5, 60, 200, 2040]))
    wide = draw(st.integers(bits, widest))
    return bits, draw(st.integers(1, 16)), min(offset, 2 ** (wide - 1) - 1), wide


@st.composite
def long_circulants(draw):
    """Their blocks span several vectors, and their checks have degrees of 0 to 12."""
    z, columns = draw(st.integers(9, 70)), draw(st.integers(2, 12))
    row = st.lists(st.integers(-z // 4, z - 1), min_size=columns, max_size=columns)
    return BaseMatrix.from_table(np.maximum(draw(st.lists(row, min_size=1, max_size=3)), -1), z)


def assert_bit_exact(code, llrs, schedule, bits, sixteenths, offset, wide, syndromes=None):
    """Each frame is decoded many times, in other lanes and after other frames."""
    rule = {"offset": offset * STEP} if offset else {"normalisation": sixteenths / 16}
    decoder = Decoder(5, schedule, bits=bits, step=STEP, posterior_bits=wide, **rule)
    syndromes = np.zeros((len(llrs), code.m), int) if syndromes is None else syndromes
    copies = np.random.default_rng(0).integers(len(llrs), size=150)
    batch = code, llrs[copies], syndromes[copies]
    decoded, found = decoder.decode(*batch), decoder.trace(*batch)
    assert (decoder.posteriors(*batch) == found.posteriors * STEP).all()
    assert (decoded.converged == (code.syndrome(decoded.words) == batch[2]).all(axis=1)).all()
    settings = schedule == "layered", 5, bits, STEP, 16 if offset else sixteenths, offset, wide
    for frame, (own, syndrome) in enumerate(zip(llrs, syndromes, strict=True)):
        word, iterations, posteriors = integer_min_sum(code, own, *settings, syndrome)
        assert (decoded.words[copies == frame] == word).all()
        assert (decoded.weights[copies == frame] == word.sum()).all()
        assert (found.posteriors[copies == frame] == posteriors).all()
        assert (found.decoded.iterations[copies == frame] == iterations).all()
        assert (decoded.iterations[copies == frame] == iterations).all() or (own > 0).all()


def hard_frames(code, bits, seed):
    """LLRs that are plain, full of ties, and saturated; with syndromes that are 0 for odd seeds."""
    rng, most = np.random.default_rng(seed), 2 ** (bits - 1) * STEP
    llrs = [
        rng.normal(most / 3, most / 4, code.n),
        rng.integers(-3, 6, code.n) * STEP / 2,
        rng.choice([-1e6, most, 1e6], code.n, p=[0.1, 0.45, 0.45]),
    ]
    return np.array(llrs), rng.random((3, code.m)) < (0 if seed % 2 else 0.1)


@SCHEDULES
@pytest.mark.parametrize("widest", [8, 15], ids=["8-bit lanes", "any lanes"])
@given(base=base_matrices(max_n=60, max_rows=6), seed=st.integers(0, 99), data=st.data())
def test_any_graph_is_bit_exact(schedule, widest, base, seed, data):
    arithmetic = data.draw(arithmetics(widest))
    llrs, syndromes = hard_frames(base.code, arithmetic[0], seed)
    assert_bit_exact(base.code, llrs, schedule, *arithmetic, syndromes)


@SCHEDULES
@settings(max_examples=20)
@given(base=long_circulants(), seed=st.integers(0, 99), arithmetic=arithmetics(9))
def test_long_circulants_are_bit_exact(schedule, base, seed, arithmetic):
    llrs, syndromes = hard_frames(base.code, arithmetic[0], seed)
    assert_bit_exact(base.code, llrs, schedule, *arithmetic, syndromes)


@pytest.mark.parametrize("bits", [6, 7, 8])
def test_inputs_beyond_a_signed_byte_are_exact(bits):
    """Heavy bits saturate, and a check in a wrong coset then sends against them."""
    code = BaseMatrix.from_table(np.random.default_rng(1).integers(5, size=(9, 3)), z=5).code
    syndromes = np.random.default_rng(2).random((6, code.m)) < 0.15
    assert_bit_exact(code, np.full((6, code.n), 100.0), "layered", bits, 16, 1, 8, syndromes)


@pytest.mark.parametrize(
    ("widths", "dtype"),
    [
        ({"bits": 6}, np.int8),
        ({"bits": 8, "posterior_bits": 8, "offset": 0.5}, np.int8),
        ({"bits": 6, "posterior_bits": 9}, np.int16),
        ({"bits": 6, "normalisation": 1 / 16}, np.int16),
    ],
)
def test_lanes_have_8_bits_wherever_the_widths_allow(widths, dtype):
    assert Decoder(**widths).fixed_point.dtype is dtype


@SCHEDULES
@pytest.mark.parametrize(
    ("name", "z"), [("802.11n-648-5/6", None), ("802.16e-1/2", 68), ("5g-bg2", 3)]
)
def test_standard_codes_are_bit_exact(schedule, name, z):
    code = load(name, z=z).code
    assert_bit_exact(code, Bpsk(0.6).draw(1, range(2), code.n), schedule, 5, 12, 0, 7)


@pytest.mark.parametrize(("name", "db"), [("tanner-155", 3.0), ("5g-128-64", 3.5)])
def test_ties_do_not_favour_the_zero_word(name, db):
    """With 3 bits, a tie that went to 0 would hide most errors."""
    options = {"decoder": Decoder(10, "layered", bits=3), "errors": 1500}
    [zero] = simulate(load(name), "ebn0", [db], **options)
    [random] = simulate(load(name), "ebn0", [db], seed=1, method="random-points", **options)
    assert agree(zero.errors, zero.frames, random.errors, random.frames)
    assert zero.ber == pytest.approx(random.ber, rel=0.2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"normalisation": 0.8}, "ignored by sum-product"),
        ({"normalisation": 0.75}, "ignored by sum-product"),
        ({"normalisation": 0.5, "offset": 0.5}, "ignored by offset"),
        ({"algorithm": "sum-product", "bits": 6}, "sum-product is ignored"),
        ({"step": 0.5}, "without bits"),
        ({"bits": 6, "normalisation": 0.8}, "13/16"),
        ({"bits": 6, "offset": 0.6}, "1 steps of 0.5"),
    ],
)
def test_an_idle_option_is_mentioned(given, message):
    with pytest.warns(InputWarning, match=message):
        decoder_from(given)


@pytest.mark.parametrize("bad", [{"bits": 9}, {"bits": 6, "posterior_bits": 5}, {"offset": -1}])
def test_impossible_settings(bad):
    with pytest.raises(InputError, match="must be"):
        Decoder(**bad)


@SCHEDULES
def test_a_trace_has_the_integers_of_every_iteration(schedule):
    code, decoder = load("tanner-155").code, Decoder(5, schedule, bits=4, step=0.75, offset=0.75)
    llrs = np.random.default_rng(0).normal(3, 2.5, (6, code.n))
    llrs[0], llrs[1, :5] = 9, [0, 0.1, -0.1, 0.375, 1.125]
    found = decoder.trace(code, llrs, each_iteration=True)
    assert found.channel[1, :5].tolist() == [0, 0, 0, 0, 2]
    assert found.is_positive[1, :5].tolist() == [False, True, False, True, True]
    assert (found.channel[0] == 7).all()
    assert len(set(found.decoded.iterations.tolist())) > 2
    for frame, own in enumerate(llrs):
        for most in range(1, found.history.shape[1] + 1):
            settings = schedule == "layered", most, 4, 0.75, 16, 1, 6
            word, iterations, posteriors = integer_min_sum(code, own, *settings)
            assert (found.history[frame, most - 1] == posteriors).all()
        assert (found.posteriors[frame] == posteriors).all()
        assert (found.decoded.words[frame] == word).all()
        assert found.decoded.iterations[frame] == iterations


def test_floating_point_has_no_trace():
    with pytest.raises(InputError, match="give bits"):
        Decoder().trace(load("tanner-155").code, np.ones(155))
