"""The shipped designs are what docs/records.md says, as far as a quick test can tell."""

import json
from pathlib import Path

import pytest

from oracles import agree
from qclattice.codes import load
from qclattice.evaluate import count_cycles, girth, minimum_distance, simulate, squared_distance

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


@pytest.mark.parametrize("name", ["record-1152", "record-1024", "record-gain-170"])
def test_a_published_point_holds_on_other_noise_with_real_lattice_points(name):
    points = json.loads((RECORDS / f"{name}-curve.json").read_text())["points"]
    point = next(point for point in points if point["wer"] < 0.02)
    [rate] = simulate(load(name), "vnr", [point["db"]], errors=60, method="random-points")
    assert agree(rate.errors, rate.frames, point["errors"], point["frames"])
