"""A finished sweep as a table, CSV, JSON or a plot."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...codes import InputError
from ...support.atomic import write_atomically
from ..decoding.decoder import Decoder
from .error_rate import ErrorRate
from .plots import AXIS_LABELS, error_rate_axes, figure_bytes, new_figure, plot_rates

_SUFFIXES = ".csv", ".json", ".png", ".pdf", ".svg"


@dataclass(frozen=True)
class Sweep:
    """The `points` that `simulate` gave, with the `axis` and `decoder` that it was given."""

    axis: str
    decoder: Decoder
    points: Sequence[ErrorRate]

    def to_json(self) -> dict[str, Any]:
        """As `qclattice simulate --json` prints it."""
        points = [point.to_json() for point in self.points]
        return {"axis": self.axis, "decoder": asdict(self.decoder), "points": points}

    def table(self) -> list[list[object]]:
        """With a header. An estimate that is made of parts has a further row for each level."""
        rows: list[list[object]] = [
            [
                f"{self.axis} dB",
                "WER [interval]",
                "errors",
                "frames",
                "by level",
                "undetected",
                "method",
                "seconds",
            ]
        ]
        for point in self.points:
            if point.parts:
                rows.append([f"{point.db:g}", point, None, None, None, None, point.method, None])
            for level, rate in enumerate(point.parts or [point]):
                counts = (
                    rate.errors,
                    rate.frames,
                    "+".join(map(str, rate.level_errors)),
                    rate.undetected,
                )
                place = f"  level {level}" if point.parts else f"{point.db:g}"
                rows.append([place, rate, *counts, rate.method, f"{rate.seconds:.2f}"])
        return rows

    @staticmethod
    def check_path(path: str | Path) -> None:
        """Refuse, before a long simulation, a `path` that `write` could not write."""
        if Path(path).suffix.lower() not in _SUFFIXES:
            raise InputError(f"{path} must end in one of {', '.join(_SUFFIXES)}")
        if not Path(path).parent.is_dir():
            raise InputError(f"{path}: there is no such folder")

    def write(self, path: str | Path) -> None:
        """Write to `path`, as its ending says: .csv, .json, .png, .pdf or .svg."""
        self.check_path(path)
        format = Path(path).suffix.lower()[1:]
        if format == "json":
            write_atomically(path, json.dumps(self.to_json(), indent=1) + "\n")
        else:
            write_atomically(path, self._csv() if format == "csv" else self._plot(format))

    def _csv(self) -> str:
        import pandas as pd

        rows = []
        for point in self.points:
            for part, rate in [("all", point), *enumerate(point.parts)]:
                row = {**rate.to_json(), "db": point.db, "part": part, "decoder": str(self.decoder)}
                by_level = {f"errors_level_{i}": n for i, n in enumerate(row.pop("level_errors"))}
                rows.append({"axis": self.axis, **row, **by_level})
        return pd.DataFrame(rows).drop(columns="parts").to_csv(index=False, lineterminator="\n")

    def _plot(self, format: str) -> bytes:
        figure = new_figure()
        axes = error_rate_axes(figure.subplots(), AXIS_LABELS[self.axis])
        plot_rates(axes, self.points, f"{self.decoder} ({self.points[0].method})")
        axes.legend(fontsize=8, title="with 95% intervals", title_fontsize=8)
        return figure_bytes(figure, format)
