"""Draw records.png from the sweeps beside this file and those of the paper's lattice."""

import json
from pathlib import Path

import pandas as pd

from qclattice.evaluate import ErrorRate
from qclattice.evaluate.simulation.plots import figure_bytes
from qclattice.search.paper.figures import comparison_figure

HERE = Path(__file__).parent


def record(name):
    files = HERE / f"{name}-curve.json", HERE / f"{name}-confirmed.json"
    return [
        ErrorRate.from_json(p) for file in files for p in json.loads(file.read_text())["points"]
    ]


def paper():
    table = pd.read_csv(HERE.parent / "paper" / "chen2018-1152.csv").query("part == 'all'")
    columns = [name for name in ErrorRate.__dataclass_fields__ if name in table]
    return [ErrorRate(**row, level_errors=()) for row in table[columns].to_dict("records")]


curves = {
    "record-1152, $n$ = 1144": record("record-1152"),
    "record-1024, $n$ = 1008": record("record-1024"),
    "Chen et al., $n$ = 1152 (our simulation)": paper(),
}
(HERE / "records.png").write_bytes(
    figure_bytes(comparison_figure(curves, 1152, 2e-6), "png", dpi=150)
)
