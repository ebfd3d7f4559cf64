"""What is known of a minimum distance."""

from dataclasses import dataclass, field
from typing import Any

from ...codes.code import Code


@dataclass(frozen=True)
class Distance:
    """Bounds on a minimum distance, in which each bit weighs as much as it is sent.

    Attributes:
        lower: It is proven that no set is lighter.
        witness: The bits of the lightest set found, if any was. Punctured bits are among them.
        multiplicity: How many sets have the least weight, if they were counted.
        witness_weight: The weight of the witness, where that is not its number of bits.
        outlook: If the time ran out, a sentence on what a longer time would give.

    >>> str(Distance(lower=3, witness=(0, 4, 7, 9)))
    '3 to 4'
    """

    lower: int
    witness: tuple[int, ...] | None = None
    multiplicity: int | None = None
    witness_weight: int | None = None
    outlook: str | None = field(default=None, compare=False, repr=False)

    @property
    def upper(self) -> int | None:
        """The weight of the witness."""
        if self.witness is None or self.witness_weight is not None:
            return self.witness_weight
        return len(self.witness)

    @property
    def is_exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    def __str__(self) -> str:
        if self.is_exact:
            return str(self.lower)
        return f"at least {self.lower}" if self.upper is None else f"{self.lower} to {self.upper}"

    def to_json(self) -> dict[str, Any]:
        """Return the bounds as `qclattice distance --json` prints it."""
        witness = None if self.witness is None else list(self.witness)
        return {
            "lower": self.lower,
            "upper": self.upper,
            "witness": witness,
            "multiplicity": self.multiplicity,
        }


def distance_of(
    code: Code, lower: int, witness: tuple[int, ...] | None, multiplicity: int | None = None
) -> Distance:
    """The bounds, with the `witness` weighed as `code` sends it."""
    if witness is None or (weight := code.sent_weight(witness)) == len(witness):
        return Distance(lower, witness, multiplicity)
    return Distance(lower, witness, multiplicity, weight)
