"""Symmetries of a full shift table, which reach a girth at sizes where free tables are too rare.

A symmetry permutes the rows and multiplies every shift by a unit. If it maps each column to itself,
the table has a vertical symmetry (Zhang, Sun, Liu and Fang, 2024), or is an integer-ring sieve
matrix (Tasdighi and Boutillon, 2022). If it permutes the columns, the symmetry is horizontal
(Tasdighi, Banihashemi and Sadeghi, 2017). Either way, whole orbits of cycles are avoided at once.

Adding a constant to a column changes no cycle, so every column here has the shift 0 in row 0.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...support.arrays import Ints

_DRAWS = 2000  # So many groups are drawn, of which most repeat an earlier one or are too large.
# These shares of them have a second generator, and of their generators have offsets.
_TWO_GENERATORS, _WITH_OFFSETS = 0.5, 0.25
# A group may have this many elements for each column. A larger one has hardly a short enough orbit.
_ELEMENTS_PER_COLUMN = 2
_MOST_LISTED = 1_000_000  # No longer list of columns is made, whether of images or of candidates.
_MOST_COLUMNS = 120_000  # A search among more would get nowhere.


class Move(NamedTuple):
    """Takes row i of a column from its row `rows[i]`, times `unit`, plus `offsets[i]`."""

    rows: tuple[int, ...]
    unit: int
    offsets: tuple[int, ...]

    @classmethod
    def identity(cls, rows: int) -> "Move":
        return cls(tuple(range(rows)), 1, (0,) * rows)

    def apply(self, columns: Ints, z: int) -> Ints:
        moved = columns[:, list(self.rows)] * self.unit + self.offsets
        return np.asarray((moved - moved[:, :1]) % z)

    def after(self, first: "Move", z: int) -> "Move":
        pairs = zip(self.rows, self.offsets, strict=True)
        offsets = [first.offsets[row] * self.unit + own for row, own in pairs]
        rows = tuple(first.rows[row] for row in self.rows)
        return Move(rows, self.unit * first.unit % z, tuple((o - offsets[0]) % z for o in offsets))


class Orbits(NamedTuple):
    """What a symmetric table is built from: orbit i is `columns[i, : sizes[i]]`."""

    columns: Ints
    sizes: Ints


def symmetries(rows: int, columns: int, z: int, rng: Generator) -> Iterator[Orbits]:
    """Yield the orbits of each vertical symmetry alone, and then with random horizontal groups."""
    verticals = [_columns_fixed_by(move, z) for move in _vertical_moves(rows, z)]
    usable = [each for each in verticals if columns <= len(each) <= _MOST_COLUMNS]
    for each in usable:
        yield Orbits(each[:, None], np.ones(len(each), dtype=np.int64))
    if not usable:
        return
    roots = [_roots_of_one(order, z) for order in range(2, columns + 1)]
    units, seen = sorted({unit for each in roots for unit in each}), set[object]()
    # A vertical symmetry that leaves few columns has little room for a further one.
    odds = np.sqrt([len(each) for each in usable])
    for _ in range(_DRAWS):
        vertical = rng.choice(len(usable), p=odds / odds.sum())
        count = 1 + (rng.random() < _TWO_GENERATORS)
        generators = [_random_move(rows, z, units, rng) for _ in range(count)]
        most = min(_ELEMENTS_PER_COLUMN * columns, _MOST_LISTED // len(usable[vertical]))
        group = _group(generators, z, most)
        if len(group) > 1 and (kind := (vertical, _kind_of(group))) not in seen:
            seen.add(kind)
            orbits = _orbits(usable[vertical], group, z, columns)
            if (orbits.sizes > 1).any():
                yield orbits


def _vertical_moves(rows: int, z: int) -> Iterator[Move]:
    """The identity, and for each length of cycles in the rows, the units of that order."""
    yield Move.identity(rows)
    for length in range(2, rows + 1):
        moved = rows - rows % length
        cycles = [i - i % length + (i + 1) % length if i < moved else i for i in range(rows)]
        yield from (Move(tuple(cycles), unit, (0,) * rows) for unit in _roots_of_one(length, z))


def _random_move(rows: int, z: int, units: list[int], rng: Generator) -> Move:
    offsets = rng.integers(z, size=rows) * (rng.random() < _WITH_OFFSETS)
    order = rng.permutation(rows) if rng.integers(3) else np.arange(rows)
    return Move(tuple(order.tolist()), int(rng.choice(units)), tuple(offsets.tolist()))


def _roots_of_one(order: int, z: int) -> list[int]:
    return [unit for unit in range(1, z + 1) if pow(unit, order, z) == 1 % z]


def _group(generators: list[Move], z: int, most: int) -> list[Move]:
    """All products of the `generators`, or none if they are more than `most`."""
    elements = [Move.identity(len(generators[0].rows))]
    for element in elements:
        products = {generator.after(element, z) for generator in generators}
        elements += sorted(products.difference(elements))
        if len(elements) > most:
            return []
    return elements


def _kind_of(group: list[Move]) -> tuple[object, ...]:
    """Groups that differ only in the names of the rows have the same kind."""

    def fixed_rows(move: Move) -> int:
        return sum(row == source for row, source in enumerate(move.rows))

    return tuple(sorted((fixed_rows(move), move.unit, any(move.offsets)) for move in group))


def _columns_fixed_by(move: Move, z: int) -> Ints:
    """Those that it changes by just a constant. That and one shift of each cycle fix a column."""
    rows, cycles = len(move.rows), list[list[int]]()
    for row in range(rows):
        if not any(row in cycle for cycle in cycles):
            cycles.append([row])
            while move.rows[cycles[-1][-1]] != row:
                cycles[-1].append(move.rows[cycles[-1][-1]])
    constants = z if len(cycles) < rows else 1
    if constants * z ** (len(cycles) - 1) > _MOST_LISTED:
        return np.zeros((0, rows), dtype=np.int64)
    constant, *firsts = np.indices((constants, 1, *[z] * (len(cycles) - 1))).reshape(
        len(cycles) + 1, -1
    )
    columns = np.zeros((len(constant), rows), dtype=np.int64)
    for cycle, shifts in zip(cycles, firsts, strict=True):
        for row in [cycle[0], *reversed(cycle[1:])]:
            columns[:, row], shifts = shifts, (shifts * move.unit + constant) % z
    return np.asarray(columns[(move.apply(columns, z) == columns).all(axis=1)])


def _orbits(columns: Ints, group: list[Move], z: int, longest: int) -> Orbits:
    """Each orbit of the `columns` once, unless it is too long or has a 4-cycle."""
    images = np.stack([move.apply(columns, z) for move in group], axis=1)
    numbers = images @ z ** np.arange(columns.shape[1])
    _, firsts = np.unique(numbers.min(axis=1), return_index=True)
    images, numbers = images[firsts], numbers[firsts]
    is_repeat = np.tril(numbers[:, :, None] == numbers[:, None], -1).any(axis=2)
    members = np.take_along_axis(images, np.argsort(is_repeat, kind="stable")[..., None], axis=1)
    sizes = (~is_repeat).sum(axis=1)
    # Two columns close a 4-cycle if their difference is the same in two rows.
    differences = np.sort((images - images[:, :1]) % z, axis=2)
    has_4_cycle = (differences[..., 1:] == differences[..., :-1]).any(axis=2)
    is_sound = ~(has_4_cycle & (numbers != numbers[:, :1])).any(axis=1) & (sizes <= longest)
    return Orbits(np.ascontiguousarray(members[is_sound, :longest]), sizes[is_sound])
