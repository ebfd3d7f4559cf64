"""The rounds of one code or level, and what they say together.

Rounds come in waves that double. A round knows the sets of the waves before its own, so its result
depends on the seed and its number alone.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import Any

from ...codes.code import Code
from ...support.time_limit import check_time
from ..distance.light_words import lightest_so_far
from ..graph.orbits import Bitset, first_of_orbit
from .pushes import Target, symmetry_order
from .rounds import (
    Finding,
    Knowledge,
    Size,
    Targets,
    examined_frames,
    first_stage,
    merge_targets,
    run_round,
    scout,
)
from .sets import MOST_BITS
from .splitting import LinkAt, expected_frames, starting_db
from .suspects import suspects

_MOST_TARGETS, _MOST_SUSPECTS = 500, 150  # each failure is weighed against every shift of each
_WORD_IMPULSES = 48
# Of the harm seen, these much are given to a light word and to all suspects, seen to fail or not.
_WORD_SHARE, _SUSPECT_SHARE = 0.02, 0.3


def wave_start(index: int) -> int:
    """The first round of the wave that has round `index`: 0, 0, 2, 2, 4, 4, 4, 4, 8, ..."""
    return 0 if index < 2 else 1 << (index.bit_length() - 1)


class Survey:
    """`inherited` are sets to push towards from the first round on."""

    def __init__(
        self,
        link_at: LinkAt,
        points: Sequence[float],
        size: Size,
        seed: Sequence[int],
        inherited: Targets | None = None,
    ) -> None:
        self.first_link = link_at(points[0])
        self.code, self.rounds = self.first_link.code, list[list[Finding]]()
        self.start_db = math.nan
        self._link_at, self._points, self._size, self._seed = link_at, points, size, seed
        self._inherited = inherited or {}

    def prepare(self) -> None:
        """Find `start_db`, which is NaN until then, and the sets that the first round knows."""
        if math.isnan(self.start_db):
            self.start_db = starting_db(
                lambda db: first_stage(self._link_at(db)), self._points[0], self._seed[0]
            )
            self._known([])

    def expected_frames(self) -> float:
        """About how many frames one round decodes."""
        size, span_db = self._size, self._points[-1] - self.start_db
        descent = expected_frames(self.first_link.n, size.chains, size.samples, span_db)
        return descent + len(self._points) * examined_frames(size)

    @cached_property
    def _words(self) -> list[Bitset]:
        return _light_words(self.code)

    @cached_property
    def _suspects(self) -> Targets:
        link = first_stage(self._link_at(self._points[-1]))
        return worst_targets([suspects(link, self._seed[0])], _MOST_SUSPECTS)

    def task(self, index: int) -> partial[list[Finding]]:
        """Round `index`, once those of the earlier waves are in."""
        self.prepare()
        earlier = self.rounds[: wave_start(index)]
        known = [self._known([each[at] for each in earlier]) for at in range(len(self._points))]
        settings = self._size, [*self._seed, index]
        return partial(run_round, self._link_at, self.start_db, self._points, known, *settings)

    def scout(self, turn: int) -> list[float]:
        """Lower estimates at the points, by the known sets. The rounds get those that it meets."""
        targets, seed = self._known([]).targets, [*self._seed, turn, 1]  # no round has this seed
        found = [scout(self._link_at(db), targets, self._size.pushed, seed) for db in self._points]
        self._inherited = worst_targets([self._inherited, found[-1].targets])
        return [each.rate for each in found]

    def _known(self, findings: Sequence[Finding]) -> Knowledge:
        check_time()
        seen = worst_targets([self._inherited, *(each.targets for each in findings)])
        harm = _total(seen) or 1.0
        scale = _SUSPECT_SHARE * harm / (_total(self._suspects) or 1.0)
        suspected = {
            bits: each._replace(harm=each.harm * scale) for bits, each in self._suspects.items()
        }
        words = dict.fromkeys(self._words, Target(_WORD_SHARE * harm, 1.0))
        targets = worst_targets([seen, suspected, words], None)
        return Knowledge(mean(each.first_stage_rate for each in findings), targets)


def worst_targets(many: Iterable[Targets], most: int | None = _MOST_TARGETS) -> Targets:
    merged = merge_targets(each for targets in many for each in targets.items())
    worst_first = sorted((bits for bits in merged if bits), key=lambda bits: -merged[bits].harm)
    return {bits: merged[bits] for bits in worst_first[:most]}


def _total(targets: Targets) -> float:
    return sum(target.harm for target in targets.values())


def mean(values: Iterable[float]) -> float:
    """0 of no values."""
    listed = list(values)
    return math.fsum(listed) / max(len(listed), 1)


def finding_to_json(finding: Finding) -> Mapping[str, Any]:
    return finding._asdict() | {
        "targets": [*finding.targets.items()],
        "harms": [*finding.harms.items()],
    }


def finding_from_json(saved: Mapping[str, Any]) -> Finding:
    targets = {tuple(bits): Target(*target) for bits, target in saved["targets"]}
    harms = {tuple(bits): harm for bits, harm in saved["harms"]}
    return Finding(**{**saved, "targets": targets, "harms": harms})


def _light_words(code: Code) -> list[Bitset]:
    lightest: Bitset = ()
    for lightest in islice(lightest_so_far(code, 0), _WORD_IMPULSES):  # noqa: B007
        check_time()
    is_small = 0 < len(lightest) <= MOST_BITS
    return [first_of_orbit(lightest, symmetry_order(code))] if is_small else []
