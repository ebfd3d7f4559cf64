"""A word-error rate, with the counts, interval, seed and method behind it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from statistics import NormalDist
from typing import Any

from ..scenarios.counting import Count

CONFIDENCE = 0.95
DEVIATIONS = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)  # A normal interval reaches so far.


@dataclass(frozen=True, repr=False)
class ErrorRate:
    """A word-error rate, with the counts, interval, seed and method behind it.

    Attributes:
        method: "plain" and "random-points" count errors; "importance" weights them; "by-level"
            joins the plain counts of a lattice's levels.
        sigma: The noise's standard deviation, and `db` the same on the sweep's axis. On the
            BSC and the BEC, both are the channel's probability.
        seed: With a frame's number, it fixes that frame's noise.
        frames: How many were sent, and `errors` how many of them were decoded wrongly.
        undetected: The errors whose failing level ended on a valid word.
        level_errors: The errors by the first level that failed, the uncoded level last.
        wer: The rate, with its 95% interval from `wer_low` to `wer_high`.
        seconds: The time taken, without compiling.
        parts: The estimates of the levels, where this one is put together from them.
        likelier: The errors whose word fits the channel better than the one sent. Even a
            maximum-likelihood decoder of that level makes those. None where not counted.
        message_length: The information bits of a frame, and `bit_errors` the wrong ones in all.
        iterations: Their sum over all frames, and `most_iterations` those of the worst frame.
        count: What makes a frame one of the `errors`: any wrong bit ("word"), or only a wrong
            message bit ("message").
        word_errors: The frames with any wrong bit, and `message_errors` those with a wrong
            message, whichever `count` is. None where not counted.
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
    likelier: int | None = None
    message_length: int | None = None
    bit_errors: int | None = None
    iterations: int | None = None
    most_iterations: int | None = None
    count: Count = "word"
    word_errors: int | None = None
    message_errors: int | None = None

    @property
    def ber(self) -> float | None:
        """The bit-error rate of the message, where its errors were counted."""
        if self.bit_errors is None or not self.message_length:
            return None
        return self.bit_errors / (self.frames * self.message_length)

    @property
    def mean_iterations(self) -> float | None:
        """The mean iterations of a frame, over all levels and with the second stage's retries."""
        return None if self.iterations is None else self.iterations / self.frames

    def __str__(self) -> str:
        return f"{self.wer:.2e} [{self.wer_low:.2e}, {self.wer_high:.2e}]"

    def __repr__(self) -> str:
        place = f"sigma {self.sigma:.4g}" if self.db is None else f"{self.db:g}"
        return f"<ErrorRate at {place}: {self}, {self.errors}/{self.frames}, {self.method}>"

    def to_json(self) -> dict[str, Any]:
        """Return the rate as a point of `qclattice simulate --json`."""
        parts = [part.to_json() for part in self.parts]
        derived = {"ber": self.ber, "mean_iterations": self.mean_iterations}
        nested = {"level_errors": [*self.level_errors], "parts": parts}
        return {"db": self.db, **asdict(self), **nested, **derived}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "ErrorRate":
        """The rate that `to_json` gave `saved` for."""
        parts = tuple(cls.from_json(part) for part in saved["parts"])
        own = {field.name: saved[field.name] for field in fields(cls) if field.name in saved}
        return cls(**{**own, "level_errors": tuple(saved["level_errors"]), "parts": parts})


def over_levels(parts: list[ErrorRate], uncoded: float) -> ErrorRate:
    """A lattice's rate from those of its levels, taken as independent. The counts are level 0's.

    Joining the levels' bounds makes a cautious interval.
    """
    return replace(
        parts[0],
        method="importance" if any(part.method == "importance" for part in parts) else "by-level",
        wer=union([uncoded, *(part.wer for part in parts)]),
        wer_low=union([uncoded, *(part.wer_low for part in parts)]),
        wer_high=union([uncoded, *(part.wer_high for part in parts)]),
        seconds=sum(part.seconds for part in parts),
        parts=tuple(parts),
        message_length=None,
        bit_errors=None,
        word_errors=None,
        message_errors=None,
    )


def union(rates: Iterable[float]) -> float:
    """The chance of any of some independent errors."""
    total = 0.0
    for rate in rates:
        total += rate - total * rate
    return total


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
