"""The error for a user's mistake, and the limits past which input is refused."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, get_args

MAX_LENGTH = 200_000
MAX_Z = 20_000
MAX_ONES = 2_000_000
MAX_LEVELS = 6


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """Input that was read in its likeliest way. The message says how."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def check_choice(value: str, choices: Any) -> None:
    """Refuse a value that is not in a `Literal` type."""
    if value not in get_args(choices):
        raise InputError(f"unknown choice '{value}'; {suggestion(str(value), get_args(choices))}")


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


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: its nearest match, or else all the choices."""
    choices = list(known)
    if close := get_close_matches(word, choices, n=1):
        return f"did you mean '{close[0]}'?"
    return f"choose from {', '.join(choices)}"
