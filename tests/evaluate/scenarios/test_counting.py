"""Message errors, beside errors in any bit."""

import json

import numpy as np
import pytest

from oracles import agree
from qclattice.codes import InputError, load
from qclattice.evaluate import Comparison, Decoder, Sweep, read_sweep, simulate

WIFI, QUICK = load("802.11n-648-1/2"), Decoder(4, "layered", bits=6)


def test_both_counts_agree_with_systematic_words_that_are_decoded_plainly():
    rng, code, frames = np.random.default_rng(0), WIFI.code, 4000
    messages = rng.integers(2, size=(frames, code.k))
    words, sigma = code.encode(messages, systematic=True), 10 ** (-2.8 / 20)
    decoded = QUICK.decode(code, 2 * rng.normal(1.0 - 2 * words, sigma) / sigma**2).words
    wrong = {
        "word": (decoded != words).any(axis=1).sum(),
        "message": (decoded[:, : code.k] != messages).any(axis=1).sum(),
    }
    assert wrong["word"] > 1.5 * wrong["message"]
    for count in wrong:
        [rate] = simulate(WIFI, "ebn0", [2.8], decoder=QUICK, errors=500, count=count)
        assert (rate.count, rate.errors, sum(rate.level_errors)) == (count, 500, 500)
        assert getattr(rate, f"{count}_errors") == 500
        assert agree(rate.word_errors, rate.frames, wrong["word"], frames)
        assert agree(rate.message_errors, rate.frames, wrong["message"], frames)


def test_saturated_parity_bits_of_5g_spoil_no_message():
    options = {"decoder": Decoder(10, "layered", bits=4), "frames": 4000, "count": "message"}
    [rate] = simulate(load("5g-2000-1000"), "ebn0", [3.5], **options)
    assert (rate.errors, rate.frames, rate.bit_errors) == (0, 4000, 0)
    assert rate.word_errors > 20


def test_a_lattices_message_is_its_point():
    lattice = load("chen2018-170")
    [word], [message] = (simulate(lattice, "vnr", [2.5], count=c) for c in ("word", "message"))
    assert word.frames == message.frames
    assert message.errors == message.word_errors == message.message_errors == 100


def test_the_count_is_saved_and_never_mixed(tmp_path):
    options = {"decoder": QUICK, "errors": 20, "checkpoint": tmp_path / "checkpoint"}
    sweep = Sweep("ebn0", QUICK, simulate(WIFI, "ebn0", [2.5], count="message", **options))
    for name in "sweep.json", "sweep.csv":
        sweep.write(tmp_path / name)
        assert read_sweep(tmp_path / name).count == "message"
    assert json.loads((tmp_path / "sweep.json").read_text())["count"] == "message"
    with pytest.raises(InputError, match="checkpoint for another count"):
        simulate(WIFI, "ebn0", [2.5], **options)
    other = Sweep("ebn0", QUICK, simulate(WIFI, "ebn0", [2.5], decoder=QUICK, errors=20))
    with pytest.raises(InputError, match="unfair"):
        Comparison([("one", sweep), ("other", other)])
    with pytest.raises(InputError, match="did you mean 'message'"):
        simulate(WIFI, "ebn0", [2.5], count="messages")
