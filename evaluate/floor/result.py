"""A floor estimate, as tables, JSON, CSV or a figure."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...support.tables import fitted, html_table, wrapped
from ..decoding.decoder import Decoder
from ..scenarios.registry import scenario_for
from ..simulation.error_rate import ErrorRate
from ..simulation.output_files import write_output
from ..simulation.plots import (
    error_rate_axes,
    figure_html,
    new_figure,
    plot_rates,
)
from .drawing import draw_set, plot_floor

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
    """An estimate, and no measurement, of the word-error rate at `db`, which is noise `sigma`.

    Attributes:
        wer: The rate, with its 95% interval from `wer_low` to `wer_high`. All three are None
            where it cannot be trusted, and `doubt` then says why.
        settled: Whether it has stopped moving: the means of the earlier and the later half of the
            rounds are within a factor of 1.5, either way.
        by_wave: The estimate of each wave of rounds alone. Each wave knows more sets.
        level_wers: The rate of each level, a lattice's uncoded one last.
        on_sets: The share of the failures that settle on a set of up to 64 bits.
        frames: How many were decoded, and `errors` the failures among them that were weighed.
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
        if self.doubt:
            return "not trusted"
        return f"{self.wer:.2e} [{self.wer_low:.2e}, {self.wer_high:.2e}]"


@dataclass(frozen=True)
class HarmfulSet:
    """`a` bits that leave `b` checks odd, and on which the decoder fails; a codeword if b is 0.

    Attributes:
        bits: One member of its cyclic orbit, which has `count` members.
        share: Of the rate at the highest point, for the whole orbit.
        level: Of a lattice, or None for a code.
        strength: How far the noise carries its bits in a failure: 1 is halfway to the other symbol.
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
        points: By rising dB.
        sets: The worst first.
        start_db: Where about one frame in a hundred fails, and the splitting starts. It is NaN,
            and null in JSON, if the time ended before it was found.
        waterfall: Plain simulations to show beside it.
        more_time: What a longer time would give, if the time limit ended the estimate.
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

    def __repr__(self) -> str:
        return f"<Floor of {len(self.points)} points, {self.rounds} rounds>"

    def __str__(self) -> str:
        heading = f"{self.decoder}\nEstimated by {METHOD}; seed {self.seed}, {self.rounds} rounds"
        doubts = [f"At {point.db:g} dB {point.doubt}." for point in self.points if point.doubt]
        notes = [*doubts, self.more_time] if self.more_time else doubts
        return "\n".join([heading, fitted(self.table()), *map(wrapped, notes)])

    def _repr_html_(self) -> str:
        return figure_html(self._figure()) + html_table(self.table())

    def to_json(self) -> dict[str, Any]:
        """As `qclattice floor --json` prints it."""
        waterfall = [rate.to_json() for rate in self.waterfall]
        start_db = None if math.isnan(self.start_db) else self.start_db
        about = {"method": METHOD, "caveat": NOT_COVERED}
        return asdict(self) | about | {"start_db": start_db, "waterfall": waterfall}

    def table(self) -> list[list[object]]:
        """The points, with a header."""
        rows: list[list[object]] = [
            [
                scenario_for(self.axis).axis.heading,
                "WER [95% interval]",
                "on sets",
                "settled",
                "first, last wave",
            ]
        ]
        for point in self.points:
            ends = ", ".join(f"{rate:.1e}" for rate in point.by_wave[:1] + point.by_wave[1:][-1:])
            settled = "yes" if point.settled else "no"
            rows.append([f"{point.db:g}", point, f"{point.on_sets:.0%}", settled, ends])
            if len(point.level_wers) > 1 and not point.doubt:
                rows.append(
                    ["  by level", " + ".join(f"{r:.1e}" for r in point.level_wers), *[None] * 3]
                )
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
        }
        rows = [{"axis": self.axis, **asdict(point), **about} for point in self.points]
        return pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")

    def _figure(self) -> "Figure":
        figure, drawn = new_figure(7.6, 5.0), self.sets[:_SETS_DRAWN]
        grid = figure.add_gridspec(_SETS_DRAWN, 2, width_ratios=[2.8, 1])
        axes = error_rate_axes(figure.add_subplot(grid[:, 0]), scenario_for(self.axis).axis.label)
        if self.waterfall:
            plot_rates(axes, self.waterfall, "simulated")
        trusted = [(p.db, p.wer_low, p.wer, p.wer_high) for p in self.points if not p.doubt]
        plot_floor(axes, trusted, self.waterfall, f"estimated: {METHOD}")
        axes.set_title(str(self.decoder), fontsize=9)
        axes.legend(fontsize=8, title="with 95% intervals", title_fontsize=8)
        for row, each in enumerate(drawn):
            level = "" if each.level is None else f", level {each.level}"
            title = f"({each.a}, {each.b}) x {each.count}{level}: {each.share:.0%}"
            draw_set(figure.add_subplot(grid[row, 1]), each.edges, title)
        return figure
