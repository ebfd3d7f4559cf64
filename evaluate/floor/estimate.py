"""A floor estimate of a code, a level or a lattice, over a sweep."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from ...codes import InputError
from ...support.checkpoint import Checkpoint
from ...support.errors import check_seed
from ...support.workers import job_count, run_all
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from ..scenarios.bounds import dense_error_rate, uncoded_error_rate
from ..scenarios.links import CodeLink
from ..scenarios.registry import scenario_for
from ..scenarios.scenario import CodeOrLattice
from ..simulation.error_rate import union
from .result import Floor, FloorPoint
from .rounds import Finding, Size, Targets
from .splitting import OutOfTime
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
        seconds: The most to take. It ends sooner once every interval is within about 10%.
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
    estimator = FloorEstimator(target, axis, points, level, decoder, seed)
    deadline = time.time() + (seconds or math.inf)
    store = Checkpoint(checkpoint, "floor", estimator.settings)
    for survey, saved in zip(estimator.surveys, store.load() or [], strict=False):
        survey.rounds += [[finding_from_json(each) for each in found] for found in saved]
    while estimator.rounds < (rounds or math.inf):
        started = time.time()
        if not estimator.advance(min(workers, (rounds or 10**9) - estimator.rounds), deadline):
            break
        if checkpoint:
            store.save([[[*map(finding_to_json, f)] for f in s.rounds] for s in estimator.surveys])
        if progress:
            progress(estimator.result())
        if 2 * time.time() - started > deadline or (rounds is None and estimator.is_tight):
            break
    return estimator.result()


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

    @property
    def is_tight(self) -> bool:
        return self.rounds >= _ENOUGH_ROUNDS and all(
            p.wer_low and p.wer_high and p.wer_high < _TIGHT * p.wer_low for p in self._summaries()
        )

    def advance(self, most: int, deadline: float = math.inf) -> bool:
        """Up to `most` more rounds at once, from one wave. Returns whether all were in time."""
        first = self.rounds
        indices = [i for i in range(first, first + most) if wave_start(i) == wave_start(first)]
        tasks = [([survey.task(i, deadline) for survey in self.surveys],) for i in indices]
        for found in run_all(_run_levels, tasks, most):
            if found is None:
                return False
            for survey, findings in zip(self.surveys, found, strict=True):
                survey.rounds.append(findings)
        return True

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
        start_db = max(survey.start_db for survey in self.surveys)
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
