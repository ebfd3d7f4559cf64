"""Draw records.png from the sweeps beside this file and those of the paper's lattice."""

import json
from pathlib import Path

import pandas as pd

from qclattice.evaluate import ErrorRate
from qclattice.evaluate.simulation.plots import figure_bytes
from qclattice.search.paper.figures import comparison_figure

HERE = Path(__file__).parent
# Interpolated from the data of Branco da Silva and Silva, IEEE Trans. Inf. Theory 65(5), 2019.
NON_BINARY = (
    ([(0.78, 1e-2), (0.98, 1e-3), (1.14, 1e-4), (1.29, 1e-5)], "GLD, $n$ = 1000", "1-"),
    ([(0.98, 1e-2), (1.29, 1e-4), (1.40, 1.5e-5)], "LDA, $n$ = 1000", "2:"),
)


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
    "lattice-1024, $n$ = 1022, second stage": record("lattice-1024"),
    "record-1152, $n$ = 1144": record("record-1152"),
    "Chen et al., $n$ = 1152 (our simulation)": paper(),
}
(HERE / "records.png").write_bytes(
    figure_bytes(comparison_figure(curves, 1024, 2e-6, NON_BINARY), "png", dpi=150)
)
