"""How hard a metric should try, and the error rates measured with that effort."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...codes import Design, QCLattice
from ...evaluate import ErrorRate, uncoded_error_rate
from ...evaluate.error_rate import over_levels
from ...evaluate.importance import can_sample, sample_level
from ...evaluate.links import CodeLink, LatticeLink
from ...evaluate.monte_carlo import count_errors
from ...evaluate.simulation import make_link
from ..settings import Settings

Score = dict[str, Any]
"""A metric's "value", its "text" for tables, and the evidence for it."""

_FIRST_ERRORS = 12
_SAMPLED_FRAMES = 512, 8192


@dataclass(frozen=True)
class Effort:
    """A metric calls `race` with the best value still in reach, and that raises if it is too poor.

    With `plain`, every level is simulated, and none is estimated by importance sampling.
    """

    settings: Settings
    seed: int
    errors: int
    frames: int
    jobs: int = 1
    plain: bool = False
    race: Callable[[float], None] = lambda hope: None

    def link(self, design: Design, db: float) -> CodeLink | LatticeLink:
        axis: Any = "vnr" if isinstance(design, QCLattice) else "ebn0"
        return make_link(design, axis, db, decoder=self.settings.score.decoder)

    def simulated_part(self, design: Design, db: float) -> CodeLink | LatticeLink:
        """Level 0 alone if `sample_level_one` can estimate the other, or else the whole link."""
        link = self.link(design, db)
        if isinstance(link, CodeLink) or self.plain or link.lattice.levels == 1:
            return link
        return link.level_link(0) if can_sample(link.lattice.codes[1]) else link

    def simulate(self, design: Design, db: float) -> Iterator[ErrorRate]:
        """Estimates of the simulated part, from ever more errors."""
        link, rate, errors = self.simulated_part(design, db), None, _FIRST_ERRORS
        while rate is None or (rate.errors < self.errors and rate.frames < self.frames):
            *_, rate = count_errors(
                link, self.seed, min(errors, self.errors), self.frames, self.jobs, rate
            )
            errors *= 2
            yield replace(rate, db=db)

    def sample_level_one(self, design: Design, db: float, margin: float) -> ErrorRate | None:
        """Level 1 to within about `margin`, or None if the simulated part is the whole link."""
        link = self.link(design, db)
        if isinstance(link, CodeLink) or isinstance(self.simulated_part(design, db), LatticeLink):
            return None
        fewest, most = _SAMPLED_FRAMES
        for rate in sample_level(link.level_link(1), self.seed, self.errors, most, self.jobs):
            if rate.frames >= fewest and rate.wer_high - rate.wer <= margin:
                break
        return replace(rate, db=db)


def word_error_rate(design: Design, effort: Effort) -> Score:
    """Over all levels, at the study's VNR or Eb/N0."""
    db = operating_point(design, effort.settings)
    for rate in effort.simulate(design, db):
        effort.race(rate.wer_low)
    upper = effort.sample_level_one(design, db, (rate.wer_high - rate.wer) / 2)
    if upper and isinstance(design, QCLattice):
        rate = over_levels([rate, upper], uncoded_error_rate(design, rate.sigma))
    decoder = str(effort.settings.score.decoder)
    text = f"{rate} ({rate.errors}/{rate.frames}, {rate.method})"
    return {"value": rate.wer, "text": text, "decoder": decoder, **rate.to_json()}


def operating_point(design: Design, settings: Settings) -> float:
    db = settings.score.vnr_db if isinstance(design, QCLattice) else settings.score.ebn0_db
    assert db is not None  # the scorer has checked
    return db
