"""One candidate under measurement: the simulations and proofs that metrics are made from."""

import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ...codes import Code, Design
from ...evaluate import Decoder, Distance, ErrorRate, minimum_distance, uncoded_error_rate
from ...evaluate.distance.partial_word import Kind
from ...evaluate.scenarios.links import CodeLink, LatticeLink, Link
from ...evaluate.scenarios.scenario import Scenario
from ...evaluate.simulation.importance import sample_level
from ...evaluate.simulation.monte_carlo import count_errors
from ..storage.record import TrialRecord
from ..study.plan import Plan
from ..study.settings import Settings
from .limits import Limits, PointTimer
from .measurements import Level, Measurements

# A simulation first reports at this many errors: the fewest whose interval is worth pruning by.
_FIRST_REPORT_ERRORS = 12
# Importance sampling needs the first number of frames for its variance to be trusted. The second
# keeps it cheaper than the simulation of level 0.
_SAMPLED_FRAMES = 512, 8192


class Candidate(NamedTuple):
    """A design, the decoder that it is judged with, and the trial that it was varied from.

    The members of a family may have decoders of their own, by the bits that they send.
    """

    design: Design
    decoder: Decoder
    parent: TrialRecord | None = None
    member_decoders: Mapping[int, Decoder] | None = None


@dataclass(frozen=True)
class Evaluation:
    """Measures `candidate` in the scenario of `plan`, on the noise of `seed`, within `limits`.

    Each result is kept in `measured`, so asking again costs only what is new. `metric` is the name
    of what is being measured, under which earlier trials have their scores of it.
    """

    plan: Plan
    candidate: Candidate
    seed: int
    limits: Limits
    measured: Measurements = field(default_factory=Measurements)
    metric: str = ""

    def of_metric(self, name: str) -> Self:
        """This evaluation, with the same `measured`, turned to the metric `name`."""
        return replace(self, metric=name)

    @property
    def design(self) -> Design:
        return self.candidate.design

    @property
    def decoder(self) -> Decoder:
        return self.candidate.decoder

    @property
    def settings(self) -> Settings:
        return self.plan.settings

    @property
    def scenario(self) -> Scenario:
        return self.plan.scenario

    @property
    def operating_point(self) -> float:
        """The dB at which the study measures error rates."""
        db = self.plan.operating_point
        assert db is not None  # The scorer has checked this for every metric that needs it.
        return db

    @property
    def splits_levels(self) -> bool:
        """Whether the design has two coded levels, which the search estimates one at a time."""
        return not self.limits.is_confirmation and len(self.coded_links(0.0)) == 2

    def link(self, db: float, level: Level = None) -> Link:
        """The link of the whole design, or of one coded `level` of a lattice."""
        link = self.scenario.link(self.design, db, self.decoder)
        return link if level is None else link.coded_links[level]

    def coded_links(self, db: float) -> list[CodeLink]:
        """The link of each coded level of a lattice, or the one link of a code."""
        return self.link(db).coded_links

    def uncoded_rate(self, db: float) -> float:
        """The exact error rate of a lattice's uncoded level. A code has no such level."""
        link = self.link(db)
        return (
            uncoded_error_rate(link.lattice, link.lattice_sigma)
            if isinstance(link, LatticeLink)
            else 0
        )

    def prove(self, code: Code, seconds: float, kind: Kind = "codeword", **goal: Any) -> Distance:
        """Bound a distance of `code`. `goal` holds further arguments of `minimum_distance`."""
        limits, known = self.limits, self.measured.distances.get((code, kind))
        seconds = min(seconds, limits.seconds_left)
        found = minimum_distance(
            code, kind=kind, seconds=seconds, jobs=limits.jobs, known=known, **goal
        )
        self.measured.distances[code, kind] = found
        if time.monotonic() > limits.deadline and found.multiplicity is None:
            self.measured.is_cut_short = True
        return found

    def simulate(
        self,
        level: Level,
        db: float,
        errors: int = sys.maxsize,
        frames: int = sys.maxsize,
        time_share: float = 1.0,
    ) -> Iterator[ErrorRate]:
        """Yield the Monte Carlo estimate at `db` each time that its errors have doubled.

        It ends at the evaluation's limits, or at `errors` or `frames` if those are lower. Once it
        has enough errors to be of use, it also ends after `time_share` of the time left.
        """
        link, timer = self.link(db, level), PointTimer(self.limits, time_share)
        errors, frames = min(errors, self.limits.errors), min(frames, self.limits.frames)
        if rate := self.measured.rates.get((level, db)):
            yield replace(rate, db=db)
        while rate is None or (rate.errors < errors and rate.frames < frames):
            if rate and timer.is_up(rate):
                self.measured.is_cut_short = True
                return
            next_report = min(max(_FIRST_REPORT_ERRORS, 2 * rate.errors if rate else 0), errors)
            batches = count_errors(link, self.seed, next_report, frames, self.limits.jobs, rate)
            for rate in batches:
                if timer.is_up(rate):
                    break
            assert rate is not None
            self.measured.rates[level, db] = rate
            yield replace(rate, db=db)

    def importance_sample(self, link: CodeLink, db: float, margin: float) -> ErrorRate:
        """Estimate the error rate of `link`, which is at `db`, to within about `margin`."""
        fewest, most = _SAMPLED_FRAMES
        for rate in sample_level(link, self.seed, self.limits.errors, most, self.limits.jobs):
            if rate.frames >= fewest and rate.wer_high - rate.wer <= margin:
                break
        return replace(rate, db=db)
