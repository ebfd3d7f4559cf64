"""How hard a metric should try, and the error rates measured with that effort."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ...codes import Code, Design, QCLattice
from ...evaluate import Distance, ErrorRate, minimum_distance, uncoded_error_rate
from ...evaluate.distance.partial_word import Kind
from ...evaluate.scenarios.links import CodeLink, LatticeLink
from ...evaluate.scenarios.registry import scenario_for
from ...evaluate.simulation.error_rate import over_levels
from ...evaluate.simulation.importance import can_sample, sample_level
from ...evaluate.simulation.monte_carlo import count_errors
from ..storage.record import Rejection, TrialRecord
from ..study.scores import Score, Scores, rate_score
from ..study.settings import Settings

_FIRST_ERRORS = 12  # the fewest whose interval is narrow enough to lose a race by
_SAMPLED_FRAMES = 512, 8192  # enough to trust the variance, and no more than level 0 costs
_THIN_POINT = 1.5  # the last point may have this many times fewer errors than are asked for
_AMPLE_ERRORS = 100  # so many at the target say more than any number far above it
_HURRIED_ERRORS, _HURRIED_FRAMES = 25, 2000  # either ends a point whose time is up
_SHARE_FOR_FEW_ERRORS = 0.8  # of the time left, for a point that still lacks those errors
_FEWEST_SECONDS = 0.1


class Rejected(Exception):
    """Ends the scoring of a design."""

    def __init__(self, rejection: Rejection) -> None:
        super().__init__(rejection.reason)
        self.rejection = rejection


@dataclass(frozen=True)
class Effort:
    """A metric calls `race` with the best value still in reach, and that raises if it is too poor.

    With `plain`, every level is simulated, and none is estimated by importance sampling.
    `parent` is the trial that the design was varied from, and `leader` has the best scores so far.
    `trials_since_score` have ended since one last got a full score.
    `counted` and `proven` keep the simulations and proofs of one design, which later ones continue.
    `deadline`, by `time.monotonic`, cuts a simulation, a proof or a floor estimate short,
    and `hurried` is set when it has.
    """

    settings: Settings
    seed: int
    errors: int
    frames: int
    jobs: int = 1
    plain: bool = False
    race: Callable[[float], None] = lambda hope: None
    parent: TrialRecord | None = None
    deadline: float = math.inf
    leader: Scores = field(default_factory=dict)
    trials_since_score: int = 0
    counted: dict[tuple[Design, int | None, float], ErrorRate] = field(default_factory=dict)
    proven: dict[tuple[Code, Kind], Distance] = field(default_factory=dict)
    hurried: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> float:
        return max(self.deadline - time.monotonic(), _FEWEST_SECONDS)

    def lowest_rate(self) -> float:
        """That a point can measure: within the frames, and in time at the best pace so far."""
        paces = [rate.frames / rate.seconds for rate in self.counted.values()]
        in_time = max(paces, default=math.inf) * self.seconds * _SHARE_FOR_FEW_ERRORS
        hurried = _HURRIED_ERRORS / max(in_time, _HURRIED_FRAMES)
        return max(self.lowest_rate_given_time, hurried / _THIN_POINT)

    @property
    def lowest_rate_given_time(self) -> float:
        return min(self.errors, _AMPLE_ERRORS) / self.frames / _THIN_POINT

    def prove(self, code: Code, seconds: float, kind: Kind = "codeword", **goal: Any) -> Distance:
        """`goal` is as in `minimum_distance`."""
        known = self.proven.get((code, kind))
        found = minimum_distance(
            code, kind=kind, seconds=min(seconds, self.seconds), jobs=self.jobs, known=known, **goal
        )
        if time.monotonic() > self.deadline and found.multiplicity is None:
            self.hurried.set()
        self.proven[code, kind] = found
        return found

    def link(self, design: Design, db: float, level: int | None = None) -> CodeLink | LatticeLink:
        return scenario_for(axis_of(design)).link(design, db, self.settings.score.decoder, level)

    def coded_links(self, design: Design, db: float) -> list[CodeLink]:
        """Of each coded level of a lattice, or of the code."""
        link = self.link(design, db)
        if isinstance(link, CodeLink):
            return [link]
        return [link.level_link(level) for level in range(link.lattice.levels)]

    def simulate(
        self,
        design: Design,
        level: int | None,
        db: float,
        errors: int = sys.maxsize,
        frames: int = sys.maxsize,
        share: float = 1.0,
    ) -> Iterator[ErrorRate]:
        """Plain estimates from ever more errors, up to the effort's limits or these lower ones.

        A point that has enough errors to be of use takes only its `share` of the time left.
        """
        link, key = self.link(design, db, level), (design, level, db)
        errors, frames = min(errors, self.errors), min(frames, self.frames)
        is_late = partial(_is_late, time.monotonic(), self.seconds, share)
        if rate := self.counted.get(key):
            yield replace(rate, db=db)
        while rate is None or (rate.errors < errors and rate.frames < frames and not is_late(rate)):
            next_look = min(max(_FIRST_ERRORS, 2 * rate.errors if rate else 0), errors)
            rounds = count_errors(link, self.seed, next_look, frames, self.jobs, rate)
            for rate in rounds:
                if is_late(rate):
                    break
            assert rate is not None
            self.counted[key] = rate
            yield replace(rate, db=db)
        if rate.errors < errors and rate.frames < frames:
            self.hurried.set()

    def resume(self, design: Design, score: Score) -> None:
        """Let simulations go on from the counts of an earlier `score` on the same noise."""
        for point in [dict(score)] if "frames" in score else score.get("points", []):
            rate = ErrorRate.from_json(point)
            self.counted[design, None, rate.db or 0] = rate

    def sample(self, link: CodeLink, db: float, margin: float) -> ErrorRate:
        """By importance sampling, to within about `margin`."""
        fewest, most = _SAMPLED_FRAMES
        for rate in sample_level(link, self.seed, self.errors, most, self.jobs):
            if rate.frames >= fewest and rate.wer_high - rate.wer <= margin:
                break
        return replace(rate, db=db)

    def splits(self, design: Design) -> bool:
        """Whether the design's two levels may be estimated apart."""
        return not self.plain and isinstance(design, QCLattice) and design.levels == 2


def _is_late(started: float, seconds: float, share: float, rate: ErrorRate) -> bool:
    spent = (time.monotonic() - started) / seconds
    if rate.errors >= _HURRIED_ERRORS:
        return spent > share
    return rate.frames >= _HURRIED_FRAMES and spent > max(share, _SHARE_FOR_FEW_ERRORS)


def word_error_rate(design: Design, effort: Effort) -> Score:
    """Over all levels, at the study's VNR or Eb/N0."""
    db = operating_point(design, effort.settings)
    upper = effort.link(design, db, 1) if effort.splits(design) else None
    is_sampled = isinstance(upper, CodeLink) and can_sample(upper)
    for rate in effort.simulate(design, 0 if is_sampled else None, db):
        effort.race(rate.wer_low)
    if is_sampled:
        assert isinstance(upper, CodeLink) and isinstance(design, QCLattice)
        sampled = effort.sample(upper, db, (rate.wer_high - rate.wer) / 2)
        rate = over_levels([rate, sampled], uncoded_error_rate(design, rate.sigma))
    return rate_score(rate, effort.settings.score.decoder)


def axis_of(design: Design) -> str:
    return "vnr" if isinstance(design, QCLattice) else "ebn0"


def operating_point(design: Design, settings: Settings) -> float:
    db = settings.score.vnr_db if isinstance(design, QCLattice) else settings.score.ebn0_db
    assert db is not None  # the scorer has checked
    return db
