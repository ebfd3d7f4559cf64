"""The shipped designs are what docs/records.md says, as far as a quick test can tell."""

from pathlib import Path

import pytest

from oracles import agree
from qclattice.codes import load
from qclattice.evaluate import (
    count_cycles,
    girth,
    minimum_distance,
    read_sweep,
    simulate,
    squared_distance,
)

RECORDS = Path(__file__).parents[2] / "docs" / "records"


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


@pytest.mark.slow
@pytest.mark.parametrize("name", [path.name for path in sorted(RECORDS.glob("[clr]*-curve.json"))])
def test_a_published_point_holds_on_other_noise_with_real_words(name):
    sweep = read_sweep(RECORDS / name)
    point = next(point for point in sweep.points if point.wer < 0.02)
    # A failure of the second stage takes a second at n=10,000.
    errors = 60 if not sweep.decoder.rescue else 6 if "10000" in name else 25
    options = {"decoder": sweep.decoder, "errors": errors, "method": "random-points"}
    design = load(name.removesuffix("-curve.json").removesuffix("-offset"))
    [rate] = simulate(design, sweep.axis, [point.db], **options)
    assert agree(rate.errors, rate.frames, point.errors, point.frames)


def test_the_648_code_fits_the_hardware_of_802_11n():
    own, standard = load("code-648-324"), load("802.11n-648-1/2")
    assert (own.z, own.code.k, len(own.edges)) == (27, 324, len(standard.edges))
    assert [row[12:] for row in own.table()] == [row[12:] for row in standard.table()]
