"""The rounds of one code, or of one level of a lattice, and the sets that they learn.

The importance sampling is adaptive. Rounds come in generations of 2, 2, 4, 8, ... rounds, and each
round samples the sets that the earlier generations met. The rounds of one generation can therefore
run at once, and a round's result depends only on the seed and its number.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, partial

from ...support.time_limit import check_time
from ..graph.orbits import Bitset
from .known_sets import KnownSets, SetEstimate, total_rate, worst_sets
from .rounds import Prior, RoundResult, RoundSize, first_stage, run_round, sample_known_sets
from .set_search import candidate_sets, light_codewords
from .splitting import LinkAt, starting_db

_MOST_CANDIDATE_SETS = 150
# The sets from the graph are sampled whether or not they were seen to fail. A light codeword, and
# all candidate sets together, are given these shares of the rate that was seen on other sets.
_CODEWORD_SHARE, _CANDIDATES_SHARE = 0.02, 0.3


def generation_start(index: int) -> int:
    """The first round of the generation that has round `index`: 0, 0, 2, 2, 4, 4, 4, 4, 8, ..."""
    return 0 if index < 2 else 1 << (index.bit_length() - 1)


class LevelEstimator:
    """Plans the rounds of one coded level at the rising `points`, and holds their results.

    `initial_sets` are sampled from the first round on, as a parent's are in a search.

    Attributes:
        first_link: The link at the first point.
        rounds: For each finished round, its result at each point.
        start_db: Where splitting starts. It is NaN until `prepare` has found it.
    """

    def __init__(
        self,
        link_at: LinkAt,
        points: Sequence[float],
        size: RoundSize,
        seed: Sequence[int],
        initial_sets: KnownSets,
    ) -> None:
        self.first_link = link_at(points[0])
        self.code, self.rounds = self.first_link.code, list[list[RoundResult]]()
        self.start_db = math.nan
        self._link_at, self._points, self._size, self._seed = link_at, points, size, seed
        self._initial_sets = initial_sets

    def prepare(self) -> None:
        """Find `start_db`, and search the graph for the sets that the first round samples."""
        if math.isnan(self.start_db):
            self.start_db = starting_db(
                lambda db: first_stage(self._link_at(db)), self._points[0], self._seed[0]
            )
            self._prior([])

    def round_task(self, index: int) -> partial[list[RoundResult]]:
        """The call that runs round `index`. All rounds of earlier generations must have ended."""
        self.prepare()
        earlier = self.rounds[: generation_start(index)]
        priors = [self._prior([each[at] for each in earlier]) for at in range(len(self._points))]
        seed = [*self._seed, index]
        return partial(
            run_round, self._link_at, self.start_db, self._points, priors, self._size, seed
        )

    def rates_of_known_sets(self, attempt: int) -> list[float]:
        """Estimate by importance sampling alone, which tends to be too low, at each point.

        Later attempts, and the rounds, also sample the sets that this one meets.
        """
        sets, frames = self._prior([]).sets, self._size.biased_frames
        seed = [*self._seed, attempt, 1]  # The last entry tells it from the seed of any round.
        results = [sample_known_sets(self._link_at(db), sets, frames, seed) for db in self._points]
        self._initial_sets = worst_sets([self._initial_sets, results[-1].first_stage_sets])
        return [result.rate for result in results]

    def expected_frames(self) -> float:
        """About how many frames one round decodes."""
        span_db = self._points[-1] - self.start_db
        return self._size.expected_frames(self.first_link.n, len(self._points), span_db)

    def _prior(self, earlier: Sequence[RoundResult]) -> Prior:
        """What the graph and the `earlier` results at one point say about that point."""
        check_time()
        seen = worst_sets([self._initial_sets, *(each.first_stage_sets for each in earlier)])
        seen_rate = total_rate(seen) or 1.0
        scale = _CANDIDATES_SHARE * seen_rate / (total_rate(self._candidates) or 1.0)
        candidates = {
            bits: each._replace(rate=each.rate * scale) for bits, each in self._candidates.items()
        }
        codewords = dict.fromkeys(self._codewords, SetEstimate(_CODEWORD_SHARE * seen_rate, 1.0))
        sets = worst_sets([seen, candidates, codewords], most=None)
        return Prior(mean(each.first_stage_rate for each in earlier), sets)

    @cached_property
    def _codewords(self) -> list[Bitset]:
        return light_codewords(self.first_link)

    @cached_property
    def _candidates(self) -> KnownSets:
        link = first_stage(self._link_at(self._points[-1]))
        return worst_sets([candidate_sets(link, self._seed[0])], _MOST_CANDIDATE_SETS)


def mean(values: Iterable[float]) -> float:
    """The mean of the `values`, or 0 if there are none."""
    listed = list(values)
    return math.fsum(listed) / max(len(listed), 1)
