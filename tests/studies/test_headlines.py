"""The README's headline figures follow from the data in docs/records and docs/benchmarks.md."""

import json
import re
from pathlib import Path

import pytest

from qclattice.evaluate import read_sweep
from qclattice.evaluate.simulation.curve import db_at, share_at

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "docs" / "records"

# For a row of the README, found by these words: its error rate, our design's data, and the data of
# the codes that were simulated to compare with it. Published rivals have no data here.
ROWS = {
    "n <= 1024": (1e-5, "lattice-1024", []),
    "n <= 10,000": (1e-4, "lattice-10000", []),
    "n <= 128": (1e-4, "lattice-128", []),
    "tuned for each": (1e-5, "code-648-tuned", ["802.11n-648-tuned"]),
    "with offset 0.5": (1e-5, "code-648-324-offset", ["802.11n-648-offset"]),
    "min-sum x0.75": (1e-5, "code-648-324", ["802.11n-648"]),
    "(128,64) code": (1e-5, "code-128-64", ["5g-128-64", "ccsds-tc-128"]),
}


def headline_rows():
    """The three cells of each row: what is measured, our figure, and the figures to compare."""
    section = (ROOT / "README.md").read_text("utf-8").partition("## Headline numbers")[2]
    lines = re.findall(r"^\|(.+)\|$", section.partition("\n## ")[0], re.MULTILINE)
    return [[cell.strip() for cell in line.split("|")] for line in lines[2:]]


def decibels(cell):
    return [float(number) for number in re.findall(r"(\d+\.\d+) dB", cell)]


def recorded_db(name, wer):
    """A point that was confirmed with more errors replaces the curve's own."""
    paths = [RECORDS / f"{name}-{part}.json" for part in ("curve", "confirmed")]
    points = [point for path in paths if path.exists() for point in read_sweep(path).points]
    curve = sorted({point.db: point.wer for point in points}.items())
    (before_db, before), (last_db, last) = curve[-2:]
    if wer < last < 1.05 * wer:  # The curve ends on the target, to within half a deviation.
        return before_db + share_at(before, last, wer) * (last_db - before_db)
    return db_at(curve, wer)


@pytest.mark.parametrize("words", ROWS)
def test_a_figure_in_db_is_read_off_the_recorded_curve(words):
    wer, design, rivals = ROWS[words]
    [(what, ours, others)] = [row for row in headline_rows() if words in row[0]]
    assert {float(rate) for rate in re.findall(r"1e-\d+", what)} <= {wer}
    assert decibels(ours) == [round(recorded_db(design, wer), 2)]
    if rivals:
        assert decibels(others) == [round(recorded_db(rival, wer), 2) for rival in rivals]


def test_every_figure_in_db_has_its_data():
    in_db = [what for what, ours, _ in headline_rows() if decibels(ours)]
    assert [what for what in in_db if not any(words in what for words in ROWS)] == []


def test_each_decoding_speed_is_a_row_of_the_benchmarks():
    benchmarks = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    measured = set(re.findall(r"\| ([\d,]+) frames/s \| ([\d,]+) \|", benchmarks))
    claimed = {
        tuple(re.match(r"[\d,]*\d", cell)[0] for cell in cells)
        for _, *cells in headline_rows()
        if "frames/s" in cells[0]
    }
    assert claimed
    assert claimed <= measured


def test_the_figures_under_a_power_limit_are_those_that_were_measured():
    schemes = json.loads((RECORDS / "rates.json").read_text()).values()

    def measured(rate):
        curves = (
            [(p["db"], p["errors"] / p["frames"]) for p in s[rate]["points"]] for s in schemes
        )
        return pytest.approx([db_at(sorted(curve), 1e-3) for curve in curves], abs=0.015)

    readme, records = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", "docs/records.md")
    )
    assert decibels(readme.partition("Under a power limit")[2].partition("##")[0]) == measured("3")
    rows = re.findall(r"^\| (\d) \| [\d.]+ dB \|(.+)$", records, re.MULTILINE)
    assert [(rate, decibels(cells)) for rate, cells in rows] == [(r, measured(r)) for r in "2345"]
