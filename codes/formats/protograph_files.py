"""The protograph files of the ProtographLDPC programs."""

import numpy as np

from ...support.errors import InputError
from ..protograph import Protograph
from .cells import Row
from .headers import sizes_in, words_of
from .table import numbers_of, rectangular

_KEYS = "transmitted_bits", "dense", "sparse"
_MOST_CELLS = 4_000_000  # a sparse one is held as a table too


def is_protograph_file(rows: list[Row]) -> bool:
    return any(words_of(row)[0] in _KEYS for row in rows[1:3]) and len(sizes_in(rows[0])) == 2


def read_protograph_file(rows: list[Row]) -> Protograph:
    """Sizes, the transmitted columns from 1, and a dense table or lines of row, column, count."""
    height, width = sizes_in(rows[0])
    if height * width > _MOST_CELLS:
        raise InputError(f"a protograph is limited to {_MOST_CELLS:,} cells")
    keyed = {words_of(row)[0]: row for row in rows[1:3] if words_of(row)[0] in _KEYS}
    sent = set(range(1, width + 1))
    if listing := keyed.get("transmitted_bits"):
        listed = set(sizes_in(Row(listing.place, words_of(listing)[1:])))
        if not listed or not listed <= sent:
            raise InputError(f"{listing.place}: the transmitted bits must be 1 to {width}")
        sent = listed
    if not (body := rows[1 + len(keyed) :]):
        raise InputError("the protograph has a header but no rows")
    counts = Protograph(numbers_of(rectangular(body))).counts
    if "sparse" in keyed:
        entries, counts = counts, np.zeros((height, width), dtype=np.int64)
        if entries.shape[1] != 3 or (entries[:, :2] >= (height, width)).any():
            raise InputError("a sparse protograph has lines of row, column and count, from 0")
        counts[entries[:, 0], entries[:, 1]] = entries[:, 2]
    if counts.shape != (height, width):
        raise InputError(f"the header promises {height} x {width}, but the table is {counts.shape}")
    return Protograph(counts, [j for j in range(width) if j + 1 not in sent])
