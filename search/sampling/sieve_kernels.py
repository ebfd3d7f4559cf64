"""Which columns can join a full shift table without closing a cycle below its girth.

A table is given by its columns, a row each. What decides is where short paths lead: bit s of
`reach[t, i, j]` is set if check 0 of row i reaches check s of row j through at most t bits. Each
such set holds two periods of z, so that a rotation of it is a plain shift.
"""

import numpy as np
from numpy.typing import NDArray

from ...support.arrays import Ints, u64
from ...support.kernel import inline, kernel
from .symmetry import Orbits

Words = NDArray[np.uint64]


def empty_reach(rows: int, z: int, girth: int) -> Words:
    """The kernels' working space. A new column adds one bit to the paths that it holds."""
    reach = np.zeros((girth // 2 - 1, rows, rows, 2 * (z // 64) + 3), dtype=np.uint64)
    reach[0, range(rows), range(rows), 0] = 1
    reach[0, range(rows), range(rows), z // 64] |= u64(1 << z % 64)
    return reach


@kernel
def rate_children(
    columns: Ints, orbits: Orbits, tried: Ints, candidates: Ints, wanted: int, z: int, reach: Words
) -> Ints:
    """A row for each orbit: its number, the table's new size or 0, and the candidates left."""
    rated = np.zeros((len(tried), 3), dtype=np.int64)
    table = np.zeros((wanted, columns.shape[1]), dtype=np.int64)
    kept = np.empty(len(candidates), dtype=np.int64)
    for column in range(len(columns)):
        _copy(columns[column], table[column])
    for child, orbit in enumerate(tried):
        members = orbits.columns[orbit, : orbits.sizes[orbit]]
        size = _add_orbit(table, len(columns), members, z, reach)
        rated[child, 0], rated[child, 1] = orbit, size
        if 0 < size < wanted:
            rated[child, 2] = sieve(table[:size], orbits, candidates, z, reach, kept)
    return rated


@kernel
def sieve(columns: Ints, orbits: Orbits, candidates: Ints, z: int, reach: Words, kept: Ints) -> int:
    """Put the candidates that fit into `kept`, and count them.

    Only an orbit's first column is tested, since by symmetry each of the others then fits too.
    """
    _fill_reach(columns, z, reach)
    count = 0
    for orbit in candidates:
        kept[count] = orbit
        count += _fits(orbits.columns[orbit, 0], columns, z, reach)
    return count


@inline
def _add_orbit(table: Ints, size: int, members: Ints, z: int, reach: Words) -> int:
    """Return the new size, or 0 if the orbit's columns close a short cycle with one another."""
    for member in range(min(len(members), len(table) - size)):
        if member:
            _fill_reach(table[:size], z, reach)
            if not _fits(members[member], table[:size], z, reach):
                return 0
        _copy(members[member], table[size])
        size += 1
    return size


@inline
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def _step(column: Ints, first: int, second: int, z: int) -> int:
    """How far a path moves round the circulants if it changes rows through this column."""
    difference = column[u64(second)] - column[u64(first)]
    return int(difference + z * (difference < 0))


@inline
def _has(checks: Words, check: int) -> bool:
    return bool(checks[u64(check >> 6)] >> u64(check & 63) & u64(1))


@inline
def _word_from(checks: Words, first: int) -> int:
    """The 64 bits from `first` on. The shift is in two parts, because one of 64 is undefined."""
    word, bit = u64(first >> 6), u64(first & 63)
    return u64(checks[word] >> bit | checks[word + u64(1)] << u64(1) << u64(63) - bit)


@inline
def _fill_reach(columns: Ints, z: int, reach: Words) -> None:
    rows = reach.shape[1]
    for bits in range(1, len(reach)):
        for start in range(rows):
            # Only paths to later rows are looked up at the greatest length.
            for end in range(start + 1 if bits == len(reach) - 1 else 0, rows):
                _extend(columns, z, reach[bits - 1, start], end, reach[bits, start, end])


@inline
def _extend(columns: Ints, z: int, shorter: Words, end: int, reached: Words) -> None:
    """The checks of row `end` that are one more bit away from the `shorter` paths, or on them."""
    last, spare = z >> 6, u64(z & 63)
    for word in range(last + 1, len(reached)):
        reached[word] = 0
    for word in range(last, -1, -1):
        checks = shorter[end, word]
        for row in range(len(shorter)):
            for column in range(len(columns) * (row != end)):
                first = 64 * word + z - _step(columns[column], row, end, z)
                checks |= _word_from(shorter[row], first)
        checks &= (u64(1) << spare) - u64(1) if word == last else ~u64(0)
        # The last word is written first, so nothing overwrites the second period that begins in it.
        reached[word] = checks
        reached[last + word] |= checks << spare
        reached[last + word + 1] |= checks >> u64(1) >> u64(63) - spare


@inline
def _fits(new: Ints, columns: Ints, z: int, reach: Words) -> bool:
    """Whether no short cycle passes through the `new` column once, or from girth 10 on twice."""
    for first in range(len(new)):
        for second in range(first + 1, len(new)):
            if _has(reach[len(reach) - 1, first, second], _step(new, first, second, z)):
                return False
    return len(reach) < 4 or not _closes_twice(new, columns, z, reach[len(reach) - 3])


@inline
def _closes_twice(new: Ints, columns: Ints, z: int, short_reach: Words) -> bool:
    """Whether a path from row a to b through `new`, to c through an old column, and to d through
    `new` again ends where a short path from a to d does."""
    rows = len(new)
    for b in range(rows):
        for c in range(b + 1, rows):
            for a in range(rows):
                for d in range(rows):
                    if a == b or d == c:
                        continue
                    through_new = _step(new, a, b, z) + _step(new, c, d, z)
                    through_new -= z * (through_new >= z)
                    for column in range(len(columns)):
                        if _has(short_reach[a, d], through_new + _step(columns[column], b, c, z)):
                            return True
    return False
