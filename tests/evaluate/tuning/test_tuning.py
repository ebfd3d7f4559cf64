"""Tuning, against exhaustive search and plain simulation."""

from itertools import count, permutations

import numpy as np
import pytest

from oracles import agree
from qclattice.codes import BaseMatrix, InputError, InputWarning, load
from qclattice.evaluate import Decoder, as_designed, simulate, tune
from qclattice.evaluate.graph.layered_evolution import LayeredProtograph
from qclattice.evaluate.scenarios.registry import scenario_for
from qclattice.evaluate.simulation.locating import locate
from qclattice.evaluate.tuning.hard_frames import collect
from qclattice.evaluate.tuning.layer_orders import by_hidden_columns_then_weight, promising_orders
from qclattice.support import time_limit
from samples import answer, qclattice

WIMAX, BPSK = load("802.16e-1/2", z=8), scenario_for("ebn0")
FEW_ITERATIONS = "--schedule", "layered", "--iterations", 4


@pytest.fixture(autouse=True)
def steady_clock(monkeypatch):
    """Each reading takes 20 ms, so a search gets as far on a loaded machine as on an idle one."""
    readings = count()
    monkeypatch.setattr(time_limit, "wall_clock", lambda: 0.02 * next(readings))


def rate(code, db, decoder, errors=400, **options):
    return simulate(code, "ebn0", [db], decoder=decoder, errors=errors, seed=9, **options)[0]


def test_density_evolution_predicts_the_wrong_bits_of_a_long_code():
    base, sigma = load("5g-bg2", z=384), 1.35
    graph = LayeredProtograph.of(base, base.code.message_bits)
    db = -10 * np.log10(2 * base.code.rate * sigma**2)
    predicted = []
    for order in range(42), by_hidden_columns_then_weight(base):
        measured = rate(base, db, Decoder(3, "layered", layers=order), errors=40, frames=40)
        predicted.append(graph.wrong_bits(np.array(order), 3, 4 / sigma**2))
        assert predicted[-1] == pytest.approx(measured.bit_errors / measured.frames, rel=0.3)
    assert predicted[1] < predicted[0] / 2


def test_the_search_of_orders_finds_the_best_of_all():
    base = load("5g-1000-660")
    graph, rows = LayeredProtograph.of(base, base.code.message_bits), base.shape[0]
    assert rows <= 8
    found = [np.array(order) for order in promising_orders(base, 3, "message", 0, 1e6)]
    variance = min(graph.least_variance(order, 3, 0.01) for order in found)
    every = [graph.wrong_bits(np.array(order), 3, variance) for order in permutations(range(rows))]
    assert min(graph.wrong_bits(order, 3, variance) for order in found) <= np.quantile(every, 0.01)


def test_the_rule_takes_the_fewest_hidden_columns_and_then_the_lightest_rows():
    table = [[0, 0, 0, -1], [0, -1, 0, 0], [-1, 1, 0, -1], [-1, -1, 0, 1]]
    assert by_hidden_columns_then_weight(BaseMatrix.from_table(table, 3, [0, 1])) == (3, 2, 1, 0)


def test_a_few_hard_frames_give_the_rate_of_other_decoders():
    reference = BPSK.link(WIMAX, 3.5, Decoder(12, "layered", offset=0.5))
    frames = collect(reference, 1, 0, 300, 1e6, 1e6, 1)
    assert len(frames.numbers) < frames.scanned / 5
    assert frames.weights.sum() == pytest.approx(1)
    for other in Decoder(12, "layered", bits=4), Decoder(8, "flooding"):
        link = BPSK.link(WIMAX, 3.5, other)
        exact = np.mean(link.send(1, np.arange(frames.scanned)).level >= 0)
        assert frames.error_rate(link, 2) == pytest.approx(exact, rel=0.15)


@pytest.mark.parametrize(("axis", "guess"), [("ebn0", -5), ("ebn0", 9), ("bsc", 0.001)])
def test_a_rate_is_located_from_afar(axis, guess):
    scenario = scenario_for(axis)
    point = locate(lambda each: scenario.link(WIMAX, each), scenario.axis, 0.01, guess, 0, 1)
    assert 0.001 < simulate(WIMAX, axis, [point], errors=30)[0].wer < 0.1


