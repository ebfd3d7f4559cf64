"""The floor estimate of a whole design, which joins those of its coded levels."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from ...support.errors import InputError, check_seed
from ...support.time_limit import OutOfTime
from ...support.workers import run_all
from ..decoding.decoder import Decoder
from ..scenarios.bounds import dense_error_rate, uncoded_error_rate
from ..scenarios.links import CodeLink, TieProneLink
from ..scenarios.scenario import CodeOrLattice, Level, Scenario
from ..simulation.error_rate import union
from .geometry import check_link
from .known_sets import KnownSets
from .level_estimator import LevelEstimator, generation_start
from .result import Floor, FloorPoint
from .rounds import RoundResult, RoundSize
from .saved_rounds import result_from_json, result_to_json
from .summary import ResultsByLevel, floor_point, harmful_sets, round_rates

MAX_FLOOR_POINTS = 50
# After so many rounds, an interval whose ends have this ratio is not worth narrowing.
_ENOUGH_ROUNDS, _TIGHT_RATIO = 16, 1.2
# The chains of a round have about so many edges together, so that a long code has fewer chains.
_EDGES_OF_ALL_CHAINS = 300_000
_FEWEST_CHAINS, _MOST_CHAINS = 32, 128
# A chain gives fewer samples at an upper level of a lattice, because it mixes sooner there.
_SAMPLES, _UPPER_LEVEL_SAMPLES = 4, 2
# With so many frames for each chain, importance sampling costs about one step of splitting.
_BIASED_FRAMES_A_CHAIN = 32


class FloorEstimator:
    """An estimate in progress, to which `advance` adds rounds.

    Args:
        initial_sets: For each coded level, sets to sample from the first round on.
        is_quick: Do about a third of the work in a round, and take the rate of a dense level from
            theory, as suits a search.

    The other arguments are those of `estimate_floor`.
    """

    def __init__(
        self,
        target: CodeOrLattice,
        scenario: Scenario,
        points: Iterable[float],
        level: Level,
        decoder: Decoder,
        seed: int,
        initial_sets: Sequence[KnownSets] = (),
        is_quick: bool = False,
    ) -> None:
        check_seed(seed)
        self._scenario, self._decoder, self._seed = scenario, decoder, seed
        self._points = checked_points(scenario, points)
        self._links = [scenario.link(target, db, decoder, level) for db in self._points]
        link = self._links[0]
        check_link(link)
        self._levels = [level] if isinstance(link, CodeLink) else [*range(link.lattice.levels)]
        self._has_dense_by_theory = (
            is_quick and not isinstance(link, CodeLink) and link.lattice.codes[-1].is_dense
        )
        if self._has_dense_by_theory:
            self._levels.pop()
        self.level_estimators = []
        for index, own_level in enumerate(self._levels):
            link_at = partial(code_link, target, scenario, own_level, decoder)
            size = _round_size(link_at(self._points[0]), index > 0, is_quick)
            sets = initial_sets[index] if index < len(initial_sets) else {}
            estimator = LevelEstimator(link_at, self._points, size, [seed, index], sets)
            self.level_estimators.append(estimator)

    @property
    def rounds(self) -> int:
        return len(self.level_estimators[0].rounds)

    @property
    def has_ties(self) -> bool:
        """Whether the decoder leaves punctured bits unknown, so that the all-zero word misleads."""
        return isinstance(self._links[0], TieProneLink)

    @property
    def settings(self) -> dict[str, object]:
        """What tells a checkpoint of this estimate from that of another."""
        return {
            "code": [each.code.fingerprint for each in self.level_estimators],
            "axis": self._scenario.axis.name,
            "set of points": [link.sigma for link in self._links],
            "decoder": str(self._decoder),
            "seed": self._seed,
            **asdict(self._scenario),
        }

    def state(self) -> Any:
        """The rounds of each level, as a checkpoint stores them."""
        return [
            [[*map(result_to_json, results)] for results in each.rounds]
            for each in self.level_estimators
        ]

    def restore(self, state: Any) -> None:
        for estimator, rounds in zip(self.level_estimators, state, strict=False):
            estimator.rounds += [[*map(result_from_json, results)] for results in rounds]

    def prepare(self) -> None:
        """Do the set-up now, which is otherwise left to the first round."""
        for estimator in self.level_estimators:
            estimator.prepare()

    def has_enough(self, rounds: int | None) -> bool:
        """Whether it has so many `rounds`, or without a number, whether its intervals are tight."""
        if rounds is not None:
            return self.rounds >= rounds
        return self.rounds >= _ENOUGH_ROUNDS and all(
            point.wer_low and point.wer_high and point.wer_high < _TIGHT_RATIO * point.wer_low
            for point in self._floor_points()
        )

    def advance(self, most: int) -> None:
        """Run up to `most` more rounds at once, all of one generation.

        At a time limit it keeps the rounds before the first unfinished one, and raises OutOfTime.
        """
        first = self.rounds
        tasks = [
            ([each.round_task(index) for each in self.level_estimators],)
            for index in range(first, first + most)
            if generation_start(index) == generation_start(first)
        ]
        for by_level in run_all(_run_levels, tasks, most):
            if by_level is None:
                raise OutOfTime
            for estimator, results in zip(self.level_estimators, by_level, strict=True):
                estimator.rounds.append(results)

    def rates_of_known_sets(self, attempt: int) -> list[float]:
        """A quick estimate at each point by importance sampling alone, which tends to be too low.

        Each `attempt` has its own noise, and also samples the sets that earlier ones met.
        """
        by_level = [each.rates_of_known_sets(attempt) for each in self.level_estimators]
        return [sum(rates) for rates in zip(*by_level, strict=True)]

    def rates(self, at: int) -> list[float]:
        """The error rate by each round, at the point with index `at`."""
        return round_rates(self._results(at), self._theory_rate(at))

    def result(self, sets: int = 100) -> Floor:
        """The estimate so far, with at most so many `sets`."""
        points, estimators = self._floor_points(), self.level_estimators
        worst = harmful_sets(estimators, self._levels, sum(points[-1].level_wers), sets)
        start_db = float(np.max([each.start_db for each in estimators]))
        return Floor(
            self._scenario.axis.name,
            self._decoder,
            self._seed,
            self.rounds,
            points,
            worst,
            start_db,
            count=self._scenario.count,
        )

    def _floor_points(self) -> list[FloorPoint]:
        return [
            floor_point(db, self._links[at].sigma, self._results(at), self._theory_rate(at))
            for at, db in enumerate(self._points)
        ]

    def _results(self, at: int) -> ResultsByLevel:
        return [[results[at] for results in each.rounds] for each in self.level_estimators]

    def _theory_rate(self, at: int) -> float | None:
        """The error rate of a lattice's levels that are not sampled. A code has none."""
        link = self._links[at]
        if isinstance(link, CodeLink):
            return None
        rates = [uncoded_error_rate(link.lattice, link.lattice_sigma)]
        if self._has_dense_by_theory:
            top = link.coded_links[-1]
            rates.append(dense_error_rate(top.n, top.n - top.code.k, top.sigma))
        return union(rates)


