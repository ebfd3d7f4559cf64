"""The sizes that a file states beside its matrix, and the values that agree with a matrix."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from ..base_matrix import BaseMatrix
from .account import Lines

Kind = Literal["n", "k", "m", "rows", "columns", "ones"]

_COUNT = "(?:n|num|(?:number)?of)?"
_OF_THE_TABLE = "(?:n|num|(?:number)?of|base|block|blk|h)?"
_NAMES: dict[Kind, str] = {
    "n": rf"(?:ldpc|code)?n(?:ldpc)?|(?:code|codeword|block)len(?:gth)?|{_COUNT}(?:bits|variables)",
    "k": r"(?:ldpc|code)?k(?:ldpc)?|kb|(?:info|information|message)(?:bits|len|length)|dimension",
    "m": "m|nc",  # Authors use these two for either side of H.
    "rows": rf"{_OF_THE_TABLE}rows|mb|mc|{_COUNT}checks",
    "columns": rf"{_OF_THE_TABLE}col(?:umn)?s|nb",
    "ones": rf"nnz|numnz|{_COUNT}(?:ones|edges)",
}
_LONGEST_NAME = 30
_LONGEST_RANKED = 20_000  # Above this n, finding the rank could take longer than all the reading.


class Size(NamedTuple):
    """A size as the file states it.

    It `is_binding` if it can only be about the chosen table. One that several tables share, or
    that stands in a comment of a format with a header of its own, gives a note if it disagrees.
    """

    kind: Kind
    value: int
    wording: str
    lines: Lines | None = None
    is_binding: bool = True

    def __str__(self) -> str:
        return f"{self.lines or 'the file'} states {self.wording}"


@lru_cache(maxsize=2**10)
def kind_of(name: str) -> Kind | None:
    """Which size a key or constant of this name is, as "n" for `CODE_LENGTH`."""
    bare = re.sub("[ _-]", "", name[:_LONGEST_NAME].lower())
    return next((kind for kind, names in _NAMES.items() if re.fullmatch(names, bare)), None)


def not_binding(sizes: tuple[Size, ...]) -> tuple[Size, ...]:
    return tuple(size._replace(is_binding=False) for size in sizes)


def stated(sizes: tuple[Size, ...], *kinds: Kind) -> Size | None:
    """The first size of one of these kinds."""
    return next((size for size in sizes if size.kind in kinds), None)


def agrees(size: Size, base: BaseMatrix, z: int, written: tuple[int, int] | None) -> bool:
    """Whether the size is true of H, of its blocks of size `z`, or of the table as `written`."""
    m, n = (side * base.z for side in base.shape)
    ones = len(base.edges) * base.z
    sent = n - len(base.punctured) * base.z
    unsent = len(base.rate_matching.punctured) + len(base.rate_matching.shortened)
    lengths = {n, sent, sent - unsent + len(base.rate_matching.repeated)}
    in_bits = {
        "n": lengths,
        "k": {n - m, n - m - len(base.rate_matching.shortened)},
        "m": {m, n},
        "rows": {m},
        "columns": {n},
        "ones": {ones},
    }[size.kind]
    if size.value in in_bits or size.value * z in in_bits:
        return True
    height, width = written or (0, 0)
    if size.kind in ("rows", "columns"):
        return size.value == (height if size.kind == "rows" else width)
    if size.kind == "k":
        # Gallager's k is the weight of a row, and redundant checks raise the dimension.
        may_be_rank = n - m < size.value < n
        return size.value * m == ones or (
            may_be_rank and (n > _LONGEST_RANKED or size.value == base.code.k)
        )
    # Papers also use a bare n or m for the circulant size, or for a side of the table.
    return size.kind != "ones" and size.value in (z, height, width)
