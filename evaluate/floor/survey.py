"""The rounds of one code or level, and what they say together.

Rounds come in waves that double. A round knows the sets of the waves before its own, so its result
depends on the seed and its number alone.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from ...codes.code import Code
from ..distance.light_words import lightest_so_far
from ..graph.orbits import Bitset, first_of_orbit
from .pushes import Target
from .rounds import Finding, Knowledge, Size, Targets, first_stage, merge_targets, run_round, scout
from .sets import MOST_BITS
from .splitting import LinkAt, starting_db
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
        first_db = points[0]
        self.code, self.rounds = link_at(first_db).code, list[list[Finding]]()
        self.start_db = starting_db(lambda db: first_stage(link_at(db)), first_db, seed[0])
        self._link_at, self._points, self._size, self._seed = link_at, points, size, seed
        self._words, self._inherited = _light_words(self.code), inherited or {}
        self._suspects = worst_targets(
            [suspects(first_stage(link_at(points[-1])), seed[0])], _MOST_SUSPECTS
        )

    def task(self, index: int, deadline: float) -> partial[list[Finding]]:
        """Round `index`, once those of the earlier waves are in."""
        earlier = self.rounds[: wave_start(index)]
        known = [self._known([each[at] for each in earlier]) for at in range(len(self._points))]
        settings = self._size, [*self._seed, index], deadline
        return partial(run_round, self._link_at, self.start_db, self._points, known, *settings)

    def scout(self, turn: int) -> list[float]:
        """Lower estimates at the points, by the known sets. The rounds get those that it meets."""
        targets, seed = self._known([]).targets, [*self._seed, turn, 1]  # no round has this seed
        found = [scout(self._link_at(db), targets, self._size.pushed, seed) for db in self._points]
        self._inherited = worst_targets([self._inherited, found[-1].targets])
        return [each.rate for each in found]

    def _known(self, findings: Sequence[Finding]) -> Knowledge:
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
    words = [word for word, _ in zip(lightest_so_far(code, 0), range(_WORD_IMPULSES), strict=False)]
    return [first_of_orbit(word, code.z) for word in words[-1:] if len(word) <= MOST_BITS]
