"""What a file states, the options that settle what it leaves open, and the design of both.

Every reader ends in `from_bits`, `from_circulants` or `from_counts`. They hold the matrix against
the sizes that the file states and against the options, so that no reader can pass these over.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ...support.arrays import Ints
from ...support.errors import InputError, warn
from ..base_matrix import BaseMatrix, Cell, Lifting
from ..code import Code
from ..design import Design, base_of, resize
from ..limits import check_size
from ..protograph import Protograph
from ..rate_matching import AS_IT_IS, RateMatching
from ..structure import recognise
from .account import Lines, Part, tidied
from .sizes import Size, agrees, stated

Cells = Literal["shifts", "bits", "edges", "list", "checks", "addresses"]
Labels = Literal["none", "rows", "columns", "both"]
Table = list[list[Cell]]
Shape = tuple[int, int]
Loaded = Design | Protograph


@dataclass(frozen=True)
class Options:
    """The options of `load`.

    In a file of nested matrices, each choice moves a part of `variable` to `chosen`.
    """

    z: int | None = None
    lifting: Lifting | None = None
    table_z: int | None = None
    cells: Cells | None = None
    labels: Labels | None = None
    variable: str | None = None
    transpose: bool | None = None
    lines: Lines | None = None
    shape: Shape | None = None
    chosen: str = ""


class ListedBits(NamedTuple):
    """The bits that a line such as "puncture [3]: 0 1 2" lists, numbered as the file does."""

    is_shortened: bool
    bits: tuple[int, ...]
    announced: int | None
    lines: Lines

    @property
    def part(self) -> Part:
        kind = "shortened" if self.is_shortened else "punctured"
        return Part(self.lines, f"{len(self.bits)} {kind} bits")


class Facts(NamedTuple):
    """What a file states beside its matrix, and what has been read of it so far."""

    z: int | None = None
    z_lines: Lines | None = None
    punctured: tuple[int, ...] = ()
    rate_matching: RateMatching = AS_IT_IS
    sending_lines: Lines | None = None  # These state the two above.
    listed_bits: tuple[ListedBits, ...] = ()
    sizes: tuple[Size, ...] = ()
    constants: dict[str, int] | None = None
    field: Size | None = None  # The file speaks of GF(q), for a q above 2.
    speaks_of_puncturing: bool = False
    is_ours: bool = False  # qclattice wrote the file, so the way to read it is not in doubt.
    name: str = ""
    lines: Lines | None = None  # The matrix stands on these lines.
    written: Shape | None = None  # Its table has this shape, unless it is ragged.
    role: str = ""  # Its numbers are read as this.
    parts: tuple[Part, ...] = ()  # These are the titles, headers and labels around it.

    def with_part(self, lines: Lines | None, role: str) -> Self:
        return self._replace(parts=(*self.parts, Part(lines, role)))

    def counting_from(self, origin: int) -> Self:
        """The facts of a file whose first bit has this number, with its listed bits from 0."""
        listed = (
            each._replace(bits=tuple(bit - origin for bit in each.bits))
            for each in self.listed_bits
        )
        return self._replace(listed_bits=tuple(listed))


class Found(NamedTuple):
    """A design, with the account of how its file was read."""

    design: Loaded
    parts: list[Part]


def z_of_table(options: Options, facts: Facts) -> int | None:
    """The z that a table is written for, if that is known. With --lifting, --z is another one."""
    return options.table_z or facts.z or (None if options.lifting else options.z)


def from_bits(code: Code, options: Options, facts: Facts) -> Found:
    """The design of a binary H."""
    asked = options.table_z or (None if options.lifting else options.z)
    base = recognise(code, asked or facts.z)
    if facts.punctured and facts.z not in (None, base.z):
        raise InputError(f"the punctured columns are for z={facts.z}: give --lifting to change z")
    base = _sent_as_stated(base, facts)
    facts = facts._replace(parts=(*facts.parts, *(listed.part for listed in facts.listed_bits)))
    check_stated_sizes(base, base.z, facts)
    design = resize(base, options.z, options.lifting)
    return found(design, options, facts, f"H, {code.m} x {code.n}")


def from_shifts(table: Table, options: Options, facts: Facts) -> Found:
    edges = [
        (i, j, shift)
        for i, row in enumerate(table)
        for j, cell in enumerate(row)
        if cell != -1
        for shift in (cell if isinstance(cell, list) else [cell])
    ]
    return from_circulants((len(table), len(table[0])), edges, options, facts)


def from_circulants(
    shape: Shape, edges: Sequence[Sequence[int]], options: Options, facts: Facts
) -> Found:
    """The design that has a circulant for each (row, column, shift)."""
    check_size(*shape, 1, len(edges))
    refuse_unused_choice(options, facts)
    circulants = np.array(edges, dtype=np.int64).reshape(-1, 3)
    own_z = options.table_z or facts.z
    if own_z is None and options.z is None:
        advice = _z_for_stated_length(shape, circulants, facts) or "--z"
        raise InputError(f"the table does not state its circulant size: give {advice}")
    if own_z is None and options.lifting == "floor":
        raise InputError("floor lifting needs the z that the table is for: give --table-z")
    z = own_z if own_z is not None else options.z or 0
    check_size(*shape, z)
    if options.lifting == "modulo" and not facts.rate_matching:
        z = options.z or z
        circulants[:, 2] %= z
    _check_shifts(circulants, z, facts)
    base = BaseMatrix(shape, z, circulants, facts.punctured, facts.rate_matching)
    design = resize(base, options.z, options.lifting)
    if z == own_z or not options.lifting:  # Otherwise the table's own z is not known.
        lifted = base_of(design)  # A file may state the size that its table is to be lifted to.
        sizes = tuple(size for size in facts.sizes if not agrees(size, lifted, lifted.z, None))
        better_z = _z_for_stated_length(shape, circulants, facts)
        check_stated_sizes(
            base, z, facts._replace(sizes=sizes) if lifted.z != z else facts, better_z
        )
    for listed in facts.listed_bits:
        if listed.bits and not facts.punctured and not facts.rate_matching:
            option = "--shortened-bits" if listed.is_shortened else "--punctured"
            warn(f"{listed.lines} is not read: {option} takes such a list")
    return found(design, options, facts, "shifts, {} x {}".format(*shape))


def from_counts(counts: Any, options: Options, facts: Facts) -> Found:
    """The protograph that has these numbers of edges in its cells."""
    protograph = Protograph(counts, facts.punctured)
    for size in facts.sizes:
        side = protograph.shape[size.kind == "columns"]
        if size.kind in ("rows", "columns") and size.value % side:
            _object_to(size, "the protograph is {} x {}".format(*protograph.shape), facts)
    return found(protograph, options, facts, "a protograph, {} x {}".format(*protograph.shape))


def found(design: Loaded, options: Options, facts: Facts, matrix: str) -> Found:
    """Complete the account. `matrix` says what the numbers gave, as "shifts, 3 x 6"."""
    refuse_unused_choice(options, facts)
    role = f"{facts.role}: {matrix}" if facts.role else matrix
    name = options.chosen or facts.name
    parts = [*facts.parts, Part(facts.lines, f"{role}, from '{name}'" if name else role)]
    statements = [Part(size.lines, size.wording) for size in facts.sizes]
    if facts.z and not options.table_z:
        statements.append(Part(facts.z_lines, f"z = {facts.z}"))
    if facts.punctured or facts.rate_matching:
        statements.append(Part(facts.sending_lines, "the bits that are not sent once"))
    return Found(design, tidied([*statements, *parts]))


def refuse_unused_choice(options: Options, facts: Facts) -> None:
    """Refuse a `--variable` or `--shape` that no reader has followed. Index 0 is the only table."""
    if options.variable not in (None, "0"):
        advice = f"give --variable {options.chosen}" if options.chosen else "leave out --variable"
        raise InputError(f"no matrix '{options.variable}': there is only one, so {advice}")
    if options.shape not in (None, facts.written):
        advice = "leave out --shape"
        if facts.written:
            advice = "the table is {0} x {1}, so give --shape {0}x{1}".format(*facts.written)
        raise InputError(f"--shape does not fit {facts.lines or 'the matrix'}: {advice}")


def check_stated_sizes(base: BaseMatrix, z: int, facts: Facts, better_z: str = "") -> None:
    """Refuse a matrix whose file states another size. `better_z` is advice that would mend n."""
    m, n = (side * base.z for side in base.shape)
    wrong = [size for size in facts.sizes if not agrees(size, base, z, facts.written)]
    dimension = stated(facts.sizes, "k")
    may_be_punctured = facts.speaks_of_puncturing or (dimension and dimension not in wrong)
    for size in wrong:
        fact = f"H is {m} x {n}, with {len(base.edges) * base.z} ones"
        if size.kind == "n" and n - m < size.value < n and may_be_punctured:
            warn(f"{size}, but {fact}; --punctured names the block columns that are not sent")
        else:
            _object_to(size, fact, facts, better_z * (size.kind == "n"))


def _object_to(size: Size, fact: str, facts: Facts, better_z: str = "") -> None:
    if not size.is_binding:
        return warn(f"{size}, but {fact}")
    advice = [f"give {better_z}"] if better_z else ["correct the file"]
    if facts.written:
        advice.append("give --shape {}x{} to read the table as it is".format(*facts.written))
    elif facts.lines and size.lines and size.lines.first < facts.lines.first:
        advice.append(f"give {facts.lines.option} to read the table as it is")
    raise InputError(f"{size}, but {fact}: {', or '.join(advice)}")


def _z_for_stated_length(shape: Shape, circulants: Ints, facts: Facts) -> str:
    """The option that gives the n of the file, or "" if no z does."""
    length = stated(facts.sizes, "n")
    if facts.z or not length or not length.is_binding:
        return ""
    z, rest = divmod(length.value, shape[1])
    return "" if rest or z <= circulants[:, 2].max(initial=1) else f"--z {z}"


def _check_shifts(circulants: Ints, z: int, facts: Facts) -> None:
    for i, j, shift in circulants[circulants[:, 2] >= z][:1].tolist():
        mend = "correct --z" if facts.z != z else "correct the file's z with --table-z"
        raise InputError(
            f"cell ({i}, {j}) has shift {shift}, but z={z} allows 0 to {z - 1}: "
            f"{mend}, or give --lifting modulo, or --lifting floor with --table-z"
        )


def _sent_as_stated(base: BaseMatrix, facts: Facts) -> BaseMatrix:
    """Apply the file's puncturing. Listed bits that fill block columns count as those columns."""
    if facts.punctured or facts.rate_matching or not facts.listed_bits:
        return base.sent_as(facts.punctured, facts.rate_matching)
    unsent, shortened = set[int](), set[int]()
    for listed in facts.listed_bits:
        if listed.announced not in (None, len(listed.bits)):
            raise InputError(
                f"{listed.lines} announces {listed.announced} bits, but lists {len(listed.bits)}"
            )
        if not all(0 <= bit < base.shape[1] * base.z for bit in listed.bits):
            raise InputError(f"{listed.lines} lists a bit that H does not have")
        (shortened if listed.is_shortened else unsent).update(listed.bits)
    columns = sorted({bit // base.z for bit in unsent})
    if len(columns) * base.z == len(unsent):
        return base.sent_as(columns, RateMatching.of(shortened, (), ()))
    return base.sent_as((), RateMatching.of(shortened, unsent, ()))
