"""Rate-compatible families: one raptor-like base matrix, whose top left corners are its members.

The matrix has a core, and then extension rows that each add one parity column of weight 1.
"""

import numpy as np

from ..support.arrays import Ints
from ..support.errors import InputError
from .base_matrix import BaseMatrix
from .rate_matching import RateMatching


def core_rows(counts: Ints) -> int:
    """How many block rows of a protograph come before its extension rows."""
    rows, columns = counts.shape
    while min(rows, columns) > 1 and counts[rows - 1, columns - 1] == 1:
        if counts[: rows - 1, columns - 1].any():
            break
        rows, columns = rows - 1, columns - 1
    return int(rows)


def sendable_bits(base: BaseMatrix) -> Ints:
    """The columns of H in the order in which a member takes them."""
    bits, (shortened, punctured, _) = np.arange(base.shape[1] * base.z), base.rate_matching
    return bits[~np.isin(bits // base.z, base.punctured) & ~np.isin(bits, shortened + punctured)]


def member_of(family: BaseMatrix, sent: int) -> BaseMatrix:
    """The member that sends the first `sent` bits, with the same z and the same message.

    It has the block rows up to that of its last parity bit, and the whole core. Any bits of those
    that are left over are punctured.
    """
    (all_rows, all_columns), z, bits = family.shape, family.z, sendable_bits(family)
    core, message_columns = core_rows(family.protograph), all_columns - all_rows
    shortened, punctured, repeated = family.rate_matching
    if sent == len(bits) + len(repeated):
        return family
    if core == all_rows:
        raise InputError(
            "--sent needs a family, whose last block rows each add a parity column of weight 1"
        )
    k = max(message_columns * z - len(shortened), 1)
    if not k <= sent <= len(bits):
        raise InputError(f"this family sends {k} to {len(bits)} bits, not {sent}")
    rows = max(core, int(bits[sent - 1]) // z + 1 - message_columns)
    columns = message_columns + rows

    def within(indices: tuple[int, ...], size: int) -> list[int]:
        return [index for index in indices if index < size]

    unsent = within((*punctured, *bits[sent:].tolist()), columns * z)
    return BaseMatrix(
        (rows, columns),
        z,
        family.edges[family.edges[:, 0] < rows],
        within(family.punctured, columns),
        RateMatching.of(within(shortened, columns * z), unsent),
        within(family.mapping, columns),
    )


def has_orthogonal_extension(base: BaseMatrix) -> bool:
    """Whether no two neighbouring extension rows share a block column."""
    extension = base.protograph[core_rows(base.protograph) :]
    return not (extension[1:] * extension[:-1]).any()
