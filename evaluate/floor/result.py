"""The result of a floor estimate, and its forms as a table, JSON, CSV and a figure."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...support.interval import Interval
from ...support.tables import fitted, html_table, wrapped
from ..decoding.decoder import Decoder
from ..scenarios.counting import WHAT_IS_COUNTED, Count
from ..scenarios.registry import scenario_for
from ..simulation.error_rate import ErrorRate
from ..simulation.output_files import write_output
from ..simulation.plots import (
    add_legend,
    error_rate_axes,
    figure_html,
    new_figure,
    plot_rates,
)
from .drawing import add_set_key, draw_set, plot_floor

if TYPE_CHECKING:
    from matplotlib.figure import Figure

METHOD = "splitting and importance sampling"
NOT_COVERED = (
    "The interval is the spread of the rounds. It does not cover a kind of failure that no round "
    "has met, so a rate can be too low, but hardly too high."
)
_SETS_DRAWN = 3


@dataclass(frozen=True)
class FloorPoint:
    """The estimated, not measured, word-error rate at `db`, where the noise has deviation `sigma`.

    Attributes:
        wer: The rate, with its 95% interval from `wer_low` to `wer_high`. All three are None
            if the rounds do not support an estimate, and `doubt` then gives the reason.
        settled: Whether it has stopped moving: the means of the earlier and the later half of the
            rounds are within a factor of 1.5, either way.
        by_wave: The estimate of each generation of rounds alone. The generations have 2, 2, 4,
            8, ... rounds, and each samples the trapping sets that those before it met.
        level_wers: The rate of each level. The uncoded level of a lattice comes last.
        on_sets: The share of the failures that pass through a trapping set of up to 64 bits.
        frames: How many were decoded. `errors` counts the failures among them that were weighed.
            The noise is biased, so these counts say nothing of the rate.
    """

    db: float
    sigma: float
    wer: float | None
    wer_low: float | None
    wer_high: float | None
    doubt: str | None
    settled: bool
    by_wave: tuple[float, ...]
    level_wers: tuple[float, ...]
    on_sets: float
    frames: int
    errors: int

    def __str__(self) -> str:
        return f"{self._interval:.2e}" if self._interval else "not trusted"

    @property
    def _interval(self) -> Interval | None:
        if self.wer_low is None or self.wer is None or self.wer_high is None:
            return None
        return Interval(self.wer_low, self.wer, self.wer_high)


@dataclass(frozen=True)
class HarmfulSet:
    """A trapping set on which the decoder fails, with `a` bits that leave `b` checks odd.

    It is a codeword if b is 0.

    Attributes:
        bits: One member of its cyclic orbit, which has `count` members. If only message errors
            count, it is a member with the most message bits.
        share: The whole orbit's part of the error rate at the highest point.
        level: Its level in a lattice, or None for a code.
        strength: How far the noise moves its bits in a failure. 1 is halfway to the other symbol.
        circulants: The (row, column) of each cell of that level's base matrix that joins two bits.
        edges: The (check, bit) of each edge at its bits.
    """

    a: int
    b: int
    bits: tuple[int, ...]
    count: int
    share: float
    level: int | str | None
    strength: float
    circulants: tuple[tuple[int, int], ...]
    edges: tuple[tuple[int, int], ...]


@dataclass(frozen=True, repr=False)
class Floor:
    """What `estimate_floor` gave for an `axis`, a `decoder` and a `seed`, after so many `rounds`.

    Attributes:
        points: The estimate at each point, by rising dB.
        sets: The trapping sets and codewords that cause the failures, the worst first.
        start_db: Where about one frame in a hundred fails, and the splitting starts. It is NaN,
            and null in JSON, if the time ended before it was found.
        waterfall: Plainly simulated points, which the figure shows beside the estimate.
        more_time: What a longer time would give, if the time limit ended the estimate.
        count: Whether its rates count any wrong bit ("word"), or only a wrong "message" bit.
        name: That of the design, for the title of the figure.
    """

    axis: str
    decoder: Decoder
    seed: int
    rounds: int
    points: Sequence[FloorPoint]
    sets: Sequence[HarmfulSet]
    start_db: float
    waterfall: Sequence[ErrorRate] = ()
    more_time: str | None = None
    count: Count = "word"
    name: str = ""

    def __repr__(self) -> str:
        return f"<Floor of {len(self.points)} points, {self.rounds} rounds>"

    def __str__(self) -> str:
        doubts = [f"At {point.db:g} dB {point.doubt}." for point in self.points if point.doubt]
        notes = [*doubts, self.more_time] if self.more_time else doubts
        heading = map(wrapped, self._conditions())
        return "\n".join([*heading, fitted(self.table()), *map(wrapped, notes)])

    def _repr_html_(self) -> str:
        return figure_html(self._figure()) + html_table(self.table())

    def _conditions(self) -> list[str]:
        return [
            f"{self.decoder}; {WHAT_IS_COUNTED[self.count]}",
            f"Estimated by {METHOD}; seed {self.seed}, {self.rounds} rounds",
        ]

    def to_json(self) -> dict[str, Any]:
        """Return what `qclattice floor --json` prints."""
        waterfall = [rate.to_json() for rate in self.waterfall]
        points = [asdict(point) | {"sigma": _or_null(point.sigma)} for point in self.points]
        own = {"points": points, "start_db": _or_null(self.start_db), "waterfall": waterfall}
        return asdict(self) | {"method": METHOD, "caveat": NOT_COVERED} | own

    def table(self) -> list[list[object]]:
        """Return a header, and a row for each point. A lattice's levels get a row below it."""
        axis = scenario_for(self.axis).axis.heading
        rows: list[list[object]] = [
            [axis, "WER [95% interval]", "trapping sets", "settled", "first, last WER"]
        ]
        for point in self.points:
            first_and_last = point.by_wave[:1] + point.by_wave[1:][-1:]
            trend = ", ".join(f"{rate:.1e}" for rate in first_and_last)
            share = f"{point.on_sets:.0%} of WER" if any(point.by_wave) else None
            rows.append([f"{point.db:g}", point, share, "yes" if point.settled else "no", trend])
            if len(point.level_wers) > 1 and not point.doubt:
                by_level = " + ".join(f"{rate:.1e}" for rate in point.level_wers)
                rows.append([" levels", by_level, None, None, None])
        return rows

    def write(self, path: str | Path) -> None:
        """Write to `path`, as its ending says: .csv, .json, .png, .pdf or .svg."""
        write_output(path, self.to_json, self._csv, self._figure)

    def _csv(self) -> str:
        import pandas as pd

        about = {
            "method": METHOD,
            "seed": self.seed,
            "rounds": self.rounds,
            "decoder": str(self.decoder),
            "count": self.count,
        }
        rows = [{"axis": self.axis, **asdict(point), **about} for point in self.points]
        return pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")

    def _figure(self) -> "Figure":
        figure, drawn = new_figure(7.6, 5.0), self.sets[:_SETS_DRAWN]
        grid = figure.add_gridspec(_SETS_DRAWN, 2, width_ratios=[2.8, 1])
        axes = error_rate_axes(figure.add_subplot(grid[:, 0]), scenario_for(self.axis).axis.label)
        if self.waterfall:
            plot_rates(axes, self.waterfall, "simulated")
        trusted = {point.db: point._interval for point in self.points if point._interval}
        plot_floor(axes, trusted, self.waterfall, f"estimated: {METHOD}")
        axes.set_title(f"{self.name}\n{self.decoder}".strip(), fontsize=9, parse_math=False)
        about = f"{WHAT_IS_COUNTED[self.count]}, with 95% intervals"
        add_legend(axes, about)
        for row, each in enumerate(drawn):
            level = "" if each.level is None else f", level {each.level}"
            title = f"({each.a}, {each.b}) x {each.count}{level}: {each.share:.0%}"
            draw_set(figure.add_subplot(grid[row, 1]), each.edges, title)
        if drawn:
            add_set_key(figure)
        return figure


def _or_null(value: float) -> float | None:
    """JSON has no NaN, which stands for a value that the time did not suffice to find."""
    return None if math.isnan(value) else value
