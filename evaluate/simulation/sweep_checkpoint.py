"""The counts of a sweep, saved under every setting that changes them."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...support.checkpoint import Checkpoint
from ...support.errors import warn
from ..scenarios.channels import Bec
from ..scenarios.links import Link, TieProneLink
from ..scenarios.scenario import Scenario
from .error_rate import ErrorRate


class SweepCheckpoint:
    """The saved points of a sweep, keyed by their noise. `link` is that of any one of them."""

    def __init__(
        self,
        path: str | Path | None,
        link: Link,
        scenario: Scenario,
        seed: int,
        method: str,
    ) -> None:
        codes = [coded.code for coded in link.coded_links]
        # A lattice of one level has the code of its level 0, but an uncoded level that errs too.
        counted_levels = 1 if method == "importance" else link.levels
        settings = {
            "code": [code.fingerprint for code in codes],
            "set of levels": counted_levels,
            "axis": scenario.axis.name,
            "decoder": str(link.decoder),
            "seed": seed,
            "method": method,
            **asdict(scenario),
        }

        def implied(state: dict[str, Any]) -> dict[str, Any]:
            others = {len(rate["level_errors"]) for rate in state.values()} - {counted_levels}
            return {"set of levels": min(others, default=counted_levels), "count": "word"}

        self._file = Checkpoint(path, "sweep", settings)
        self._saved: dict[str, Any] = self._file.load(implied) or {}
        self._suffix = " with random words" if _was_miscounted(link) else ""

    def get(self, sigma: float, level: int) -> ErrorRate | None:
        """The saved rate, if any. `level` is 0 for a whole design. Older releases saved none."""
        for key in _key(sigma, level), _key(sigma, 0):
            saved = self._saved.get(key + self._suffix)
            if saved and saved.get("level", level) == level:
                return ErrorRate.from_json(saved)
        if self._suffix and _key(sigma, level) in self._saved:
            warn("the checkpoint's counts are biased by ties, so this point starts again")
        return None

    def put(self, rate: ErrorRate, level: int) -> None:
        self._saved[_key(rate.sigma, level) + self._suffix] = rate.to_json() | {"level": level}
        if self._file.is_due:
            self.save()

    def save(self) -> None:
        self._file.save(self._saved)


def _was_miscounted(link: Link) -> bool:
    """Whether older releases sent the all-zero word, although some bits have no channel LLR."""
    return isinstance(link, TieProneLink) and bool(
        isinstance(link.channel, Bec) or link.code.punctured
    )


def _key(sigma: float, level: int) -> str:
    return f"{sigma!r} at level {level}" if level else repr(sigma)
