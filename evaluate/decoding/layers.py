"""The layers of a code, and the order in which a layered schedule takes them.

A layer is a block row of the base matrix. In a code without circulants, it is a single check.
"""

import operator
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...codes.code import Code
from ...support.arrays import Ints
from ...support.errors import InputError

Order = tuple[int, ...]
"""Block rows, in the order in which they are decoded."""


def layers_of(code: Code, order: Iterable[int] | None = None) -> Ints:
    """The checks of each block row of `code`, a block row a row, from the top or in `order`.

    The checks of a lattice's staircase are in no block row. They always come last.

    >>> from qclattice.codes import BaseMatrix
    >>> layers_of(BaseMatrix.from_table([[0, 1], [0, 2]], z=3).code, [1, 0]).tolist()
    [[3, 4, 5], [0, 1, 2]]
    """
    checks = code.m - (code.n // code.z if code.staircase else 0)
    layers = np.arange(checks).reshape(-1, code.layer_size or code.z)
    if order is None:
        return layers
    rows = checked_order(order)
    if len(rows) != len(layers):
        raise InputError(
            f"layers must list each of the code's {len(layers)} block rows, "
            f"0 to {len(layers) - 1}, but lists {len(rows)}"
        )
    return layers[list(rows)]


def check_order(code: Code, order: Order | None) -> Ints:
    """All the checks of `code`, in the order in which a layered schedule takes them."""
    if order is None:
        return np.arange(code.m)
    layered = layers_of(code, order).ravel()
    return np.concatenate([layered, np.arange(len(layered), code.m)])


def checked_order(order: Iterable[int]) -> Order:
    """`order` as a tuple, if it is a permutation of 0, 1, 2 and so on."""
    try:
        rows = tuple(map(operator.index, order))
    except TypeError:
        raise InputError(f"layers must be a list of block rows, not {order!r:.40}") from None
    if not rows:
        raise InputError("layers must list each block row once, but is empty")
    [(commonest, count)] = Counter(rows).most_common(1)
    if count > 1:
        raise InputError(f"layers must list each block row once, but repeats {commonest}")
    if missing := set(range(len(rows))).difference(rows):
        raise InputError(f"layers must list each block row once, from 0, but lacks {min(missing)}")
    return rows
