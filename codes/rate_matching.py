"""Sending some of a code's bits more or less than once, to fit a length and rate."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from ..support.errors import InputError
from .code import Code
from .limits import MAX_LENGTH
from .tanner_graph import TannerGraph


class RateMatching(NamedTuple):
    """Single bits, by their columns in the expanded H, that are not sent exactly once.

    Attributes:
        shortened: Known to be 0 at both ends, so they are neither message nor sent.
        punctured: Part of the word, but not sent.
        repeated: Sent once more for each time that they are listed.
    """

    shortened: tuple[int, ...] = ()
    punctured: tuple[int, ...] = ()
    repeated: tuple[int, ...] = ()

    @classmethod
    def of(
        cls,
        shortened: Iterable[int] = (),
        punctured: Iterable[int] = (),
        repeated: Iterable[int] = (),
    ) -> Self:
        """From the `shortened`, `punctured` and `repeated` bits, in any order."""
        lists = set(shortened), set(punctured), repeated
        return cls(*(tuple(sorted(map(int, bits))) for bits in lists))

    def __bool__(self) -> bool:
        return any(self)


AS_IT_IS = RateMatching()


def match_rate(code: Code, matching: RateMatching) -> Code:
    """The code without its shortened columns. Single bits break the symmetry, so its z is 1."""
    shortened, punctured, repeated = (np.array(bits, dtype=np.int64) for bits in matching)
    if any(not 0 <= bit < code.n for bits in matching for bit in bits):
        raise InputError(f"punctured and shortened bits must be between 0 and {code.n - 1}")
    is_kept, is_sent = np.ones(code.n, dtype=np.bool_), np.ones(code.n, dtype=np.bool_)
    is_kept[shortened] = is_sent[shortened] = is_sent[punctured] = False
    is_sent[code.punctured_bits] = False
    if not is_sent.any() or not is_sent[repeated].all():
        raise InputError("some bit must be sent, and a repeated bit cannot be left out")
    new_column = np.cumsum(is_kept) - 1
    checks, bits = code.ones
    stays = is_kept[bits]
    graph = TannerGraph.of(checks[stays], new_column[bits[stays]], code.m, int(is_kept.sum()))
    in_order = code.mapped_bits if code.mapping else np.zeros(0, dtype=np.int64)
    return Code(
        graph,
        punctured=tuple(new_column[is_kept & ~is_sent].tolist()),
        repeated=tuple(new_column[repeated].tolist()),
        layer_size=code.z,
        shortened=tuple(shortened.tolist()),
        mapping=tuple(new_column[in_order[is_sent[in_order]]].tolist()),
    )


def parse_indices(text: str) -> tuple[int, ...]:
    """Indices as the command line takes them; "none" is no index.

    >>> parse_indices("0,4-6")
    (0, 4, 5, 6)
    """
    indices: list[int] = []
    for item in [] if text.strip() == "none" else text.replace(",", " ").split():
        first, dash, last = item.partition("-")
        ends = first, last if dash else first
        if not all(end.isdecimal() and len(end) < 10 for end in ends) or int(first) > int(ends[1]):
            raise InputError(f"indices are written like 0,1 or 4-9, not '{text[:40]}'")
        if len(indices) + int(ends[1]) - int(first) >= MAX_LENGTH:
            raise InputError(f"a list of indices is limited to {MAX_LENGTH:,}")
        indices += range(int(first), int(ends[1]) + 1)
    return tuple(indices)


def format_indices(indices: Iterable[int]) -> str:
    """The inverse of `parse_indices`."""
    runs: list[list[int]] = []
    for index in indices:
        if runs and index == runs[-1][1] + 1:
            runs[-1][1] = index
        else:
            runs.append([index, index])
    return ",".join(f"{first}-{last}" if last > first else f"{first}" for first, last in runs)
