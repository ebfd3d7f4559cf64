"""Several curves in one table and one figure, with the dB between them at a target rate."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...codes import InputError
from ...support.interval import Interval
from ...support.tables import as_csv_text, fitted, html_table, wrapped
from ..scenarios.counting import WHAT_IS_COUNTED, Count
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import Axis
from .curve import crossing
from .output_files import write_output
from .plots import (
    COLOURS,
    add_legend,
    error_rate_axes,
    figure_html,
    new_figure,
    plot_gaussian_limits,
    plot_limit,
    plot_rates,
)
from .sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CSV_KEYS = "db", "wer", "wer_low", "wer_high", "errors", "frames", "seed", "method", "count"
_SAME_RATE = 0.002  # So many bits a dimension are worth about 0.01 dB.


@dataclass(frozen=True, repr=False)
class Comparison:
    """`curves` has a name and a `Sweep` for each design, on one axis. The first is the baseline.

    `target` is the rate at which they are compared; by default the lowest power of ten that all
    of them reach.
    """

    curves: Sequence[tuple[str, Sweep]]
    target: float | None = None

    def __post_init__(self) -> None:
        if len(axes := sorted({sweep.axis for _, sweep in self.curves})) != 1:
            raise InputError(
                f"curves are compared on one axis, not on {' and '.join(axes) or 'none'}"
            )
        check_counts(sweep.count for _, sweep in self.curves if sweep.points)
        if self.target is not None and not 0 < self.target < 1:
            raise InputError(f"the target must be a rate between 0 and 1, not {self.target}")

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.curves)} curves on {self._axis.name}>"

    def __str__(self) -> str:
        if (target := self._target) is None:
            return fitted(self.table()) + "\n\nThe curves share no rate to be compared at."
        rate = f"{target:.2g} for {WHAT_IS_COUNTED[self._count]}"
        note = f"At a rate of {rate}, interpolated between points, with 95% intervals:"
        return "\n".join([fitted(self.table()), "", wrapped(note), fitted(self.gaps())])

    def _repr_html_(self) -> str:
        return figure_html(self._figure()) + html_table(self.table()) + html_table(self.gaps())

    def conditions(self) -> list[str]:
        """Each curve's decoder, count, seed and signal. What all of them share is said once."""
        lines = {
            name: f"{sweep.decoder}; {WHAT_IS_COUNTED[sweep.count]}; seed {sweep.points[0].seed}"
            for name, sweep in self.curves
        }
        shared = set(lines.values())
        decoders = [*shared] if len(shared) == 1 else [f"{n}: {line}" for n, line in lines.items()]
        signals = [f"{name}: {sweep.signal}" for name, sweep in self.curves if sweep.signal]
        rates = [sweep.signal.rate for _, sweep in self.curves if sweep.signal]
        if rates and max(rates) - min(rates) > _SAME_RATE:
            signals.append("The rates differ, so the dB between the curves are no coding gain.")
        return decoders + signals

    def table(self) -> list[list[object]]:
        """A header, and a row for each point of each curve."""
        rows: list[list[object]] = [
            ["design", self._axis.heading, "WER [interval]", "errors/frames", "method"]
        ]
        for name, sweep in self.curves:
            rows += [
                [name, f"{p.db:g}", p, f"{p.errors}/{p.frames}", p.method] for p in sweep.points
            ]
        if {row[-1] for row in rows[1:]} <= {"plain", "random-points"}:  # Both count errors.
            return [row[:-1] for row in rows]
        return rows

    def gaps(self) -> list[list[object]]:
        """A table of where each curve meets the target, and of its lead over the first."""
        rows: list[list[object]] = [["design", self._axis.heading, "gain over the first"]]
        for index, (name, _, at_target, gain) in enumerate(self._standings()):
            lead = f"{gain:+.3f}" if index and gain else None
            rows.append([name, f"{at_target:.3f}" if at_target else "not reached", lead])
        return rows

    def to_json(self) -> dict[str, Any]:
        """Return the comparison as `qclattice compare --json` prints it."""
        curves = [
            {
                "name": name,
                **sweep.to_json(),
                "at_target": at_target and at_target.to_json(),
                "gain": gain and gain.to_json(),
            }
            for name, sweep, at_target, gain in self._standings()
        ]
        about = {"axis": self._axis.name, "count": self._count, "target_wer": self._target}
        return {**about, "curves": curves}

    def write(self, path: str | Path) -> None:
        """Write to `path`, as its ending says: .csv, .json, .png, .pdf or .svg."""
        write_output(path, self.to_json, self._csv, self._figure)

    @property
    def _axis(self) -> Axis:
        return scenario_for(self.curves[0][1].axis).axis

    @property
    def _count(self) -> Count:
        return self.curves[0][1].count

    @property
    def _target(self) -> float | None:
        seen = [[point.wer for point in sweep.points if point.wer] for _, sweep in self.curves]
        if self.target or not all(len(rates) > 1 for rates in seen):
            return self.target
        lowest, highest = max(map(min, seen)), min(map(max, seen))
        power = math.pow(10, math.ceil(math.log10(lowest)))
        return (
            None if lowest > highest else power if power <= highest else math.sqrt(lowest * highest)
        )

    def _standings(self) -> Iterator[tuple[str, Sweep, Interval | None, Interval | None]]:
        """Each curve, with where it meets the target and its gain over the first curve there."""
        target = self._target
        crossings = [crossing(sweep.points, target) if target else None for _, sweep in self.curves]
        for (name, sweep), own in zip(self.curves, crossings, strict=True):
            yield name, sweep, own, crossings[0] and own and self._gain(crossings[0], own)

    def _gain(self, first: Interval, own: Interval) -> Interval:
        sign = 1 if self._axis.is_in_db else -1
        margin = math.hypot(first.high - first.value, own.high - own.value)
        return Interval.around(sign * (first.value - own.value), 0 if own is first else margin)

    def _csv(self) -> str:
        file = io.StringIO()
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["name", "axis", "decoder", *_CSV_KEYS])
        for name, sweep in self.curves:
            about = as_csv_text(name), sweep.axis, sweep.decoder
            table.writerows([*about, *(getattr(p, key) for key in _CSV_KEYS)] for p in sweep.points)
        return file.getvalue()

    def _figure(self) -> "Figure":
        figure = new_figure()
        axes = error_rate_axes(figure.subplots(), self._axis.label)
        decoders = {str(sweep.decoder) for _, sweep in self.curves}
        for (name, sweep), colour, marker in zip(
            self.curves, cycle(COLOURS), cycle("osD^P"), strict=False
        ):
            label = f"{name}, {sweep.signal.modulation}" if sweep.signal else name
            label += "" if len(decoders) == 1 else f": {sweep.decoder}"
            plot_rates(
                axes, sweep.points, " " + label.replace("$", r"\$"), color=colour, marker=marker
            )
        if signal := self.curves[0][1].signal:
            plot_gaussian_limits(axes, signal)
        elif limited := next((each for each in self.curves if each[1].limits), None):
            name, sweep = limited
            label = " limit for " + name.replace("$", r"\$")
            plot_limit(axes, [point.db or 0 for point in sweep.points], sweep.limits, label)
        title = f"{decoders.pop()}\n" if len(decoders) == 1 else ""
        title += f"{WHAT_IS_COUNTED[self._count]}, with 95% intervals"
        add_legend(axes, title)
        return figure


def check_counts(counts: Iterable[Count]) -> None:
    if len(set(counts)) > 1:
        raise InputError(
            "some curves count errors in any bit and others message errors, which would be "
            "unfair: simulate them all with the same --count"
        )
