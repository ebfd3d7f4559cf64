"""A finished sweep as a table, CSV, JSON or a plot."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...support.interval import Interval
from ...support.tables import html_table
from ..decoding.decoder import Decoder
from ..scenarios.counting import WHAT_IS_COUNTED, Count
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import Axis
from ..scenarios.signal_facts import SignalFacts
from .error_rate import ErrorRate, clopper_pearson
from .output_files import check_output, write_output
from .plots import (
    add_legend,
    error_rate_axes,
    figure_html,
    new_figure,
    plot_gaussian_limits,
    plot_limit,
    plot_rates,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# After the errors by level, so that a reader that counts columns finds those where they were.
_LAST_COLUMNS = (
    *("likelier", "message_length", "bit_errors", "ber"),
    *("iterations", "most_iterations", "mean_iterations"),
)
_COLUMNS_AFTER_THE_LIMIT = "count", "word_errors", "message_errors"


@dataclass(frozen=True, repr=False)
class Sweep:
    """The `points` that `simulate` gave, with the `axis` and `decoder` that it was given.

    `limits` has what `limit_wer` gives for each point, to be shown beside it. Under a power limit,
    `signal` says what was sent.
    """

    axis: str
    decoder: Decoder
    points: Sequence[ErrorRate]
    limits: Sequence[float] = ()
    signal: SignalFacts | None = None

    def __repr__(self) -> str:
        return f"<Sweep of {len(self.points)} points on {self.axis}: {self.decoder}>"

    def _repr_html_(self) -> str:
        return figure_html(self._figure()) + html_table(self.table())

    def to_json(self) -> dict[str, Any]:
        """Return the sweep as `qclattice simulate --json` prints it."""
        points = [point.to_json() | {"limit_wer": limit} for point, limit in self._with_limits()]
        about = {"axis": self.axis, "decoder": asdict(self.decoder), "count": self.count}
        return {**about, "signal": self.signal and self.signal.to_json(), "points": points}

    @property
    def count(self) -> Count:
        """Which errors its points count."""
        return self.points[0].count if self.points else "word"

    def table(self) -> list[list[object]]:
        """A header, and a row for each point. One that is made of levels has a row for each too."""
        counts = "errors", "frames", "by level", "undetected", "method", "seconds"
        rows: list[list[object]] = [[self._axis.heading, "WER [interval]", *counts]]
        for point in self.points:
            if point.parts:
                rows.append([f"{point.db:g}", point, None, None, None, None, point.method, None])
            for level, rate in enumerate(point.parts or [point]):
                place = f" level {level}" if point.parts else f"{point.db:g}"
                by_level = "+".join(map(str, rate.level_errors))
                counted = rate.errors, rate.frames, by_level, rate.undetected
                rows.append([place, rate, *counted, rate.method, f"{rate.seconds:.2f}"])
        return rows

    def both_counts_table(self) -> list[list[object]]:
        """A table of the errors in any bit beside the message errors. It is empty if they agree."""
        counted = [p for p in self.points if None not in (p.word_errors, p.message_errors)]
        if all(point.word_errors == point.message_errors for point in counted):
            return []
        rows: list[list[object]] = [[self._axis.heading, *WHAT_IS_COUNTED.values()]]
        for point in counted:
            kinds = point.word_errors or 0, point.message_errors or 0
            rows.append([f"{point.db:g}", *(_share(errors, point.frames) for errors in kinds)])
        return rows

    def decoder_table(self) -> list[list[object]]:
        """A table of the kinds of error, the decoder's work and the limit, with a header."""
        columns = "undetected", "ML errors", "BER", "mean iter.", "most", "limit WER", "seconds"
        rows: list[list[object]] = [[self._axis.heading, *columns]]
        for point, limit in self._with_limits():
            work = point.mean_iterations, point.most_iterations
            values = point.undetected, point.likelier, point.ber, *work, limit, point.seconds
            formats = "d", "d", ".2e", ".2f", "d", ".1e", ".2f"
            cells = [v if v is None else format(v, f) for v, f in zip(values, formats, strict=True)]
            rows.append([f"{point.db:g}", *cells])
        return rows

    @property
    def _axis(self) -> Axis:
        return scenario_for(self.axis).axis

    def _with_limits(self) -> Iterator[tuple[ErrorRate, float | None]]:
        return zip_longest(self.points, self.limits)

    @staticmethod
    def check_path(path: str | Path) -> None:
        """Refuse, before a long simulation, a `path` that `write` could not write."""
        check_output(path)

    def write(self, path: str | Path) -> None:
        """Write to `path`, as its ending says: .csv, .json, .png, .pdf or .svg."""
        write_output(path, self.to_json, self._csv, self._figure)

    def _csv(self) -> str:
        import pandas as pd

        rows = []
        for point, limit in self._with_limits():
            for part, rate in [("all", point), *enumerate(point.parts)]:
                row = {**rate.to_json(), "db": point.db, "part": part, "decoder": str(self.decoder)}
                by_level = {f"errors_level_{i}": n for i, n in enumerate(row.pop("level_errors"))}
                added = {key: row.pop(key) for key in _LAST_COLUMNS} | {"limit_wer": limit}
                added |= {key: row.pop(key) for key in _COLUMNS_AFTER_THE_LIMIT}
                added |= self.signal.to_json() if self.signal else {}
                rows.append({"axis": self.axis, **row, **by_level, **added})
        return pd.DataFrame(rows).drop(columns="parts").to_csv(index=False, lineterminator="\n")

    def _figure(self) -> "Figure":
        figure = new_figure()
        axes = error_rate_axes(figure.subplots(), self._axis.label)
        sent = f"{self.signal.modulation}; " if self.signal else ""
        plot_rates(axes, self.points, f"{sent}{self.decoder} ({self.points[0].method})")
        if self.signal:
            plot_gaussian_limits(axes, self.signal)
        elif self.limits:
            plot_limit(axes, [point.db or 0 for point in self.points], self.limits)
        add_legend(axes, f"{WHAT_IS_COUNTED[self.count]}, with 95% intervals")
        return figure


def _share(errors: int, frames: int) -> str:
    low, high = clopper_pearson(errors, frames)
    return f"{errors}: {Interval(low, errors / frames, high):.1e}"


class Rates(list[ErrorRate]):
    """A list that a notebook shows as the sweep that it is."""

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(sweep.points)
        self._sweep = sweep

    def _repr_html_(self) -> str | None:
        return replace(self._sweep, points=self)._repr_html_() if self else None
