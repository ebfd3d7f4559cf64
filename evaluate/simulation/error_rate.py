"""A word-error rate, with the counts, interval, seed and method behind it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

CONFIDENCE = 0.95


@dataclass(frozen=True)
class ErrorRate:
    """A word-error rate, with the counts, interval, seed and method behind it.

    Attributes:
        method: "plain" and "random-points" count errors; "importance" weights them; "by-level"
            joins the plain counts of a lattice's levels.
        sigma: The noise's standard deviation, and `db` the same on the sweep's axis.
        seed: With a frame's number, it fixes that frame's noise.
        frames: How many were sent, and `errors` how many of them were decoded wrongly.
        undetected: The errors whose failing level ended on a valid word.
        level_errors: The errors by the first level that failed, the uncoded level last.
        wer: The rate, with its 95% interval from `wer_low` to `wer_high`.
        seconds: The time taken, without compiling.
        parts: The estimates of the levels, where this one is put together from them.
    """

    method: str
    sigma: float
    seed: int
    frames: int
    errors: int
    undetected: int
    level_errors: tuple[int, ...]
    wer: float
    wer_low: float
    wer_high: float
    seconds: float
    db: float | None = None
    parts: tuple["ErrorRate", ...] = ()

    def __str__(self) -> str:
        return f"{self.wer:.2e} [{self.wer_low:.2e}, {self.wer_high:.2e}]"

    def to_json(self) -> dict[str, Any]:
        """As a point of `qclattice simulate --json`."""
        parts = [part.to_json() for part in self.parts]
        return {"db": self.db, **asdict(self), "level_errors": [*self.level_errors], "parts": parts}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "ErrorRate":
        """The rate that `to_json` gave `saved` for."""
        parts = tuple(cls.from_json(part) for part in saved["parts"])
        return cls(**{**saved, "level_errors": tuple(saved["level_errors"]), "parts": parts})


def over_levels(parts: list[ErrorRate], uncoded: float) -> ErrorRate:
    """A lattice's rate from those of its levels, taken as independent. The counts are level 0's.

    Joining the levels' bounds makes a cautious interval.
    """

    def union(rates: Iterable[float]) -> float:
        total = uncoded
        for rate in rates:
            total += rate - total * rate
        return total

    return replace(
        parts[0],
        method="importance" if any(part.method == "importance" for part in parts) else "by-level",
        wer=union(part.wer for part in parts),
        wer_low=union(part.wer_low for part in parts),
        wer_high=union(part.wer_high for part in parts),
        seconds=sum(part.seconds for part in parts),
        parts=tuple(parts),
    )


def clopper_pearson(errors: int, frames: int) -> tuple[float, float]:
    """The exact 95% interval for a rate, after `errors` in `frames` independent frames.

    >>> [round(bound, 4) for bound in clopper_pearson(0, 10)]
    [0.0, 0.3085]
    """
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(errors, frames - errors + 1, tail) if errors else 0.0
    high = betaincinv(errors + 1, frames - errors, 1 - tail) if errors < frames else 1.0
    return float(low), float(high)
