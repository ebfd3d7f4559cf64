"""An estimate with the ends of its confidence interval."""

from typing import NamedTuple, Self


class Interval(NamedTuple):
    """The estimate is `value`, and the truth probably lies between `low` and `high`.

    >>> f"{Interval.around(1.5, 0.25):.2f}"
    '1.50 [1.25, 1.75]'
    """

    low: float
    value: float
    high: float

    @classmethod
    def around(cls, value: float, margin: float = 0.0) -> Self:
        return cls(value - margin, value, value + margin)

    def __format__(self, style: str) -> str:
        return f"{self.value:{style}} [{self.low:{style}}, {self.high:{style}}]"

    def to_json(self) -> dict[str, float]:
        return {"value": self.value, "low": self.low, "high": self.high}