def checked_points(scenario: Scenario, points: Iterable[float]) -> list[float]:
    """The distinct `points` in rising order, if a floor can be estimated at them."""
    rising = sorted(set(map(float, points)))
    if not scenario.axis.is_in_db:
        raise InputError("a floor is estimated on Gaussian noise: use --vnr, --ebn0 or --snr")
    if not 1 <= len(rising) <= MAX_FLOOR_POINTS:
        raise InputError(f"a floor estimate takes 1 to {MAX_FLOOR_POINTS} points")
    for point in rising:
        scenario.axis.check(point)
    return rising


def code_link(
    target: CodeOrLattice, scenario: Scenario, level: Level, decoder: Decoder, db: float
) -> CodeLink:
    """The link of a code, or of one `level` of a lattice. `db` comes last, to suit `partial`."""
    link = scenario.link(target, db, decoder, level)
    assert isinstance(link, CodeLink)
    return link


def _round_size(link: CodeLink, is_upper_level: bool, is_quick: bool) -> RoundSize:
    edges = max(1, len(link.code.graph.check_bits))
    chains = _EDGES_OF_ALL_CHAINS // edges // (3 if is_quick else 1)
    chains = min(max(chains // _FEWEST_CHAINS, 1) * _FEWEST_CHAINS, _MOST_CHAINS)
    samples = _UPPER_LEVEL_SAMPLES if is_upper_level else _SAMPLES
    return RoundSize(chains, samples, _BIASED_FRAMES_A_CHAIN * chains)


def _run_levels(
    tasks: Sequence[Callable[[], list[RoundResult]]],
) -> list[list[RoundResult]] | None:
    """Run one round at each level, or return None if the time runs out."""
    try:
        return [task() for task in tasks]
    except OutOfTime:
        return None
