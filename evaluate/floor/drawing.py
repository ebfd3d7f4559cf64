"""Drawing an estimated floor on a plot, and a trapping set as a graph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...support.interval import Interval
from ..simulation.error_rate import ErrorRate
from ..simulation.plots import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NODES: dict[str, dict[str, Any]] = {
    "bit": {"marker": "o", "color": COLOURS[0], "markersize": 5},
    "odd check": {"marker": "s", "color": COLOURS[1], "markersize": 4.5},
    "even check": {"marker": "s", "color": "0.4", "markerfacecolor": "white", "markersize": 3},
}


def plot_floor(
    axes: Axes, points: Mapping[float, Interval], waterfall: Sequence[ErrorRate], label: str
) -> None:
    """Plot the rate at each dB of `points`, joined to the last simulated point before them.

    Hollow marks and a dashed line tell these estimates from the measured `waterfall`.
    """
    db = list(points)
    low, rate, high = np.array([*points.values()], dtype=float).reshape(-1, 3).T
    style: dict[str, Any] = {"color": COLOURS[1], "linestyle": "--", "linewidth": 1.3}
    marks: dict[str, Any] = {"marker": "s", "markersize": 4, "markerfacecolor": "white"}
    axes.errorbar(db, rate, [rate - low, high - rate], capsize=1.5, label=label, **style, **marks)
    before = [(r.db or 0, r.wer) for r in waterfall if db and r.wer and (r.db or 0) < db[0]]
    if before:
        last_db, last_rate = max(before)
        axes.plot([last_db, db[0]], [last_rate, rate[0]], zorder=1, **style)


def draw_set(axes: Axes, edges: Sequence[tuple[int, int]], title: str) -> None:
    """Draw the (check, bit) `edges`. Bits are circles, and checks are squares, filled if odd."""
    import networkx as nx

    graph = nx.Graph((("check", check), ("bit", bit)) for check, bit in edges)
    places = (
        nx.kamada_kawai_layout(graph) if nx.is_connected(graph) else nx.spring_layout(graph, seed=0)
    )
    for one, other in graph.edges:
        axes.plot(*np.array([places[one], places[other]]).T, color="0.6", linewidth=0.7)
    for node, place in places.items():
        kind = (
            "bit" if node[0] == "bit" else "odd check" if graph.degree[node] % 2 else "even check"
        )
        axes.plot(*place, **_NODES[kind])
    axes.set_title(title, fontsize=8)
    axes.set_axis_off()


def add_set_key(figure: Figure) -> None:
    """Explain the nodes and the titles of the sets that `draw_set` has drawn."""
    from matplotlib.lines import Line2D

    nodes = [Line2D([], [], linestyle="none", label=kind, **_NODES[kind]) for kind in _NODES]
    title = "(bits, odd checks) x copies: share of the errors"
    style: dict[str, Any] = {"fontsize": 7, "title_fontsize": 7, "frameon": False, "ncols": 3}
    figure.legend(handles=nodes, title=title, loc="outside lower right", **style)
