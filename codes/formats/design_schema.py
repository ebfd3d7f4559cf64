"""The keys and types of a design file. Apart from its reader, so that pydantic loads on demand."""

from typing import Annotated, Any

from pydantic import BaseModel, Field, StrictBool, ValidationError

from ...support.errors import InputError

Whole = Annotated[int, Field(strict=True, ge=-1, lt=2**31)]


class LatticePart(BaseModel):
    groups: list[list[list[Whole]]]
    staircase: StrictBool
    dense: Whole = 0


class RateMatchingPart(BaseModel):
    shortened: list[Whole] = []
    punctured: list[Whole] = []
    repeated: list[Whole] = []


class DesignFile(BaseModel):
    z: Whole
    shifts: list[list[Whole | list[Whole]]] | None = None
    shape: tuple[Whole, Whole] | None = None
    circulants: list[tuple[Whole, Whole, Whole]] | None = None
    punctured: list[Whole] = []
    rate_matching: RateMatchingPart = RateMatchingPart()
    mapping: list[Whole] = []
    lattice: LatticePart | None = None


def validate(saved: Any) -> DesignFile:
    try:
        return DesignFile.model_validate(saved)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"] if "int" not in str(part))
        raise InputError(f"the design's {place}: {first['msg']}") from None
