"""The plain method gives the rates of random codewords, for every channel and decoder."""

import json

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from oracles import agree
from qclattice.codes import Code, InputWarning, load
from qclattice.evaluate import Decoder, simulate
from qclattice.evaluate.scenarios.registry import scenario_for

CODES = {
    "all sent": load("802.16e-1/2", z=4),
    "punctured": load("5g-100-44"),
    "repeated": load("5g-140-20"),
    "a punctured stopping set": load("802.16e-1/2", z=4, punctured="2,5,7,9,11"),
}
POINTS = {"ebn0": 1.5, "snr": 9.0, "bsc": 0.08, "bec": 0.45}
RULES = [{}, {"algorithm": "min-sum"}, {"offset": 1.0}, {"bits": 3}, {"bits": 5, "offset": 0.75}]
FRAMES = 2000


def channel_llrs(axis, noise, bits, rng):
    """The channels from their definitions."""
    signs, draws = 1.0 - 2 * bits, rng.random(bits.shape)
    if axis == "bec":
        return np.where(draws < noise, 0, 50 * signs)
    if axis == "bsc":
        return np.where(draws < noise, -signs, signs) * np.log((1 - noise) / noise)
    if axis == "ebn0":
        return 2 * rng.normal(signs, noise) / noise**2
    distances = rng.normal(bits, noise)[..., None] - np.arange(-6, 8)
    densities = np.exp(-(distances**2) / (2 * noise**2))
    return np.log(densities[..., ::2].sum(axis=-1) / densities[..., 1::2].sum(axis=-1))


def errors_of_random_words(code, axis, decoder):
    """Whether each frame is wrong, and how many of its message bits are."""
    rng = np.random.default_rng(0)
    words, llrs = code.encode(rng.integers(2, size=(FRAMES, code.k))), np.zeros((FRAMES, code.n))
    noise = scenario_for(axis).channel(POINTS[axis], code).noise
    sent = code.transmitted_bits
    np.add.at(llrs.T, sent, channel_llrs(axis, noise, words[:, sent], rng).T)
    wrong = decoder.decode(code, llrs).words != words
    return wrong.any(axis=1), wrong[:, code.message_bits].sum(axis=1)


@settings(max_examples=40)
@given(
    name=st.sampled_from(list(CODES)),
    axis=st.sampled_from(list(POINTS)),
    rule=st.sampled_from(RULES),
    schedule=st.sampled_from(["flooding", "layered"]),
    iterations=st.sampled_from([1, 3, 20]),
    rescue=st.booleans(),
)
@example("all sent", "bec", {}, "flooding", 20, False)
@example("all sent", "bec", {}, "flooding", 20, True)
@example("punctured", "bsc", {"bits": 3}, "layered", 3, False)
@example("punctured", "ebn0", {"offset": 1.0}, "layered", 3, False)
@example("punctured", "ebn0", {}, "flooding", 1, False)
@pytest.mark.slow
def test_both_methods_agree_with_a_plain_simulation(name, axis, rule, schedule, iterations, rescue):
    code, decoder = CODES[name].code, Decoder(iterations, schedule, rescue=rescue, **rule)
    is_wrong, bit_errors = errors_of_random_words(code, axis, decoder)
    limits = {"decoder": decoder, "errors": FRAMES, "frames": FRAMES, "jobs": 1}
    for method in "plain", "random-points":
        [rate] = simulate(code, axis, [POINTS[axis]], method=method, **limits)
        assert agree(rate.errors, rate.frames, is_wrong.sum(), FRAMES)
        deviation = np.sqrt(2 * FRAMES) * max(bit_errors.std(), 0.1)
        assert abs(rate.bit_errors - bit_errors.sum()) < 4 * deviation


def test_an_erased_word_is_guessed_right_half_of_the_time():
    twice = Code.from_matrix([[1, 1]])
    for rescue in False, True:
        [rate] = simulate(twice, "bec", [0.6], decoder=Decoder(rescue=rescue), errors=3000)
        assert rate.wer == rate.ber == pytest.approx(0.6**2 / 2, rel=0.06)


@pytest.mark.slow
def test_a_lattices_hidden_bits_are_not_counted_as_errors():
    lattice, options = load("lattice-1024"), {"decoder": Decoder(3, "layered"), "errors": 300}
    [origin] = simulate(lattice, "vnr", [3.0], **options)
    [random] = simulate(lattice, "vnr", [3.0], method="random-points", seed=1, **options)
    assert agree(origin.errors, origin.frames, random.errors, random.frames)


def test_an_older_checkpoints_biased_counts_are_kept_but_not_continued(tmp_path):
    path, code = tmp_path / "sweep.json", CODES["all sent"]
    [afresh] = simulate(code, "bec", [0.4], checkpoint=path)
    saved = json.loads(path.read_text())
    [rate] = saved["state"].values()
    saved["state"] = {"0.4": rate | {"bit_errors": 2 * rate["bit_errors"]}}
    path.write_text(json.dumps(saved))
    with pytest.warns(InputWarning, match="biased by ties"):
        [again] = simulate(code, "bec", [0.4], checkpoint=path)
    assert again.bit_errors == afresh.bit_errors
    assert json.loads(path.read_text())["state"]["0.4"] == saved["state"]["0.4"]
