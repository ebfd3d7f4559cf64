"""The binary parity-check files of Radford Neal's LDPC programs.

They are 32-bit integers: a magic number, the sizes, and then each row as its negated number and
its columns, all from 1. A zero ends them.
"""

import numpy as np

from ...support.errors import InputError
from ..code import Code
from ..limits import check_size
from ..tanner_graph import TannerGraph

_MAGIC = b"\x80P\x00\x00"


def is_pchk(data: bytes) -> bool:
    return data.startswith(_MAGIC)


def read_pchk(data: bytes) -> Code:
    numbers = np.frombuffer(data, dtype="<i4", count=len(data) // 4).astype(np.int64)
    if len(numbers) < 5 or numbers[-1] != 0 or numbers[3] >= 0:
        raise InputError("the pchk file is cut short, or damaged")
    (m, n), entries = numbers[1:3].tolist(), numbers[3:-1]
    is_row = entries < 0
    check_size(m, n, 1, int((~is_row).sum()))
    rows = (-entries[is_row] - 1)[np.cumsum(is_row) - 1]
    checks, bits = rows[~is_row], entries[~is_row] - 1
    if rows.max() >= m or not ((bits >= 0) & (bits < n)).all():
        raise InputError(f"the pchk file has an entry outside its {m} rows or {n} columns")
    checks, bits = np.divmod(np.unique(checks * n + bits), n)
    return Code(TannerGraph.of(checks, bits, m, n))
