"""Studies for a power limit: a code with its mapping onto QAM, and a shaped lattice."""

import numpy as np
import pytest

from qclattice.codes import InputError, export, load
from qclattice.evaluate import Modem, PowerLimitedScenario, as_designed, estimate_floor, simulate
from qclattice.evaluate.scenarios.bit_levels import equivocations
from qclattice.search import Plan, run_study, write_report
from samples import answer, qclattice

WIMAX = load("802.16e-1/2", z=12)
BACKWARDS = WIMAX.mapped_as(range(23, -1, -1))
SCORE = {"objectives": ["esn0"], "target_wer": 1e-2, "errors": 20, "iterations": 20}
RUN = {"trials": 4, "finalists": 1, "confirm_errors": 40}


def study(tmp_path, **tables):
    plan = Plan.from_settings({"score": SCORE | {"count": "message"}, "run": RUN} | tables)
    return run_study(plan, tmp_path / "study", jobs=1)


@pytest.mark.parametrize("design", [BACKWARDS, load("5g-96-48").mapped_as(range(17, 1, -1))])
def test_the_last_columns_of_a_reversed_mapping_give_the_signs(design):
    modem, code = Modem(design, qam=16), design.code
    bits = np.random.default_rng(0).integers(2, size=(40, modem.k))
    signal, words = modem.transmit(bits), code.encode(bits, systematic=True)
    signs = {column.tobytes() for column in (signal < 0).astype(np.uint8).T}
    later_half = code.transmitted_bits[modem.n :]
    assert signs == {words[:, bit].tobytes() for bit in later_half}
    assert (modem.receive(signal, 30) == bits).all()


@pytest.mark.parametrize("ending", ["json", "npz", "h", "sv", "vhd"])
def test_a_mapping_is_read_back(tmp_path, ending):
    export(BACKWARDS, tmp_path / f"code.{ending}")
    assert load(tmp_path / f"code.{ending}") == BACKWARDS != WIMAX


def test_a_format_without_a_mapping_says_so_and_a_wrong_mapping_is_refused(tmp_path):
    with pytest.warns(UserWarning, match="cannot hold the mapping"):
        export(BACKWARDS, tmp_path / "code.txt")
    with pytest.raises(InputError, match="each block column that is sent"):
        WIMAX.mapped_as([0, 1])
    assert WIMAX.mapped_as(range(24)) == WIMAX
    assert BACKWARDS.code.fingerprint != WIMAX.code.fingerprint


def test_the_screens_bit_levels_are_those_of_the_exact_llrs():
    link = PowerLimitedScenario(qam=64).link(WIMAX, 11.0)
    llrs = link.channel.draw(1, np.arange(1000), link.n)
    measured = np.logaddexp(0, -llrs).reshape(1000, 3, -1).mean(axis=(0, 2)) / np.log(2)
    assert equivocations(3, np.full(8, 1 / 8), 11.0) == pytest.approx(measured, abs=0.008)


@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("802.11n-1944-1/2", {"qam": 64}),
        ("5g-1920-1680", {"qam": 256, "rate": 3}),
        ("lattice-1024", {"rate": 2}),
    ],
)
def test_a_threshold_lies_at_the_top_of_the_waterfall(name, link):
    design, scenario = load(name), PowerLimitedScenario("message", **link)
    points = scenario.threshold(design) + np.array([-0.3, 0.8])
    before, after = simulate(design, scenario, points, errors=20, frames=100, jobs=1)
    assert before.wer > 0.5 and after.wer < 0.1


@pytest.mark.slow
def test_a_searched_mapping_beats_a_poor_one_and_is_kept_with_its_link(tmp_path):
    export(BACKWARDS, tmp_path / "poor.json")
    code = {"base": str(tmp_path / "poor.json"), "search": []}
    results = study(tmp_path, code=code, link={"qam": 256, "mapping": "search"})
    best, score = results.best.design, results.best.scores["esn0"]
    assert best.mapped_as(()) == WIMAX and best.mapping != BACKWARDS.mapping
    assert score["value"] < results.start.scores["esn0"]["value"]
    assert "256-QAM" in results.verdict() and "Es/N0" in results.verdict()
    assert load(results.folder) == best and as_designed(results.folder).link == {"qam": 256}
    point = score["points"][-1]
    limits = "--errors", 40, "--seed", point["seed"], "--as-designed"
    sweep = answer("simulate", results.folder, "--esn0", point["db"], *limits)
    assert sweep["points"][0]["frames"] == point["frames"]
    assert "columns onto QAM" in qclattice("inspect", results.folder).stdout
    assert "Es/N0" in write_report(results, jobs=1).read_text("utf-8")


def test_a_protograph_is_searched_in_lengths_that_fill_whole_symbols(tmp_path):
    space = {"z": [9, 13], "n": [140, 200], "rate": 0.5}
    results = study(tmp_path, protograph=space, link={"qam": 64, "mapping": "search"})
    designs = [results.design(trial) for trial in range(4)]
    assert all(each.code.n % 6 == 0 and each.mapping for each in designs)


def test_a_lattice_is_searched_by_level_and_confirmed_through_the_modem(tmp_path):
    code, lattice = {"base": "chen2018-170"}, {"groups": [[0]]}
    results = study(tmp_path, code=code, lattice=lattice, link={"rate": 3})
    confirmed = results.best.scores["esn0"]
    assert {point["method"] for point in confirmed["points"]} == {"random-points"}
    assert results.ranking.trials[results.best.trial].values[0] == pytest.approx(
        confirmed["value"], abs=0.25
    )


@pytest.mark.parametrize(
    ("name", "link", "db"), [("chen2018-170", {"rate": 2}, 15.7), ("ccsds-tc-128", {"qam": 4}, 4.0)]
)
def test_a_floor_estimate_agrees_with_the_real_modem(name, link, db):
    design, scenario = load(name), PowerLimitedScenario(**link)
    [plain] = simulate(design, scenario, [db], errors=50, method="random-points", jobs=1)
    [estimate] = estimate_floor(design, scenario, [db], rounds=4, jobs=1).points
    assert plain.wer < 0.01 and 0.5 < estimate.wer / plain.wer < 2


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"link": {"qam": 32}}, "one of 4, 16, 64, 256, 1024, 4096"),
        ({"link": {"qam": 1024}}, "the orders that fit are"),
        ({"link": {"qam": 4, "rate": 0.3}}, "only its own rate"),
        ({"link": {"rate": 7}, "lattice": {}}, "2 to 6 bits"),
        ({"link": {"qam": 4}, "score": {"objectives": ["ebn0"]}}, "takes 'esn0'"),
        ({}, r"has no \[link\]"),
        ({"link": {"qam": 16}, "score": SCORE | {"target_wer": 1e-8}}, "needs an error floor"),
    ],
)
def test_an_impossible_link_is_refused_before_a_study_is_made(tmp_path, tables, cause):
    with pytest.raises(InputError, match=cause):
        study(tmp_path, code={"base": "ccsds-tc-128"}, **tables)
    assert not (tmp_path / "study").exists()
