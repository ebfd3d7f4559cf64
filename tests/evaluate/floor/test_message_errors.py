"""Floors that count only a wrong message bit as an error."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm
from typer.testing import CliRunner

from qclattice.cli.app import app
from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Decoder, estimate_floor, simulate
from qclattice.evaluate.floor.geometry import most_in_message
from qclattice.evaluate.floor.set_search import candidate_sets
from qclattice.evaluate.scenarios.registry import scenario_for

QUICK = Decoder(10, "layered", "min-sum")
# One circulant of weight 2. Its rank is 7, so the message is one bit of the block.
RING = replace(Code.from_matrix(np.eye(8, dtype=int) + np.roll(np.eye(8, dtype=int), 1, 1)), z=8)


@pytest.mark.parametrize(
    ("name", "db", "decoder", "fewer_by"),
    [
        ("5g-128-64", 5.0, Decoder(10, "layered", bits=4), 5),
        pytest.param("802.11n-648-1/2", 3.2, QUICK, 2, marks=pytest.mark.slow),
        pytest.param("tanner-155", 5.5, Decoder(3, "layered", bits=4), 1.1, marks=pytest.mark.slow),
    ],
)
def test_it_agrees_with_plain_simulation(name, db, decoder, fewer_by):
    options = {"decoder": decoder, "count": "message"}
    [point] = estimate_floor(load(name), "ebn0", [db], rounds=4, seconds=None, **options).points
    [plain] = simulate(load(name), "ebn0", [db], errors=50, frames=10**7, **options)
    assert plain.wer < 3e-4
    assert plain.word_errors > fewer_by * plain.message_errors
    assert 1 / 1.6 < point.wer / plain.wer < 1.6


def test_a_message_that_fills_no_block_has_its_exact_rate():
    """After one iteration a bit is decided by three LLRs, and any of the 8 bits spoils the word."""
    exact = norm.sf((3 * 2 / 8 * 10**1.6) ** 0.5)
    word, message = (
        estimate_floor(RING, "ebn0", [16], decoder=Decoder(1), rounds=16, seconds=None, count=count)
        for count in ("word", "message")
    )
    assert message.points[0].wer == pytest.approx(exact, rel=0.25)
    assert word.points[0].wer == pytest.approx(8 * exact, rel=0.25)
    assert all(0 in each.bits for each in message.sets)


def test_a_set_is_judged_by_its_shift_with_the_most_message_bits():
    tanner = load("tanner-155").code
    word, message = (scenario_for("ebn0", count).link(tanner, 6) for count in ("word", "message"))
    block = tanner.message_bits[-1] // 31
    parity = int(np.setdiff1d(31 * block + np.arange(31), tanner.message_bits)[0])
    assert most_in_message(word, (parity,)) == (parity,)
    [shifted] = most_in_message(message, (parity,))
    assert shifted // 31 == block
    assert shifted in tanner.message_bits


def test_sets_of_parity_bits_that_spoil_no_message_are_not_sampled():
    code, decoder = load("802.11n-648-1/2").code, Decoder(10, "layered", bits=4)

    def parity_sets(count):
        sets = candidate_sets(scenario_for("ebn0", count).link(code, 5, decoder), 0)
        return sum(estimate.rate for bits, estimate in sets.items() if min(bits) >= code.k)

    assert parity_sets("message") < parity_sets("word") / 10


@pytest.mark.parametrize(
    ("name", "axis", "db", "decoder"),
    [
        ("ccsds-tc-128", "ebn0", 3, Decoder(10, "layered", "min-sum", rescue=True)),
        ("chen2018-170", "vnr", 4, QUICK),
    ],
)
def test_both_counts_agree_where_every_error_spoils_the_message(name, axis, db, decoder):
    """Ordered statistics always ends on a codeword, and a lattice's message is its point."""
    word, message = (
        estimate_floor(load(name), axis, [db], decoder=decoder, rounds=1, seconds=None, count=count)
        for count in ("word", "message")
    )
    assert word.points == message.points
    assert word.points[0].level_wers[0] > 0


@pytest.mark.parametrize(("saved", "other"), [("word", "message"), ("message", "word")])
def test_a_checkpoint_resumes_only_with_its_own_count(tmp_path, saved, other):
    def run(count, rounds):
        options = {"decoder": Decoder(1), "checkpoint": tmp_path / "c.json"}
        return estimate_floor(RING, "ebn0", [10], rounds=rounds, count=count, **options)

    run(saved, 1)
    assert run(saved, 2).rounds == 2
    with pytest.raises(InputError, match="another count"):
        run(other, 2)


@pytest.mark.parametrize(
    ("option", "count", "words"),
    [([], "word", "errors in any bit"), (["--count", "message"], "message", "message errors")],
)
def test_every_output_says_what_is_counted(tmp_path, monkeypatch, option, count, words):
    monkeypatch.chdir(tmp_path)
    command = "floor tanner-155 --ebn0 5 --iterations 5 --rounds 2 -o f.json -o f.csv -o f.svg"
    assert words in CliRunner().invoke(app, command.split() + option).stdout
    saved = json.loads((tmp_path / "f.json").read_text())
    assert {saved["count"], *(point["count"] for point in saved["waterfall"])} == {count}
    assert next(csv.DictReader((tmp_path / "f.csv").read_text().splitlines()))["count"] == count
    assert words in (tmp_path / "f.svg").read_text()
