"""One pass of the branch and bound, advanced in short steps on all workers."""

from collections import Counter
from fractions import Fraction
from functools import partial

import numpy as np

from ...support.arrays import Ints
from ...support.stopwatch import timed
from ...support.workers import run_all
from .branching import Branch, explore, join_words, whole_tree
from .partial_word import Layout

# A step is long enough to be worth handing to the workers, and short enough for a prompt Ctrl-C.
_SHORTEST_STEP_SECONDS, _LONGEST_STEP_SECONDS = 0.02, 1.0
_STEP_SHARE = 1 / 12  # A step takes this share of the time so far, which bounds an idle job's loss.


class TreeSearch:
    """Finds every set of weight up to `limit`, up to cyclic shifts. `limit` may be lowered midway.

    `tally` counts the sets found by their weight, and by their bits in the root's block column.
    """

    def __init__(self, layout: Layout, limit: int, jobs: int) -> None:
        self.limit = limit
        self.pending: list[Branch] = whole_tree(layout)
        self.nodes, self.seconds = 0, 0.0
        self.tally: Counter[tuple[int, int]] = Counter()
        self._layout, self._jobs = layout, jobs

    def advance(self, most_seconds: float = _LONGEST_STEP_SECONDS) -> Ints:
        """Search for a while, and return a row for each set found: root first, padded with -1."""
        step = max(self.seconds * _STEP_SHARE, _SHORTEST_STEP_SECONDS)
        step = min(step, _LONGEST_STEP_SECONDS, most_seconds)
        jobs = min(self._jobs if self.nodes else 1, len(self.pending))
        # Shallow branches are the big ones, and dealing them out in turn gives each job its share.
        self.pending.sort(key=lambda branch: len(branch.ones))
        tasks = [(self._layout, self.pending[job::jobs], self.limit, step) for job in range(jobs)]
        results, seconds = timed(partial(run_all, explore, tasks, jobs))
        self.pending = [branch for result in results for branch in result.pending]
        self.nodes += sum(result.nodes for result in results)
        self.seconds += seconds
        words = join_words([result.words for result in results])
        blocks = words // self._layout.z
        in_root = (blocks == blocks[:, :1]).sum(axis=1)
        self.tally.update(zip(self.weights_of(words).tolist(), in_root.tolist(), strict=True))
        return words

    def weights_of(self, words: Ints) -> Ints:
        """The weight of each row that `advance` returned."""
        return np.asarray(self._layout.weights[words].sum(axis=1, where=words >= 0))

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
