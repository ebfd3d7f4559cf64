"""What tuning found, with the measurements that confirm it."""

from dataclasses import asdict, dataclass
from typing import Any

from ...support.tables import fitted, wrapped
from ..decoding.decoder import Decoder
from ..scenarios.counting import WHAT_IS_COUNTED
from ..scenarios.registry import scenario_for
from ..simulation.error_rate import ErrorRate


@dataclass(frozen=True, repr=False)
class Tuning:
    """What `tune` gives.

    Attributes:
        axis: The name of the axis.
        decoder: The tuned decoder, and `untuned` the one that was given.
        rate: The tuned decoder's error rate, and `untuned_rate` the other's. They are plain counts
            on the same noise, which the search did not see.
        searched_at: The point at which the decoders were compared. It is noisier than that of
            the rates if too few errors could be counted there.
    """

    axis: str
    decoder: Decoder
    untuned: Decoder
    rate: ErrorRate
    untuned_rate: ErrorRate
    searched_at: float

    @property
    def options(self) -> list[str]:
        """The words that give `qclattice simulate` this decoder and count."""
        settings: dict[str, Any] = self.decoder.changed_settings()
        if self.decoder.algorithm == "min-sum" and self.decoder.offset is None:
            settings["normalisation"] = self.decoder.normalisation
        if self.decoder.layers:
            settings["layers"] = ",".join(map(str, settings.pop("layers")))
        if self.rate.count != "word":
            settings["count"] = self.rate.count
        words = []
        for name, value in settings.items():
            flag = "--" + name.replace("_", "-")
            words += [flag] if value is True else [flag, str(value)]
        return words

    def __repr__(self) -> str:
        return f"<Tuning: {self.decoder}>"

    def __str__(self) -> str:
        axis, rate = scenario_for(self.axis).axis, self.rate
        rows: list[list[object]] = [["", "WER [interval]", "errors/frames", "mean iterations"]]
        for name, each in ("untuned", self.untuned_rate), ("tuned", rate):
            rows.append([name, each, f"{each.errors}/{each.frames}", f"{each.mean_iterations:.2f}"])
        conditions = f"{WHAT_IS_COUNTED[rate.count]}; seed {rate.seed}; 95% intervals"
        lines = [
            wrapped(f"untuned: {self.untuned}", indent=9),
            wrapped(f"tuned:   {self.decoder}", indent=9),
            "",
            wrapped(f"On fresh noise at {axis.describe(rate.db or 0)}; {conditions}"),
            fitted(rows),
        ]
        if self.searched_at != rate.db:
            where = axis.describe(self.searched_at)
            lines.append(wrapped(f"Errors are too rare there, so it was tuned at {where}."))
        return "\n".join([*lines, "", "Options for simulate:", " ".join(self.options)])

    def to_json(self) -> dict[str, Any]:
        """As `qclattice tune --json` prints it."""
        return {
            "axis": self.axis,
            "count": self.rate.count,
            "options": self.options,
            "wer": self.rate.wer,
            "untuned_wer": self.untuned_rate.wer,
            "searched_at": self.searched_at,
            "decoder": asdict(self.decoder),
            "untuned_decoder": asdict(self.untuned),
            "rate": self.rate.to_json(),
            "untuned_rate": self.untuned_rate.to_json(),
        }
