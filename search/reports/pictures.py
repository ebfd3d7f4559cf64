"""A base matrix as a picture, for Optuna's view."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...codes import Design, QCLattice, base_of
from ...evaluate.simulation.plots import new_figure
from ...support.arrays import Ints

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELLED_COLUMNS = 70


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
