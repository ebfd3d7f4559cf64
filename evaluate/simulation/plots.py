"""Figures in one style, fit for a paper's column. No window is ever opened."""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..scenarios.signal_facts import SignalFacts
from .error_rate import ErrorRate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# These colours of Okabe and Ito can be told apart with any kind of colour blindness.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
_BOUND = "no errors: the rate is below this"


def new_figure(width: float = 5.6, height: float = 4.2) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def error_rate_axes(axes: Axes, x_label: str) -> Axes:
    axes.set(yscale="log", xlabel=x_label, ylabel="Word-error rate")
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", axis="y", color="0.95")
    axes.set_axisbelow(True)
    return axes


def plot_rates(axes: Axes, rates: Sequence[ErrorRate], label: str, **style: Any) -> None:
    """Plot rates and intervals. A sampled point is hollow, and one without errors is a bound."""
    style = {"marker": "o", "markersize": 4, "linewidth": 1.3, "color": COLOURS[0], **style}
    ordered = sorted(rates, key=lambda rate: rate.db or 0)
    seen = [rate for rate in ordered if rate.wer]
    axes.plot([rate.db or 0 for rate in seen], [rate.wer for rate in seen], label=label, **style)
    for rate in ordered:
        point: dict[str, Any] = {**style, "linestyle": "none", "zorder": 3}
        if not rate.wer:
            point["marker"] = "v"
            axes.plot(rate.db or 0, rate.wer_high, **point)
            if _BOUND not in axes.get_legend_handles_labels()[1]:
                axes.plot([], [], "v", color="0.3", markersize=4, label=_BOUND)
            continue
        if rate.method == "importance":
            point["markerfacecolor"] = "white"
        bar = [[rate.wer - rate.wer_low], [rate.wer_high - rate.wer]]
        axes.errorbar(rate.db or 0, rate.wer, bar, capsize=1.5, elinewidth=0.8, **point)


def plot_limit(
    axes: Axes, points: Sequence[float], limits: Sequence[float], label: str = "limit"
) -> None:
    """Plot a limit behind the curves, which keep their scale. One far below them is left out."""
    scale = axes.get_ylim()
    if len(limits) < 2 or max(limits) <= scale[0]:
        return
    axes.plot(
        *zip(*sorted(zip(points, limits, strict=True)), strict=True), "k:", linewidth=1, label=label
    )
    axes.set_ylim(scale)


def add_legend(axes: Axes, title: str) -> None:
    axes.legend(fontsize=8, title=title, title_fontsize=8, loc="best")


def plot_gaussian_limits(axes: Axes, signal: SignalFacts) -> None:
    """Plot the capacity at the signal's rate, and the normal approximation for its length."""
    label = f"capacity at {signal.rate:.3g} bits a dimension"
    axes.axvline(signal.capacity_db, color="black", linewidth=1, linestyle="--", label=label)
    span, lowest = axes.get_xlim(), axes.get_ylim()[0]
    points = [db for db in np.linspace(*span, 200).tolist() if signal.limit_wer(db) > lowest / 10]
    label = f"normal approximation, $n$ = {signal.dimensions}"
    plot_limit(axes, points, [*map(signal.limit_wer, points)], label)
    axes.set_xlim(span)


def figure_bytes(figure: Figure, format: str, dpi: int = 200) -> bytes:
    from matplotlib import rc_context

    file = io.BytesIO()
    credits = {"png": {"Software": None}, "pdf": {"CreationDate": None}}.get(format)
    with rc_context({"pdf.fonttype": 42}):  # Publishers refuse Type 3 fonts.
        figure.savefig(file, format=format, dpi=dpi, metadata=credits)
    return file.getvalue()


def figure_html(figure: Figure) -> str:
    data = base64.b64encode(figure_bytes(figure, "png")).decode()
    return f'<img width="{round(100 * figure.get_figwidth())}" src="data:image/png;base64,{data}">'
