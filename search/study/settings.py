"""The keys of a study file, with their types, limits and defaults. See docs/studies.md."""

import math
import warnings
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic.fields import FieldInfo

from ...codes.base_matrix import Lifting
from ...codes.formats.contents import Cells, Labels
from ...codes.limits import MAX_DENSE_CHECKS, MAX_LENGTH, MAX_Z
from ...codes.modulation.lattice_code import LEAST_RATE, MOST_RATE, Shaping
from ...codes.modulation.qam import ORDERS, bits_a_dimension
from ...evaluate.decoding.decoder import (
    DEFAULT_DECODER,
    MAX_ITERATIONS,
    Algorithm,
    Decoder,
    Schedule,
)
from ...evaluate.distance.proof import MAX_WEIGHT
from ...evaluate.graph.cycles import MAX_CYCLE_LENGTH
from ...evaluate.graph.trapping_sets import MAX_SIZE
from ...evaluate.scenarios.counting import Count as ErrorCount
from ...evaluate.scenarios.scenario import MAX_DB
from ...support.errors import InputWarning, suggestion

DECODER_KEYS = {field.name for field in fields(Decoder)}
MAX_PRELIFT, MAX_CELL, MAX_HIDDEN = 32, 4, 8
MAX_SIDE = 256  # A searched protograph has at most this many block rows, and as many columns.
_FEWEST_MESSAGE_COLUMNS = 10  # 5G's smaller graph has so many, and fewer leave little to choose.


def _as_span(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _as_whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _ordered(span: tuple[Any, Any]) -> tuple[Any, Any]:
    if span[0] > span[1]:
        raise ValueError(f"a range is [least, most], not {list(span)}")
    return span


def _as_sides(value: Any) -> Any:
    """A shape may be written "3x6", as the command line has it."""
    sides = value.split("x") if isinstance(value, str) else []
    return [int(side) for side in sides] if sides and all(map(str.isdecimal, sides)) else value


Index = Annotated[int, Field(strict=True, ge=0, lt=2**63), BeforeValidator(_as_whole)]
Count = Annotated[Index, Field(ge=1)]
Side = Annotated[Count, Field(le=MAX_SIDE)]
Size = Annotated[Count, Field(le=MAX_Z)]
Weight = Annotated[Count, Field(le=MAX_WEIGHT)]
Real = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Real, Field(gt=0)]
Fraction = Annotated[Real, Field(ge=0, le=1)]
Decibels = Annotated[Real, Field(ge=-MAX_DB, le=MAX_DB)]
Sides = Annotated[tuple[Side, Side], BeforeValidator(_as_span), AfterValidator(_ordered)]
Sizes = Annotated[tuple[Size, Size], BeforeValidator(_as_span), AfterValidator(_ordered)]
Counts = Annotated[tuple[Count, Count], BeforeValidator(_as_span), AfterValidator(_ordered)]
Rates = Annotated[tuple[Fraction, Fraction], BeforeValidator(_as_span), AfterValidator(_ordered)]
Few = Annotated[Index, Field(le=MAX_HIDDEN)]
Hidden = Annotated[tuple[Few, Few], BeforeValidator(_as_span), AfterValidator(_ordered)]
Indices = list[Index] | str
Shift = Annotated[int, Field(strict=True, ge=-1, lt=MAX_LENGTH)]
CellList = list[tuple[Index, Index]]
Direction = Literal["minimize", "maximize"]
Sampler = Literal["local", "random", "tpe"]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True)

    @classmethod
    def by_key(cls) -> dict[str, FieldInfo]:
        """The fields, by their keys in a study file. The key `from` cannot be a name in Python."""
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    def to_json(self, **options: Any) -> dict[str, Any]:
        """The values by their keys in a study file. `options` are those of `model_dump`."""
        return self.model_dump(mode="json", by_alias=True, **options)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.by_key() and key not in cls.model_fields:
                homes = [name for name, kind in SECTIONS.items() if key in kind.by_key()]
                hint = f"it belongs in [{homes[0]}]" if homes else suggestion(key, cls.by_key())
                raise ValueError(f"unknown key '{key}'; {hint}")
        return values


