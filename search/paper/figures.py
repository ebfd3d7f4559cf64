"""The paper's two figures, drawn from our simulations."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...evaluate import ErrorRate, sphere_bound
from ...evaluate.scenarios.binary import Mod2Scenario
from ...evaluate.scenarios.unbounded_lattice import UnboundedLatticeScenario
from ...evaluate.simulation.curve import Curve
from ...evaluate.simulation.plots import (
    COLOURS,
    error_rate_axes,
    new_figure,
    plot_rates,
)
from .published import GENERALIZED, POLAR

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Curves = Mapping[str, Sequence[ErrorRate]]


def components_figure(lattices: Curves, upper_codes: Curves, lowest: float) -> Figure:
    """Draw the component codes beside their lattices.

    C0 is the first part of each lattice's estimate, and `upper_codes` has C1 against SNR.
    """
    figure = new_figure(8.4, 4.0)
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    error_rate_axes(left, Mod2Scenario.axis.label).set_title(
        "Component codes, mod-2 channel", size=10
    )
    error_rate_axes(right, UnboundedLatticeScenario.axis.label).set_title(
        "Lattices, multistage decoding", size=10
    )
    for (name, rates), colour in zip(lattices.items(), COLOURS, strict=False):
        lower = [replace(rate.parts[0], db=-20 * math.log10(rate.sigma)) for rate in rates]
        plot_rates(left, lower, f"$C_0$, {name}", color=colour)
        plot_rates(
            left, upper_codes[name], f"$C_1$, {name}", color=colour, marker="s", linestyle="--"
        )
        plot_rates(right, rates, name, color=colour)
    left.set_ylim(lowest / 2, 1)
    right.set_ylabel("")
    left.legend(fontsize=8, loc="lower center", bbox_to_anchor=(0.55, 0))
    right.legend(fontsize=8)
    figure.supxlabel("Bars: 95% intervals. Hollow: level 1 by importance sampling.", size=8)
    return figure


def comparison_figure(
    lattices: Curves, n: int, lowest: float, further: Sequence[tuple[Curve, str, str]] = ()
) -> Figure:
    """Draw our curves beside the published ones, the Poltyrev limit and the sphere bound.

    `further` published curves each have a name and a line style.
    """
    figure = new_figure(6.4, 4.8)
    axes = error_rate_axes(figure.subplots(), UnboundedLatticeScenario.axis.label)
    for (name, rates), colour, marker in zip(lattices.items(), COLOURS, "osD", strict=False):
        plot_rates(axes, rates, name, color=colour, marker=marker)
    binary = (
        (POLAR, "Polar, $n$ = 1024", "x--"),
        (GENERALIZED, "Generalized D$'$, $n$ = 1024", "+-."),
    )
    for curve, name, style in *binary, *further:
        label = f"{name} (published)"
        axes.plot(*zip(*curve, strict=True), style, color="0.35", linewidth=1, label=label)
    grid = np.linspace(0, 1.2, 100)
    bound = [sphere_bound(n, db) for db in grid]
    axes.plot(grid, bound, ":", color="black", linewidth=1.2, label=f"Sphere bound, $n$ = {n}")
    axes.axvline(0, color="black", linewidth=1.2, label="Poltyrev limit")
    axes.set(xlim=(-0.1, 2.7), ylim=(lowest / 2, 1))
    figure.legend(fontsize=8, loc="outside lower center", ncols=2, frameon=False)
    return figure
