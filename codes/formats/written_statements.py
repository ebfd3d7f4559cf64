"""The comments in which a written file states its z, and how its code is sent."""

from ..code import Code
from ..rate_matching import RateMatching, format_indices
from .text import ROWS_ARE_CHECKS


def statements(
    marker: str, z: int | None, punctured: tuple[int, ...], matching: RateMatching
) -> list[str]:
    """Comment lines that `Statements` reads back."""
    lines = [f"z = {z}"] if z else []
    lines += [f"punctured = {' '.join(map(str, punctured))}"] if punctured else []
    kinds = matching._asdict().items()
    lines += [f"{kind} bits = {format_indices(bits)}" for kind, bits in kinds if bits]
    return [f"{marker} {line}" for line in lines]


def statements_of(code: Code, marker: str, z: int | None) -> list[str]:
    """What a binary H does not show of its code."""
    lines = statements(marker, z, code.punctured, RateMatching(repeated=code.repeated))
    return lines + [f"{marker} {ROWS_ARE_CHECKS}"] * (code.m > code.n)