class CodeSettings(Section):
    base: str | list[list[Shift | list[Shift]]] | None = None
    shape: Annotated[tuple[Side, Side], BeforeValidator(_as_sides)] | None = None
    z: Size | None = None
    lifting: Lifting | None = None
    remove: CellList = []
    search: Literal["all"] | CellList | None = None
    table_z: Size | None = None
    cells: Cells | None = None
    labels: Labels | None = None
    variable: str | Index | None = None
    transpose: bool | None = None
    lines: str | tuple[Count, Count] | None = None
    punctured: Indices | None = None
    punctured_bits: Indices | None = None
    shortened_bits: Indices | None = None
    keep: list[Index] | Literal["parity"] = []
    dual_diagonal: bool = False
    prelift: Annotated[Count, Field(le=MAX_PRELIFT)] = 1


class ProtographSettings(Section):
    z: Sizes
    n: Counts
    rate: Rates = (0.3, 0.7)
    column_weight: Sides = (2, 8)
    max_edges: Count | None = None
    max_cell: Annotated[Count, Field(le=MAX_CELL)] = 1
    max_degree_two: Fraction = 0.9
    dual_diagonal: bool = False
    screen: bool = True
    hidden: Hidden = (0, 0)


class FamilySettings(Section):
    k: Annotated[Count, Field(le=MAX_LENGTH)]
    sent: Annotated[list[Annotated[Count, Field(le=MAX_LENGTH)]], Field(min_length=1)]
    max_edges: list[Count]
    z: Size | None = None
    hidden: Few = 2
    core_rows: Annotated[Side, Field(ge=3)] = 4
    min_column_weight: Annotated[Side, Field(ge=2)] = 3
    orthogonal: bool = False
    second_iterations: Annotated[Count, Field(le=MAX_ITERATIONS)] | None = None
    second_weight: Annotated[Real, Field(gt=0, lt=1)] = 0.5

    @property
    def circulant_size(self) -> int:
        """By default it is the largest that divides every length and leaves enough columns."""
        common, most = math.gcd(self.k, *self.sent), min(self.k // _FEWEST_MESSAGE_COLUMNS, MAX_Z)
        return self.z or next((z for z in range(most, 0, -1) if common % z == 0), 1)

    def rows_of(self, sent: int) -> int:
        """The block rows of the member that sends so many bits."""
        return (sent - self.k) // self.circulant_size + self.hidden

    @model_validator(mode="after")
    def _the_members_fit(self) -> Self:
        z, sent, core = self.circulant_size, self.sent, self.core_rows
        if sent != sorted(set(sent)) or len(self.max_edges) != len(sent):
            raise ValueError("sent must rise, and max_edges must have a number for each member")
        if misfits := [length for length in (self.k, *sent) if length % z]:
            raise ValueError(f"k and sent must be multiples of z={z}, and {misfits[0]} is not")
        if sent[-1] // z + self.hidden > MAX_SIDE:
            raise ValueError(f"{sent[-1]} bits need more than {MAX_SIDE} block columns at z={z}")
        if self.k // z < max(self.hidden, 2):
            raise ValueError(f"k={self.k} fills too few block columns at z={z}")
        if self.min_column_weight > core:
            raise ValueError("min_column_weight cannot be above core_rows")
        if sent[0] < (fewest := self.k + max(core - self.hidden, 1) * z):
            raise ValueError(f"with z={z} and {core} core rows, sent starts at {fewest} or more")
        for bits, most in zip(sent, self.max_edges, strict=True):
            # The dual diagonal has two circulants a row and one more. An extension row has two.
            needed = self.k // z * self.min_column_weight + 2 * self.rows_of(bits) + 1
            if most < needed:
                raise ValueError(f"max_edges: the member of {bits} bits needs at least {needed}")
        return self


class LatticeSettings(Section):
    groups: Literal["search", "dense"] | list[list[Index]] = "dense"
    staircase: bool | Literal["search"] = True
    group_count: Sides = (1, 2)
    group_size: Sides = (1, MAX_SIDE)
    max_removed: Index = 1
    dense_checks: Annotated[Count, Field(le=MAX_DENSE_CHECKS)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_dense_level_needs_no_staircase(cls, values: Any) -> Any:
        is_dense = isinstance(values, dict) and values.get("groups", "dense") == "dense"
        return {"staircase": False, **values} if is_dense else values

    @model_validator(mode="after")
    def _checks_are_for_a_dense_level(self) -> Self:
        if self.dense_checks and self.groups != "dense":
            raise ValueError("dense_checks replaces groups: leave those out")
        return self

    @property
    def given_groups(self) -> list[list[int]]:
        return [] if isinstance(self.groups, str) else self.groups


class LinkSettings(Section):
    qam: Count | None = None
    rate: Positive | None = None
    shaping: Shaping | None = None
    peak: Positive | None = None
    mapping: Literal["fixed", "search"] = "fixed"

    @property
    def modem_options(self) -> dict[str, Any]:
        """Those of the keys that `Modem` takes and that are given."""
        return self.model_dump(exclude={"mapping"}, exclude_none=True)

    @property
    def bits_a_symbol(self) -> int:
        """The number of sent bits must be a multiple of this."""
        return 2 * bits_a_dimension(self.qam) if self.qam else 1

    def check_it_suits_a_lattice(self) -> None:
        if self.qam or self.mapping == "search":
            raise ValueError("link.qam and link.mapping are for a code: a lattice takes a rate")
        if not LEAST_RATE <= (self.rate or 0) <= MOST_RATE:
            raise ValueError(
                f"link.rate: a lattice takes {LEAST_RATE} to {MOST_RATE} bits a dimension"
            )

    def check_it_suits_a_code(self, protograph: ProtographSettings | None) -> None:
        if self.shaping:
            raise ValueError("link.shaping is for a lattice: a code is shaped by a lower link.rate")
        if self.qam not in ORDERS:
            raise ValueError(f"link.qam: a code needs one of {', '.join(map(str, ORDERS))}")
        if protograph and protograph.rate[0] < protograph.rate[1] and not self.rate:
            raise ValueError(
                "a lower rate always needs less power: give one protograph.rate, or a link.rate"
            )


class Constraints(Section):
    girth: Literal[4, 6, 8, 10, 12] = 6
    circulants: Count | None = None
    work: Positive | None = None
    distance: Weight | None = None
    distance_qc: Weight | None = None
    squared_distance: Count | None = None
    stopping_distance: Weight | None = None
    coding_gain: Real | None = None
    ace: Index | None = None
    cycles: Index | None = None
    trapping_sets: Index | None = None
    light_words: Index | None = None
    stopping_sets: Index | None = None
    threshold: Real | None = None
    word_floor: Positive | None = None
    floor: Positive | None = None
    floor_wer: Positive | None = None
    proof_seconds: Positive = 60.0


class ScoreSettings(Section):
    objectives: Annotated[list[str], Field(min_length=1)] = ["distance"]
    vnr_db: Decibels | None = None
    ebn0_db: Decibels | None = None
    esn0_db: Decibels | None = None
    target_wer: Annotated[Positive, Field(le=0.1)] = 1e-5
    count: ErrorCount = "word"
    errors: Count = 100
    frames: Count = 300_000
    iterations: Annotated[Count, Field(le=MAX_ITERATIONS)] = DEFAULT_DECODER.iterations
    schedule: Schedule = DEFAULT_DECODER.schedule
    algorithm: Algorithm = DEFAULT_DECODER.algorithm
    normalisation: Annotated[Positive, Field(le=1)] = DEFAULT_DECODER.normalisation
    offset: Annotated[Real, Field(ge=0)] | None = None
    bits: Count | None = None
    step: Positive | None = None
    posterior_bits: Count | None = None
    rescue: bool = False
    rescue_finalists: bool = False
    layers: list[Index] | None = None
    tune: bool = False
    distance_seconds: Positive = 20.0
    cycle_length: Annotated[Count, Field(ge=4, le=MAX_CYCLE_LENGTH)] | None = None
    spectrum_weight: Weight = 12
    trapping_size: Annotated[Count, Field(le=MAX_SIZE)] = 8
    trapping_odd: Annotated[Index, Field(le=MAX_SIZE)] = 2

    @property
    def decoder(self) -> Decoder:
        """The study's decoder. Reading the study file has warned of any keys that it ignores."""
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return Decoder(**self.model_dump(include=DECODER_KEYS))


class RunSettings(Section):
    """These keys alone may change when a study is resumed."""

    trials: Index | None = None
    seconds: Positive | None = None
    budget: Positive | None = None
    feasible: Count | None = None
    seed: Index = 0
    sampler: Sampler = "local"
    compare: str | None = None
    starts: Annotated[list[str], BeforeValidator(_as_list)] = Field(
        default=[], alias="from", max_length=100
    )
    finalists: Annotated[Count, Field(le=100)] = 5
    confirm_errors: Count = 400
    confirm_frames: Count = 2_000_000
    tune_seconds: Positive = 20.0


class Settings(Section):
    description: str = ""
    code: CodeSettings = Field(default_factory=CodeSettings)
    protograph: ProtographSettings | None = None
    family: FamilySettings | None = None
    lattice: LatticeSettings | None = None
    link: LinkSettings | None = None
    constraints: Constraints = Field(default_factory=Constraints)
    score: ScoreSettings = Field(default_factory=ScoreSettings)
    run: RunSettings = Field(default_factory=RunSettings)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.family:
            return self._with_family_alone(self.family)
        shape = None if isinstance(self.code.base, str) else self.code.shape  # Or it is a file's.
        if sum(x is not None for x in (self.code.base, shape, self.protograph)) != 1:
            raise ValueError("give exactly one of code.base, code.shape and a [protograph] section")
        if shape and not self.code.z:
            raise ValueError("code.shape needs code.z")
        if self.protograph and self.code != CodeSettings():
            raise ValueError("[protograph] replaces [code]: leave that out")
        if self.protograph and self.score.layers:
            raise ValueError("score.layers: a [protograph] search orders the rows itself")
        has_hidden = self.protograph and self.protograph.hidden[1]
        if (
            has_hidden
            and self.lattice
            and (self.lattice.staircase or self.lattice.groups not in ("dense", []))
        ):
            raise ValueError("protograph.hidden needs a lattice without groups or a staircase")
        if has_hidden and self.protograph and self.protograph.dual_diagonal:
            raise ValueError("protograph.hidden and dual_diagonal do not go together")
        return self

    def _with_family_alone(self, family: FamilySettings) -> Self:
        if self.code != CodeSettings():
            raise ValueError("[family] replaces [code]: name the family to beat in run.compare")
        if self.protograph or self.lattice or self.link:
            raise ValueError("[family] does not go with [protograph], [lattice] or [link]")
        if self.score.layers:
            raise ValueError("score.layers: a [family] search orders the layers itself")
        if family.second_iterations == self.score.iterations:
            raise ValueError("family.second_iterations must differ from score.iterations")
        return self

    @model_validator(mode="after")
    def _the_link_suits_the_design(self) -> Self:
        if self.link and self.lattice:
            self.link.check_it_suits_a_lattice()
        elif self.link:
            self.link.check_it_suits_a_code(self.protograph)
        return self


SECTIONS: dict[str, type[Section]] = {
    "code": CodeSettings,
    "lattice": LatticeSettings,
    "link": LinkSettings,
    "constraints": Constraints,
    "score": ScoreSettings,
    "run": RunSettings,
    "protograph": ProtographSettings,
    "family": FamilySettings,
}
