"""The sizes past which a design is refused."""

from collections.abc import Iterable

from ..support.errors import InputError

MAX_LENGTH = 200_000
MAX_Z = 20_000
MAX_ONES = 2_000_000
# They fit two machine words. With more, ordered statistics would miss too many errors.
MAX_DENSE_CHECKS = 128
MAX_LEVELS = 6


def check_size(rows: int, columns: int, z: int, circulants: int = 0) -> None:
    """Refuse a base matrix whose expansion is past the limits, before anything is allocated."""
    if not 1 <= z <= MAX_Z:
        raise InputError(f"z must be between 1 and the limit of {MAX_Z:,}, not {z:,}")
    if rows < 1 or columns < 1:
        raise InputError(f"a matrix needs at least one row and one column, not {rows} x {columns}")
    for what, size, limit in (
        ("columns (n)", columns * z, MAX_LENGTH),
        ("rows", rows * z, MAX_LENGTH),
        ("ones", circulants * z, MAX_ONES),
    ):
        if size > limit:
            raise InputError(f"H would have {size:,} {what}; the limit is {limit:,}")


def check_punctured(columns: Iterable[int], width: int) -> tuple[int, ...]:
    """The punctured block columns of a matrix, in order."""
    punctured = tuple(sorted({int(column) for column in columns}))
    if any(column not in range(width) for column in punctured):
        raise InputError(f"punctured block columns must be between 0 and {width - 1}")
    if len(punctured) == width:
        raise InputError("every block column is punctured")
    return punctured
