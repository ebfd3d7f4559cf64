"""The shipped designs are what docs/records.md says, as far as a quick test can tell."""

import math
from pathlib import Path

import pytest

from qclattice.codes import load
from qclattice.evaluate import (
    PowerLimitedScenario,
    as_designed,
    count_cycles,
    girth,
    minimum_distance,
    read_sweep,
    simulate,
    squared_distance,
)

RECORDS = Path(__file__).parents[2] / "docs" / "records"


@pytest.mark.slow
def test_the_gain_record():
    lattice = load("record-gain-170")
    assert (lattice.n, girth(lattice.base.code), squared_distance(lattice, 600).lower) == (
        170,
        6,
        16,
    )
    assert lattice.coding_gain_db(16) == pytest.approx(8.5, abs=1e-3)


def test_the_wimax_design_beats_the_papers_distance_without_a_new_four_cycle():
    code = load("wimax-1152").base.code
    assert minimum_distance(code, threshold=24).lower == 24
    assert count_cycles(code, 4) == {4: 48}


def recorded_point(file):
    """The design, the sweep and the first point below the top of its waterfall."""
    name = file.removesuffix("-curve.json").removesuffix("-offset")
    sweep = read_sweep(RECORDS / file)
    point = next(point for point in sweep.points if point.wer < 0.05)
    return load("802.11n-648-1/2" if name.startswith("802.11n-648") else name), sweep, point


# A failure of the second stage takes a tenth of a second near n=1000, and a second at n=10,000.
each_curve = pytest.mark.parametrize(
    "file",
    [
        pytest.param(path.name, marks=[pytest.mark.slow] * read_sweep(path).decoder.rescue)
        for path in sorted(RECORDS.glob("*-curve.json"))
    ],
)


@each_curve
def test_a_published_point_repeats_with_its_seed(file):
    """Another CPU may round differently, and so decide a few frames the other way."""
    design, sweep, point = recorded_point(file)
    options = {"errors": point.frames, "frames": point.frames, "seed": point.seed}
    options["count"] = sweep.count
    [rate] = simulate(design, sweep.axis, [point.db], decoder=sweep.decoder, **options)
    assert rate.errors == pytest.approx(point.errors, abs=3, rel=0.05)


@each_curve
def test_a_published_point_holds_on_other_noise_with_real_words(file):
    design, sweep, point = recorded_point(file)
    options = {"errors": 60 if sweep.decoder.rescue else 200, "method": "random-points"}
    options["count"] = sweep.count
    [rate] = simulate(design, sweep.axis, [point.db], decoder=sweep.decoder, **options)
    # The logarithm of a rate from so many errors has a variance of 1 / errors.
    three_deviations = 3 * math.sqrt(1 / rate.errors + 1 / point.errors)
    assert abs(math.log(rate.wer / point.wer)) < three_deviations < math.log(2)


@pytest.mark.parametrize("name", ["code-648-324", "code-648-tuned"])
def test_the_648_codes_fit_the_hardware_of_802_11n(name):
    own, standard = load(name), load("802.11n-648-1/2")
    assert (own.z, own.code.k, len(own.edges)) == (27, 324, len(standard.edges))
    assert [row[12:] for row in own.table()] == [row[12:] for row in standard.table()]


@pytest.mark.parametrize(("sent", "db"), [(2496, 3.81), (3168, 2.48), (4224, 1.74)])
def test_the_family_fits_5g_and_has_its_published_rate(sent, db):
    own, standard = load("family-2112", sent=sent), load("5g-bg1", z=96, sent=sent)
    assert (own.shape, own.z, own.punctured) == (standard.shape, 96, (0, 1))
    assert len(own.edges) <= len(standard.edges)
    decoder = as_designed("family-2112", sent).decoder
    [rate] = simulate(own, "ebn0", [db], decoder=decoder, count="message", errors=40)
    assert rate.wer_low < 1e-2 < rate.wer_high


@pytest.mark.slow
@pytest.mark.parametrize(("name", "rate"), [("lattice-1024", 3), ("lattice-2-bits", 2)])
def test_a_shaped_lattice_has_its_published_rate(name, rate):
    sweep = read_sweep(RECORDS / f"{name}-{rate}-bits.json")
    point, scenario = sweep.points[0], PowerLimitedScenario("message", rate=rate)
    [fresh] = simulate(load(name), scenario, [point.db], decoder=sweep.decoder, errors=25)
    assert abs(math.log(fresh.wer / point.wer)) < 3 * math.sqrt(1 / 25 + 1 / point.errors)
