"""One pass of the branch and bound, advanced in short spells on all workers."""

import time
from collections import Counter
from fractions import Fraction

import numpy as np

from ...support.arrays import Ints
from ...support.workers import run_all
from .branching import Branch, explore, whole_tree
from .partial_word import Layout

_SHORTEST_SPELL, _LONGEST_SPELL = 0.02, 1.0  # seconds: worth a hand-over, and prompt on Ctrl-C
_SPELLS_SO_FAR = 12  # a spell is this share of the time spent, which bounds what idle jobs lose


class TreeSearch:
    """Finds every set of up to `limit` bits, up to cyclic shifts. `limit` may be lowered midway."""

    def __init__(self, layout: Layout, limit: int, jobs: int) -> None:
        self.limit = limit
        self.pending: list[Branch] = whole_tree(layout)
        self.nodes = 0
        self.tally: Counter[tuple[int, int]] = Counter()  # by weight and by bits in the root block
        self._layout, self._jobs = layout, jobs
        self._started = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def advance(self, most_seconds: float = _LONGEST_SPELL) -> Ints:
        """Search for a while. Returns the sets found, a set a row, root first, padded with -1."""
        # Spells grow with the search: short ones end promptly, long ones waste less on hand-overs.
        spell = min(
            max(self.seconds / _SPELLS_SO_FAR, _SHORTEST_SPELL), _LONGEST_SPELL, most_seconds
        )
        jobs = min(self._jobs if self.nodes else 1, len(self.pending))
        self.pending.sort(key=lambda branch: len(branch.ones))  # so that each job gets big ones
        tasks = [(self._layout, self.pending[job::jobs], self.limit, spell) for job in range(jobs)]
        harvests = run_all(explore, tasks, jobs)
        self.pending = [branch for harvest in harvests for branch in harvest.pending]
        self.nodes += sum(harvest.nodes for harvest in harvests)
        words = np.concatenate([harvest.words for harvest in harvests])
        blocks = words // self._layout.z
        weights, in_root = (words >= 0).sum(axis=1), (blocks == blocks[:, :1]).sum(axis=1)
        self.tally.update(zip(weights.tolist(), in_root.tolist(), strict=True))
        return words

    def counts(self) -> dict[int, int]:
        """The number of sets of each weight, once the search is done.

        An orbit is found once for each of its sets that holds the root block's first bit. That is
        r / z of them if a set has r bits in the block, for short orbits too.
        """
        totals: dict[int, Fraction] = {}
        for (weight, in_root), found in sorted(self.tally.items()):
            if weight <= self.limit:
                totals[weight] = totals.get(weight, 0) + Fraction(found * self._layout.z, in_root)
        return {weight: int(total) for weight, total in totals.items()}
