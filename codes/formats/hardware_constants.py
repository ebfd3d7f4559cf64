"""A design and its decoder as named numbers, which C, SystemVerilog and VHDL then declare alike.

Every shift stands once, in the list of circulants, so that an edited file cannot contradict itself.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

from ...support.errors import InputError
from ..base_matrix import BaseMatrix
from ..design import Design, base_of
from ..lattice import QCLattice
from ..limits import MAX_LENGTH

VERSION_NAME, VERSION = "QCLATTICE_FORMAT", 1


class Scalar(NamedTuple):
    name: str
    value: int | float
    comment: str


class Table(NamedTuple):
    """Whole numbers from 0 to `largest`.

    Attributes:
        rows: The numbers, in pieces that each start a new line.
        size: How many there are, as a scalar's name, with " + 1" after it for a table of starts.
    """

    name: str
    rows: Sequence[Sequence[int]]
    size: str
    largest: int
    comment: str


class Section(NamedTuple):
    comment: str
    constants: Sequence[Scalar | Table]


class DecoderData(NamedTuple):
    """A decoder as plain data, which `evaluate.decoder_data` makes.

    Attributes:
        description: The decoder in words.
        layers: The block rows in the order of decoding, or None for from the top.
        constants: What a header declares of it.
        json_keys: What a design file keeps of it.
    """

    description: str
    layers: Sequence[int] | None
    constants: Sequence[Scalar]
    json_keys: dict[str, Any]


def sections_of(design: Design, decoder: DecoderData | None) -> list[Section]:
    base = base_of(design)
    sections = [_sizes(base), _layers(base, decoder.layers if decoder else None), _sending(base)]
    if base.mapping:
        sections.append(_mapping(base))
    if isinstance(design, QCLattice):
        sections.append(_lattice(design))
    if decoder:
        sections.append(Section(f"The decoder: {decoder.description}.", decoder.constants))
    return sections


def derived_sizes(base: BaseMatrix) -> list[Scalar]:
    """The sizes that follow from the tables, which a reader holds against them. K is not here."""
    rows, columns = base.shape
    code = base.code
    sent = code.n - len(code.punctured_bits) + len(code.repeated)
    heaviest = max(Counter(base.edges[:, 0].tolist()).values(), default=0)
    return [
        Scalar("M", rows * base.z, "the rows of H"),
        Scalar("N", columns * base.z, "the columns of H, with any that are not sent"),
        Scalar("SENT_BITS", sent, "the bits of a frame on the channel"),
        Scalar("MAX_LAYER_WEIGHT", heaviest, "the most circulants in a block row"),
    ]


def _sizes(base: BaseMatrix) -> Section:
    return Section(
        "The parity-check matrix H is made of Z x Z blocks. Every index starts at 0.",
        [
            Scalar(VERSION_NAME, VERSION, "the version of this layout"),
            Scalar("Z", base.z, "the size of a circulant"),
            Scalar(
                "BLOCK_ROWS", base.shape[0], "the rows of the base matrix, which are the layers"
            ),
            Scalar("BLOCK_COLUMNS", base.shape[1], "its columns"),
            Scalar("CIRCULANTS", len(base.edges), "its shifts"),
            Scalar("K", base.code.k, "the message bits"),
            *derived_sizes(base),
        ],
    )


def _layers(base: BaseMatrix, order: Sequence[int] | None) -> Section:
    height, width = base.shape
    order = order or range(height)
    if sorted(order) != [*range(height)]:
        raise InputError(
            f"layers must list each of the code's {height} block rows, "
            f"0 to {height - 1}, but lists {len(order)}"
        )
    columns: dict[int, list[int]] = {row: [] for row in order}
    shifts: dict[int, list[int]] = {row: [] for row in order}
    for row, column, shift in base.edges.tolist():
        columns[row].append(column)
        shifts[row].append(shift)
    return Section(
        "The circulants, layer by layer in the order of decoding. A shift s is the identity "
        "shifted right: check r of the layer has bit (r + s) mod Z of the block column. A cell "
        "with several circulants is their sum, and its column is listed once for each.",
        [
            Table("LAYER_ROW", [order], "BLOCK_ROWS", height - 1, "The block row of each layer."),
            _starts("LAYER_START", columns.values(), "BLOCK_ROWS", "layer", "circulant"),
            Table(
                "CIRCULANT_COLUMN",
                [*columns.values()],
                "CIRCULANTS",
                width - 1,
                "The block column of each circulant. Every layer starts a line.",
            ),
            Table("CIRCULANT_SHIFT", [*shifts.values()], "CIRCULANTS", base.z - 1, "Its shift."),
        ],
    )


def _starts(name: str, parts: Iterable[Sequence[Any]], count: str, part: str, item: str) -> Table:
    starts = [0, *accumulate(map(len, parts))]
    comment = f"The first {item} of each {part}, and then the number of {item}s."
    return Table(name, [starts], f"{count} + 1", starts[-1], comment)


def _sending(base: BaseMatrix) -> Section:
    width, punctured = base.shape[1], set(base.punctured)
    if len(base.rate_matching.repeated) > MAX_LENGTH:
        raise InputError(f"a header is limited to {MAX_LENGTH:,} repeated bits: use json")
    flags = [int(column in punctured) for column in range(width)]
    constants: list[Scalar | Table] = [
        Table("COLUMN_PUNCTURED", [flags], "BLOCK_COLUMNS", 1, "1 if a block column is not sent.")
    ]
    meanings = (
        "known to be 0, so they are neither sent nor part of any check",
        "not sent, besides the block columns above",
        "sent once more for each run that holds them",
    )
    for (kind, bits), meaning in zip(base.rate_matching._asdict().items(), meanings, strict=True):
        runs, name = _runs(bits), kind.upper()
        firsts, lasts = [first for first, _ in runs], [last for _, last in runs]
        size, largest = f"{name}_RUNS", width * base.z - 1
        constants += [
            Scalar(size, len(runs), f"the runs of {kind} bits"),
            Table(f"{name}_FIRST", [firsts], size, largest, f"These bits are {meaning}."),
            Table(f"{name}_LAST", [lasts], size, largest, ""),
        ]
    return Section(
        "Puncturing and rate matching. A run is the columns of H from its FIRST to its LAST, with "
        "both. A table of no runs holds a 0, because an array cannot be empty.",
        constants,
    )


def _mapping(base: BaseMatrix) -> Section:
    return Section(
        "With QAM, the bits enter the interleaver of TS 38.212 in this order of block columns.",
        [
            Scalar("SENT_COLUMNS", len(base.mapping), "the block columns that are not punctured"),
            Table("COLUMN_MAPPING", [base.mapping], "SENT_COLUMNS", base.shape[1] - 1, ""),
        ],
    )


def _runs(bits: Sequence[int]) -> list[list[int]]:
    """The first and last of each run of sorted `bits`. Second copies follow all the first ones.

    >>> _runs([0, 0, 1, 1, 2, 7])
    [[0, 2], [7, 7], [0, 1]]
    """
    by_copy: dict[int, list[list[int]]] = {}
    for bit, copies in Counter(bits).items():
        for copy in range(copies):
            runs = by_copy.setdefault(copy, [])
            if runs and runs[-1][1] == bit - 1:
                runs[-1][1] = bit
            else:
                runs.append([bit, bit])
    return [*chain.from_iterable(by_copy.values())]


def _lattice(lattice: QCLattice) -> Section:
    groups = [*chain.from_iterable(lattice.groups)]
    highest_row = max(base.shape[0] for base in (lattice.base, *lattice.bases)) - 1
    return Section(
        "The lattice. Level 0 has the matrix above, whose punctured columns are hidden. Each block "
        "row of an upper level is the sum of a group of block rows of the level below. "
        "`qclattice export --level` writes the whole H of any level.",
        [
            Scalar("STAIRCASE", int(lattice.staircase), "1 if each block of Z bits has a check"),
            Scalar("DENSE_CHECKS", lattice.dense, "the checks of a last, dense level, if any"),
            Scalar("UPPER_LEVELS", len(lattice.groups), "the levels that are made of groups"),
            Scalar("GROUPS", len(groups), "the groups of all those levels"),
            Scalar("GROUP_MEMBERS", sum(map(len, groups)), "the block rows of all those groups"),
            _starts("LEVEL_START", lattice.groups, "UPPER_LEVELS", "upper level", "group"),
            _starts("GROUP_START", groups, "GROUPS", "group", "member"),
            Table("MEMBER_ROW", groups, "GROUP_MEMBERS", highest_row, "Each member's block row."),
        ],
    )
