import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles import agree, base_matrices, integer_min_sum
from qclattice.codes import InputError, InputWarning, load
from qclattice.evaluate import Decoder, simulate
from qclattice.evaluate.decoding.decoder import decoder_from
from qclattice.evaluate.scenarios.channels import Bpsk

SCHEDULES = pytest.mark.parametrize("schedule", ["flooding", "layered"])


def assert_bit_exact(code, llrs, schedule, bits, sixteenths, offset, extra):
    step, wide = 0.5, bits + extra
    rule = {"offset": offset * step} if offset else {"normalisation": sixteenths / 16}
    decoder = Decoder(6, schedule, bits=bits, step=step, posterior_bits=wide, **rule)
    decoded, posteriors = decoder.decode(code, llrs), decoder.posteriors(code, llrs)
    settings = schedule == "layered", 6, bits, step, 16 if offset else sixteenths, offset, wide
    for frame, own in enumerate(llrs):
        word, iterations, posterior = integer_min_sum(code, own, *settings)
        assert (decoded.words[frame] == word).all()
        assert (posteriors[frame] == posterior * step).all()
        assert decoded.iterations[frame] == iterations or (own > 0).all()


@SCHEDULES
@given(
    base=base_matrices(max_n=60, max_rows=4),
    seed=st.integers(0, 99),
    bits=st.integers(3, 8),
    sixteenths=st.integers(8, 16),
    offset=st.integers(0, 2),
    extra=st.integers(0, 4),
)
def test_any_graph_is_bit_exact(schedule, base, seed, bits, sixteenths, offset, extra):
    llrs = np.random.default_rng(seed).normal(2, 3, size=(3, base.code.n))
    assert_bit_exact(base.code, llrs, schedule, bits, sixteenths, offset, extra)


@SCHEDULES
@pytest.mark.parametrize(
    ("name", "z"), [("802.11n-648-5/6", None), ("802.16e-1/2", 68), ("5g-bg2", 3)]
)
def test_standard_codes_are_bit_exact(schedule, name, z):
    code = load(name, z=z).code
    assert_bit_exact(code, Bpsk(0.6).draw(1, range(2), code.n), schedule, 5, 12, 0, 2)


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