@pytest.mark.slow
def test_tuning_does_as_well_as_a_grid():
    given = Decoder(8, "layered", bits=4)
    found = tune(WIMAX, "ebn0", 3.0, given, seconds=20, jobs=1)
    rules = [{"normalisation": each / 16} for each in (12, 13, 14, 15)] + [{"offset": 1.0}]
    grid = [given.varied(step=step, **rule) for step in (0.75, 1.0, 1.25, 1.75) for rule in rules]
    best = min(rate(WIMAX, 3.0, decoder).wer for decoder in grid)
    assert rate(WIMAX, 3.0, found.decoder).wer < 1.15 * best
    assert (found.decoder.bits, found.decoder.iterations, found.untuned) == (4, 8, given)


@pytest.mark.slow
def test_the_layers_of_5g_beat_the_rule_of_thumb():
    base, given = load("5g-400-200"), Decoder(3, "layered")
    found = tune(base, "ebn0", 3.5, given, count="message", seconds=30, jobs=1)
    by_rule = given.varied(layers=by_hidden_columns_then_weight(base))
    tuned, rule, top = (
        rate(base, 3.5, d, count="message") for d in (found.decoder, by_rule, given)
    )
    assert tuned.wer < rule.wer_high < top.wer_low


@pytest.mark.slow
def test_where_errors_are_too_rare_it_tunes_in_more_noise_and_says_so():
    found = tune(WIMAX, "ebn0", 12, Decoder(8, "layered", bits=6), seconds=10, jobs=1)
    assert found.searched_at < 8 and found.rate.db == 12
    assert "too rare" in str(found)


def test_what_cannot_be_tuned():
    with pytest.warns(InputWarning, match="nothing to tune"):
        found = tune(WIMAX, "ebn0", 2, Decoder())
    assert (found.decoder, found.rate, found.options) == (Decoder(), found.untuned_rate, [])
    with pytest.raises(InputError, match="above 0 seconds"):
        tune(WIMAX, "ebn0", 2, Decoder(bits=6), seconds=0)
    assert "a single number" in qclattice("tune", "tanner-155", "--ebn0", "1,2").stderr


@pytest.mark.parametrize(
    "use", ["5g-200-100 --ebn0 3 --count message", "tanner-155 --bsc 0.04", "chen2018-170 --vnr 3"]
)
def test_the_options_and_the_design_file_repeat_the_confirmation(tmp_path, use):
    code, axis, point, *_ = use.split()
    file, poor = tmp_path / "tuned.json", ("--bits", 5, "--normalisation", 0.5)
    found = answer("tune", *use.split(), *FEW_ITERATIONS, *poor, "--time", 6, "-o", file)
    assert found["wer"] < found["untuned_rate"]["wer_low"] <= found["untuned_wer"]
    limits = axis, point, "--frames", found["rate"]["frames"], "--errors", 10**6
    for words in (code, *found["options"]), (file, "--as-designed"):
        assert answer("simulate", *words, *limits)["points"][0]["wer"] == found["wer"]
    assert (load(file), as_designed(file).decoder) == (load(code), Decoder(**found["decoder"]))


def test_compare_tunes_each_design_and_resumes_with_the_same_decoders(tmp_path):
    command = "compare", "tanner-155", "5g-155-64", "--ebn0", "2,3", *FEW_ITERATIONS, "--bits", 5
    command += "--normalisation", 0.5
    untuned = qclattice(*command)
    assert "not tuned" in untuned.stderr
    tuning = "--tune", "--tune-time", 4, "--checkpoint", tmp_path / "saved"
    first, resumed = answer(*command, *tuning), answer(*command, *tuning, "--errors", 150)
    for before, own, again in zip(
        *(x["curves"] for x in (answer(*command), first, resumed)), strict=True
    ):
        one, other = own["points"][1], again["points"][1]
        assert one["wer_high"] < before["points"][1]["wer_low"]
        assert own["decoder"] == again["decoder"] and other["errors"] == 150
        assert agree(one["errors"], one["frames"], other["errors"], other["frames"])
