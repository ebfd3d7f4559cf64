"""Pictures of base matrices and of a study's course."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...codes import Design, QCLattice, base_of
from ...evaluate.simulation.plots import COLOURS, new_figure
from ...support.arrays import Ints
from ..results import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED_COLUMNS = 70
_LOGARITHMIC = "wer", "floor"


def base_matrix_picture(design: Design, searched: Ints) -> Figure:
    """Searched cells are orange, and a row in a group of H1 has that group's letter."""
    from matplotlib.colors import ListedColormap

    base = base_of(design)
    rows, columns = base.shape
    kinds = (base.protograph > 0).astype(int)
    kinds[searched[:, 0], searched[:, 1]] = 2
    cell = min(0.5, 14 / columns, max(0.3, 7 / columns))
    figure = new_figure(max(4.5, 0.8 + cell * columns), 0.9 + cell * rows)
    axes = figure.subplots()
    colours = ListedColormap(["white", "#c6dbef", "#fdb863"])
    axes.pcolormesh(kinds, cmap=colours, vmin=0, vmax=2, edgecolors="0.88", linewidth=0.5)
    axes.set(aspect="equal", ylim=(rows, 0))
    axes.set_title(f"z = {base.z}" + "; searched cells in orange" * bool(len(searched)), fontsize=9)
    axes.tick_params(length=0, labelsize=7)
    if columns <= _MOST_LABELLED_COLUMNS:
        groups = design.groups[0] if isinstance(design, QCLattice) and design.groups else ()
        letters = {row: f"{chr(65 + g % 26)}  " for g, group in enumerate(groups) for row in group}
        axes.set_xticks(np.arange(columns) + 0.5, map(str, range(columns)))
        axes.set_yticks(np.arange(rows) + 0.5, [f"{letters.get(i, '')}{i}" for i in range(rows)])
        table = base.table()
        for i, j in np.argwhere(kinds):
            shifts = np.atleast_1d(table[i][j])
            size = min(9, 24 * cell) / len(shifts) ** 0.7
            axes.text(
                j + 0.5, i + 0.5, "\n".join(map(str, shifts)), ha="center", va="center", size=size
            )
    return figure


def progress_picture(results: Results) -> Figure:
    figure = new_figure(7, 0.4 + 2.4 * len(results.objectives))
    panels = figure.subplots(len(results.objectives), sharex=True, squeeze=False)[:, 0]
    numbers = [trial.number for trial in results.complete]
    for index, (name, axes) in enumerate(zip(results.objectives, panels, strict=True)):
        values = [trial.values[index] for trial in results.complete]
        better = np.maximum if results.study.directions[index].name == "MAXIMIZE" else np.minimum
        axes.plot(numbers, values, "o", color=COLOURS[5], markersize=3, label="a trial")
        axes.step(
            numbers, better.accumulate(values), where="post", color=COLOURS[0], label="best so far"
        )
        if results.start and name in results.start.scores:
            axes.axhline(
                results.start.scores[name]["value"], color=COLOURS[1], ls="--", label="start"
            )
        _label(axes, "y", name, values)
    panels[0].legend(fontsize=8)
    panels[-1].set_xlabel("trial")
    return figure


def pareto_picture(results: Results) -> Figure:
    """In the first two objectives."""
    figure = new_figure(7, 3.8)
    axes = figure.subplots()
    values = np.array([trial.values[:2] for trial in results.complete]).T
    axes.plot(*values, "o", color=COLOURS[5], markersize=4, label="a trial")
    front = np.array(sorted(trial.values[:2] for trial in results.pareto)).T
    axes.plot(*front, "o-", color=COLOURS[0], label="Pareto front")
    if results.start and results.start.scores:
        start = [results.start.scores[name]["value"] for name in results.objectives[:2]]
        axes.plot(*start, "*", color=COLOURS[1], markersize=12, label="start")
    for axis, name, each in zip("xy", results.objectives, values, strict=False):
        _label(axes, axis, name, each.tolist())
    axes.legend(fontsize=8)
    return figure


def rejections_picture(results: Results) -> Figure:
    counts = dict(results.rejections.most_common()) | {"fully scored": len(results.complete)}
    figure = new_figure(7, 0.7 + 0.35 * len(counts))
    axes = figure.subplots()
    colours = [COLOURS[4]] * (len(counts) - 1) + [COLOURS[2]]
    axes.bar_label(axes.barh(range(len(counts)), list(counts.values()), color=colours), padding=3)
    axes.set_yticks(range(len(counts)), list(counts), parse_math=False)
    axes.set(xlabel="trials", ylim=(len(counts) - 0.5, -0.5))
    axes.margins(x=0.1)
    return figure


def _label(axes: Axes, direction: str, name: str, values: list[float]) -> None:
    from matplotlib.ticker import MaxNLocator

    axis = axes.xaxis if direction == "x" else axes.yaxis
    axis.set_label_text(name, parse_math=False)
    if name in _LOGARITHMIC and min(values) > 0 and max(values) > 10 * min(values):
        axes.set(**{f"{direction}scale": "log"})
    elif all(value % 1 == 0 for value in values):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(color="0.9")
