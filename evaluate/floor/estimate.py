"""A floor estimate of a code, a level or a lattice, over a sweep."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...codes import InputError
from ...support.checkpoint import Checkpoint
from ...support.errors import check_seed
from ...support.time_limit import OutOfTime, seconds_left, time_limit, work_clock
from ...support.workers import job_count, run_all
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from ..scenarios.bounds import dense_error_rate, uncoded_error_rate
from ..scenarios.links import CodeLink
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice
from ..simulation.error_rate import union
from .forecast import Pace, more_time
from .result import Floor, FloorPoint
from .rounds import Finding, Size, Targets
from .summary import ByLevel, floor_point, harmful_sets, round_rates
from .survey import Survey, finding_from_json, finding_to_json, wave_start

MAX_FLOOR_POINTS = 50
_ENOUGH_ROUNDS, _TIGHT = 16, 1.2  # after so many, an interval of this ratio is not worth narrowing
_EDGES_OF_ALL_CHAINS = 300_000  # a longer code gets fewer chains, and so still several rounds
_FEWEST_CHAINS, _MOST_CHAINS = 32, 128
_SAMPLES = 4, 2  # at level 0, and above it, where the chains mix sooner
_PUSHED_A_CHAIN = 32  # about the work of one step of splitting


def estimate_floor(
    target: CodeOrLattice,
    axis: str,
    points: Iterable[float],
    *,
    level: int | str | None = None,
    decoder: Decoder = DEFAULT_DECODER,
    seconds: float | None = 50,
    rounds: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    checkpoint: str | Path | None = None,
    progress: Callable[[Floor], None] | None = None,
) -> Floor:
    """Word-error rates down to 1e-15, by splitting and importance sampling, and their causes.

    `target`, `level` and `decoder` are as in `simulate`.

    Args:
        axis: "vnr", "ebn0" or "snr".
        points: In dB.
        seconds: The most to take, compiling aside. It ends sooner once every interval is within
            about 10%. Otherwise the result says what a longer time would give.
        rounds: So many independent estimates in all. With a `seed` that repeats a result, for
            any number of `jobs`.
        checkpoint: A file to save the rounds in, and resume from.
        progress: Called with the estimate so far.

    >>> from qclattice.codes import load
    >>> [point] = estimate_floor(load("tanner-155"), "ebn0", [5.5], rounds=4).points
    >>> 5e-7 < point.wer < 3e-6
    True
    """
    if rounds is None and seconds is None:
        raise InputError("a floor estimate needs a time or a number of rounds")
    if (rounds is not None and rounds < 1) or (seconds is not None and not seconds > 0):
        raise InputError("the time and the number of rounds must be above 0")
    workers = job_count(jobs)
    with time_limit(seconds):
        estimator = FloorEstimator(target, axis, points, level, decoder, seed)
        store = Checkpoint(checkpoint, "floor", estimator.settings)
        estimator.restore(store.load() or [])

        def report() -> None:
            if checkpoint:
                store.save(estimator.state())
            if progress:
                progress(estimator.result())

        pace = _run_rounds(estimator, rounds, workers, report)
    if seconds is None or estimator.has_enough(rounds):
        return estimator.result()
    forecast = more_time(estimator.surveys, seconds, rounds, pace)
    return replace(estimator.result(), more_time=forecast)


def _run_rounds(
    estimator: "FloorEstimator", rounds: int | None, workers: int, report: Callable[[], None]
) -> Pace:
    """Run batches of rounds until there are enough, or until the next would not end in time."""
    pace, kept = Pace(workers, None), estimator.rounds
    with suppress(OutOfTime):
        estimator.prepare()
        while not estimator.has_enough(rounds) and (pace.seconds or 0) <= seconds_left():
            started = work_clock()
            try:
                estimator.advance(min(pace.workers, rounds - kept) if rounds else pace.workers)
            except MemoryError:
                # Each round holds its own population of failures, so fewer at once may fit.
                if pace.workers == 1:
                    raise
                pace = pace._replace(workers=pace.workers // 2)
            finally:
                if estimator.rounds > kept:
                    pace, kept = pace._replace(seconds=work_clock() - started), estimator.rounds
                    report()
    return pace


class FloorEstimator:
    """A survey of each coded level. `inherited` has sets to start from, by level.

    With `is_quick` a round does about a third of the work, and a dense level is left to theory,
    as suits a search.
    """

    def __init__(
        self,
        target: CodeOrLattice,
        axis: str,
        points: Iterable[float],
        level: int | str | None,
        decoder: Decoder,
        seed: int,
        inherited: Sequence[Targets] = (),
        is_quick: bool = False,
    ) -> None:
        check_seed(seed)
        self._axis, self._decoder, self._seed = axis, decoder, seed
        self._points = sorted(set(map(float, points)))
        if axis in ("bsc", "bec"):
            raise InputError("a floor is estimated on Gaussian noise: use --vnr, --ebn0 or --snr")
        if not 1 <= len(self._points) <= MAX_FLOOR_POINTS:
            raise InputError(f"a floor estimate takes 1 to {MAX_FLOOR_POINTS} points")
        self._links = [scenario_for(axis).link(target, db, decoder, level) for db in self._points]
        link = self._links[0]
        self._levels = [level] if isinstance(link, CodeLink) else [*range(link.lattice.levels)]
        self._by_theory = (
            is_quick and not isinstance(link, CodeLink) and link.lattice.codes[-1].is_dense
        )
        if self._by_theory:
            self._levels.pop()
        self.surveys = []
        for index, own in enumerate(self._levels):
            link_at = partial(code_link, target, axis, own, decoder)
            size = _size(link_at(self._points[0]), index > 0, is_quick)
            sets = inherited[index] if index < len(inherited) else {}
            self.surveys.append(Survey(link_at, self._points, size, [seed, index], sets))

    @property
    def rounds(self) -> int:
        return len(self.surveys[0].rounds)

    @property
    def settings(self) -> dict[str, object]:
        return {
            "code": [survey.code.fingerprint for survey in self.surveys],
            "axis": self._axis,
            "set of points": [link.sigma for link in self._links],
            "decoder": str(self._decoder),
            "seed": self._seed,
        }

    def state(self) -> Any:
        """The rounds of each level, as a checkpoint stores them."""
        return [[[*map(finding_to_json, found)] for found in s.rounds] for s in self.surveys]

    def restore(self, state: Any) -> None:
        for survey, saved in zip(self.surveys, state, strict=False):
            survey.rounds += [[finding_from_json(each) for each in found] for found in saved]

    def prepare(self) -> None:
        """Do the set-up now, which is otherwise left to the first round."""
        for survey in self.surveys:
            survey.prepare()

    def has_enough(self, rounds: int | None) -> bool:
        """Whether it has so many `rounds`, or without a number, whether its intervals are tight."""
        if rounds is not None:
            return self.rounds >= rounds
        return self.rounds >= _ENOUGH_ROUNDS and all(
            p.wer_low and p.wer_high and p.wer_high < _TIGHT * p.wer_low for p in self._summaries()
        )

    def advance(self, most: int) -> None:
        """Up to `most` more rounds at once, from one wave.

        At a time limit it keeps the rounds before the first unfinished one, and raises OutOfTime.
        """
        first = self.rounds
        indices = [i for i in range(first, first + most) if wave_start(i) == wave_start(first)]
        tasks = [([survey.task(i) for survey in self.surveys],) for i in indices]
        for found in run_all(_run_levels, tasks, most):
            if found is None:
                raise OutOfTime
            for survey, findings in zip(self.surveys, found, strict=True):
                survey.rounds.append(findings)

    def scout(self, turn: int) -> list[float]:
        """Quick lower estimates at the points, before any round."""
        by_level = [survey.scout(turn) for survey in self.surveys]
        return [sum(rates) for rates in zip(*by_level, strict=True)]

    def rates(self, at: int) -> list[float]:
        """Of each round, at the point with index `at`."""
        return round_rates(*self._findings(at))

    def result(self, sets: int = 100) -> Floor:
        points = self._summaries()
        worst = harmful_sets(self.surveys, self._levels, sum(points[-1].level_wers), sets)
        start_db = float(np.max([survey.start_db for survey in self.surveys]))
        return Floor(self._axis, self._decoder, self._seed, self.rounds, points, worst, start_db)

    def _summaries(self) -> list[FloorPoint]:
        return [
            floor_point(db, self._links[at].sigma, *self._findings(at))
            for at, db in enumerate(self._points)
        ]

    def _findings(self, at: int) -> tuple[ByLevel, float | None]:
        """With the rate of a lattice's levels that have no survey."""
        link, levels = self._links[at], [[found[at] for found in s.rounds] for s in self.surveys]
        if isinstance(link, CodeLink):
            return levels, None
        rest = [uncoded_error_rate(link.lattice, link.sigma)]
        if self._by_theory:
            top = link.level_link(link.lattice.levels - 1)
            rest.append(dense_error_rate(top.n, top.n - top.code.k, top.sigma))
        return levels, union(rest)


def code_link(
    target: CodeOrLattice, axis: str, level: int | str | None, decoder: Decoder, db: float
) -> CodeLink:
    link = scenario_for(axis).link(target, db, decoder, level)
    assert isinstance(link, CodeLink)
    return link


def _size(link: CodeLink, is_upper: bool, is_quick: bool) -> Size:
    chains = _EDGES_OF_ALL_CHAINS // max(1, len(link.code.graph.check_bits)) // (1 + 2 * is_quick)
    chains = min(max(chains // _FEWEST_CHAINS, 1) * _FEWEST_CHAINS, _MOST_CHAINS)
    return Size(chains, _SAMPLES[is_upper], _PUSHED_A_CHAIN * chains)


def _run_levels(tasks: Sequence[Callable[[], list[Finding]]]) -> list[list[Finding]] | None:
    try:
        return [task() for task in tasks]
    except OutOfTime:
        return None
