"""The protograph files of the ProtographLDPC programs."""

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError
from ..protograph import Protograph
from .cells import Row, lines_of
from .contents import Facts, Found, Options, from_counts
from .headers import sizes_in, words_of
from .table import numbers_of, rectangular

_KEYS = "transmitted_bits", "dense", "sparse"
_MOST_CELLS = 4_000_000  # A sparse protograph is held as a table too.


def is_protograph_file(rows: list[Row]) -> bool:
    return any(words_of(row)[0] in _KEYS for row in rows[1:3]) and len(sizes_in(rows[0])) == 2


def read_protograph_file(rows: list[Row], options: Options) -> Found:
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
    facts = Facts(lines=lines_of(body), written=(len(counts), len(counts.T)))
    if "sparse" in keyed:
        origin = int(counts[:, :2].min() > 0)
        counts = _from_entries(counts, origin, (height, width), body)
        facts = facts._replace(role=f"lines of row, column and count, from {origin}")
    if counts.shape != (height, width):
        raise InputError(
            f"{rows[0].place}: the header promises {height} x {width}, "
            f"but the table is {counts.shape[0]} x {counts.shape[1]}"
        )
    facts = facts.with_part(rows[0].lines, f"a header: {height} rows of {width}")._replace(
        punctured=tuple(j for j in range(width) if j + 1 not in sent),
        sending_lines=listing.lines if listing else None,
    )
    return from_counts(counts, options, facts)


def _from_entries(entries: Ints, origin: int, shape: tuple[int, int], body: list[Row]) -> Ints:
    if entries.shape[1] != 3:
        raise InputError(f"{body[0].place}: a sparse protograph has a row, a column and a count")
    counts, seen = np.zeros(shape, dtype=np.int64), set()
    for (i, j, count), row in zip((entries - (origin, origin, 0)).tolist(), body, strict=True):
        if i >= shape[0] or j >= shape[1]:
            raise InputError(
                f"{row.place}: the cell is outside the header's {shape[0]} x {shape[1]}"
            )
        if (i, j) in seen:
            raise InputError(f"{row.place}: the cell is listed twice")
        counts[i, j] = count
        seen.add((i, j))
    return counts
