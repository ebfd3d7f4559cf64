"""The error for a user's mistake, and the checks that many callers share."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, get_args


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


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**63:
        raise InputError(f"a seed must be between 0 and 2^63 - 1, not {seed}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: those that it begins, its nearest, or all."""
    choices = list(known)
    begun = [
        f"'{choice}'" for choice in choices if word and choice.lower().startswith(word.lower())
    ]
    if len(begun) > 1:
        return f"did you mean {', '.join(begun[:-1])} or {begun[-1]}?"
    if close := get_close_matches(word, choices, n=1):
        return f"did you mean '{close[0]}'?"
    return f"choose from {', '.join(choices)}"
