"""Finding a full shift table of a given girth, at a z where few exist.

The table grows by one orbit of columns at a time. After each, a sieve drops the orbits that would
close a short cycle, and a beam search goes on with the tables that leave the most. Symmetries
differ greatly in how far they get, so they compete in rounds, with ever wider beams.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Ints
from .sieve_kernels import empty_reach, rate_children, sieve
from .symmetry import Orbits, symmetries

MOST_ROWS = 6  # With more, hardly a symmetry leaves few enough columns to list.
# In the first round each symmetry gets about so many operations, and all of them this share.
_FIRST_ALLOWANCE, _FIRST_ROUND_SHARE = 3e6, 0.3
# Each round has so many times the work, and drops the symmetries that are more columns behind.
_GROWTH, _MOST_BEHIND = 4, 1
# A table's children are sampled until they have sieved this many orbits, but at least so many are.
_SIEVED_PER_TABLE, _FEWEST_CHILDREN = 100_000, 4
# Most children of a table with fewer columns are equivalent. Those leave equally many candidates,
# so only one is kept for each such number.
_EARLY_COLUMNS = 3
# A table costs this many operations in Python.
_WORK_PER_TABLE = 50_000
# Sieving one orbit costs about so many elementary operations below girth 10, and from there on.
_WORK_PER_ORBIT = 10, 80


class _Table(NamedTuple):
    """The columns so far, a row each, and the orbits that may still join them."""

    columns: Ints
    candidates: Ints


class _Child(NamedTuple):
    """The `parent` with one more `orbit`, after which so many candidates are `left`."""

    left: int
    parent: _Table
    orbit: int


def sieved_table(
    shape: tuple[int, int], z: int, girth: int, work: float, rng: Generator
) -> Ints | None:
    """A table of shifts with this `girth`, or None if about so much `work` does not find one."""
    rows, columns = sorted(shape)
    searches: Iterable[_BeamSearch] = (
        _BeamSearch(orbits, z, girth, columns) for orbits in symmetries(rows, columns, z, rng)
    )
    allowance, limit = _FIRST_ALLOWANCE, work * _FIRST_ROUND_SHARE
    spent = 0.0
    while spent < work:
        unfinished = []
        for search in searches:
            if (found := search.run(allowance, rng)) is not None:
                return found.T if shape[0] == rows else found
            unfinished += [search] * (not search.is_complete)
            if (spent := spent + search.work) > limit:
                break
        if not unfinished:
            break
        most_columns = max(search.most_columns for search in unfinished)
        searches = [each for each in unfinished if each.most_columns >= most_columns - _MOST_BEHIND]
        allowance, limit = allowance * _GROWTH, work
    return None


class _BeamSearch:
    """Searches the tables that are made of `orbits`.

    Attributes:
        most_columns: The most that any run has reached.
        work: The elementary operations of the last run.
        is_complete: Whether its beam held every table that it met, so that no wider one helps.
    """

    def __init__(self, orbits: Orbits, z: int, girth: int, wanted: int) -> None:
        self._orbits, self._wanted, rows = orbits, wanted, orbits.columns.shape[2]
        self._z, self._girth, self._reach = z, girth, empty_reach(rows, z, girth)
        self._longest_orbit = int(orbits.sizes.max())
        self._keys = np.random.default_rng(0).integers(2**40, size=len(orbits.sizes)).tolist()
        self._empty = _Table(orbits.columns[:0, 0], np.arange(len(orbits.sizes)))
        self.most_columns, self.work, self.is_complete = 0, 0.0, False

    def run(self, allowance: float, rng: Generator) -> Ints | None:
        """The columns of a whole table, if about so much work finds one.

        Each number of columns gets the same work, so the beam widens as the candidates dwindle.
        """
        self.work, self.is_complete = 0.0, True
        # For each number of columns, this holds the children by a key that ignores their order.
        waiting = defaultdict[int, dict[int, _Child]](dict)
        for count in range(self._wanted):
            children, limit = waiting.pop(count, {}), self.work + allowance / self._wanted
            for key, table in self._most_promising(children) if count else [(0, self._empty)]:
                if self.work > limit:
                    self.is_complete = False
                    break
                for orbit, size, left in self._children(table, rng):
                    if size == self._wanted:
                        return self._joined(table, orbit)[: self._wanted]
                    self.most_columns = max(self.most_columns, size)
                    if size + left * self._longest_orbit >= self._wanted:
                        own_key = left if count < _EARLY_COLUMNS else key + self._keys[orbit]
                        waiting[size][own_key] = _Child(left, table, orbit)
        return None

    def _most_promising(self, children: dict[int, _Child]) -> Iterator[tuple[int, _Table]]:
        for key, (left, parent, orbit) in sorted(children.items(), key=lambda each: -each[1].left):
            columns = self._joined(parent, orbit)
            kept = np.empty_like(parent.candidates)
            sieve(columns, self._orbits, parent.candidates, self._z, self._reach, kept)
            yield key, _Table(columns, kept[:left].copy())

    def _children(self, table: _Table, rng: Generator) -> list[list[int]]:
        """Each orbit that can join, with the columns that it makes and the candidates it leaves."""
        candidates, count = table.candidates, len(table.columns)
        most = max(_SIEVED_PER_TABLE // max(len(candidates), 1), _FEWEST_CHILDREN)
        tried = (
            rng.choice(candidates, most, replace=False) if most < len(candidates) else candidates
        )
        rated = rate_children(
            table.columns, self._orbits, tried, candidates, self._wanted, self._z, self._reach
        )
        reach_work = self._reach.size * (count + 1) * self._longest_orbit
        sieve_work = _WORK_PER_ORBIT[self._girth >= 10] * len(candidates)
        self.work += _WORK_PER_TABLE + len(tried) * (reach_work + sieve_work)
        return list(rated[rated[:, 1] > 0].tolist())

    def _joined(self, table: _Table, orbit: int) -> Ints:
        added = self._orbits.columns[orbit, : self._orbits.sizes[orbit]]
        return np.concatenate((table.columns, added))
