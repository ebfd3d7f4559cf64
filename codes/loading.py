"""Loading a design from the catalogue, a file or a study's folder."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from ..support.errors import InputError, check_choice, suggestion
from .base_matrix import Cell, Groups, Lifting
from .catalogue import entries, entry_for
from .design import Design, base_of, parse_groups, refuse_protograph, resize
from .family import member_of
from .formats.account import Lines, Part
from .formats.contents import Cells, Facts, Found, Labels, Loaded, Options
from .formats.reading import read
from .formats.readings import read_table
from .formats.text import read_bytes
from .lattice import QCLattice
from .limits import check_size
from .protograph import Protograph
from .rate_matching import RateMatching, parse_indices

Indices = str | Iterable[int]
Pair = str | Sequence[int]

# What a study's folder holds, as far as loading a design goes.
STUDY_MANIFEST, BEST_DESIGN = "study.json", Path("best", "design.json")


def is_study_folder(path: str | Path) -> bool:
    return Path(path, STUDY_MANIFEST).is_file()


def load(
    source: str | Path | Loaded | list[list[Cell]],
    *,
    z: int | None = None,
    lifting: Lifting | None = None,
    groups: str | Groups | None = None,
    staircase: bool | None = None,
    table_z: int | None = None,
    cells: Cells | None = None,
    labels: Labels | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    punctured: Indices | None = None,
    punctured_bits: Indices | None = None,
    shortened_bits: Indices | None = None,
    lines: Pair | None = None,
    shape: Pair | None = None,
    on_read: Callable[[list[Part]], object] | None = None,
    sent: int | None = None,
) -> Loaded:
    """The base matrix, lattice or protograph that a name, a file or a study's folder stands for.

    A file's format is told by its content. Where that leaves something open, an `InputError`
    names the argument that settles it.

    Args:
        source: A catalogue name, a file, a study's folder (for its best design), a table as
            lists, or a design.
        z: The circulant size of a bare table, or with `lifting` the size to change to.
        lifting: How shifts follow a change of z: "floor" or "modulo".
        groups: Makes a lattice, whose H1 is these sums of block rows: lists, or text as
            `parse_groups` takes it.
        staircase: Whether that lattice has the staircase row; by default it has.
        table_z: The z that a bare table is written for, where `z` is the one to lift to.
        cells: What a table holds: "shifts"; "bits" of H; "edges", a protograph's multiplicities;
            "list", a line an edge; "checks", the bits of each; or DVB-style "addresses".
        labels: Which of a table's edges are labels: "none", "rows", "columns" or "both".
        variable: The matrix to read, in a file that has several: a name, or an index from 0.
        transpose: Whether the file has a row for each bit. By default only if it must have.
        punctured: The block columns that are not sent, in place of any that the source has:
            numbers, or text like "0,4-6" or "none".
        punctured_bits: Likewise, single bits that are not sent.
        shortened_bits: Likewise, single bits that are known to be 0.
        lines: The first and the last line to read of a file, from 1: a pair, or text like "4-6".
        shape: The rows and columns to take the numbers as: a pair, or text like "3x6". It
            overrides any size that the file states.
        on_read: Is called with the parts of a file that were read: each has its `lines`, and the
            `role` that they were given.
        sent: Gives the member of a rate-compatible family that sends so many bits.

    >>> load("802.16e-1/2", z=24)
    <BaseMatrix 12 x 24, z=24>
    >>> load("5g-bg1", z=96, sent=3168)
    <BaseMatrix 13 x 35, z=96>
    >>> load("tanner-155", groups="0").k
    (60, 120)
    """
    for value, known in ((lifting, Lifting), (cells, Cells), (labels, Labels)):
        if value is not None:
            check_choice(value, known)
    for size in (z, table_z):
        if size is not None:
            check_size(1, 1, size)
    options = Options(z, lifting, table_z, cells, labels, variable, transpose)
    loaded, parts = _find(source, replace(options, lines=_lines(lines), shape=_shape(shape)))
    if on_read and parts:
        on_read(parts)
    if isinstance(loaded, Protograph) and all(
        option is None for option in (groups, staircase, punctured_bits, shortened_bits, sent)
    ):
        return Protograph(loaded.counts, _indices(punctured, loaded.punctured))
    design = cast(Design, loaded)
    base = base_of(design)
    if any(option is not None for option in (punctured, punctured_bits, shortened_bits)):
        shortened, unsent, repeated = base.rate_matching
        matching = _indices(shortened_bits, shortened), _indices(punctured_bits, unsent), repeated
        base = base.sent_as(_indices(punctured, base.punctured), RateMatching.of(*matching))
        design = design.with_base(base) if isinstance(design, QCLattice) else base
    if sent is not None:
        if isinstance(design, QCLattice):
            raise InputError("--sent is for a family of codes, and this is a lattice")
        design = member_of(base, sent)
    return _regroup(design, groups, staircase)


def load_design(source: str | Path, **options: Any) -> Design:
    """`load`, where a protograph will not do."""
    design = cast(Design, load(source, **options))
    refuse_protograph(design)
    return design


def _find(source: str | Path | Loaded | list[list[Cell]], options: Options) -> Found:
    if isinstance(source, list):
        if len({len(row) for row in source}) != 1:
            raise InputError("the table's rows must all have the same number of cells")
        if options.lines or options.shape:
            raise InputError("--lines and --shape are for a file")
        return Found(read_table(source, Facts(), options, []).design, [])
    entry = entry_for(source) if isinstance(source, str) else None
    if not entry and isinstance(source, str | Path):
        return _read_file(Path(source), options)
    if options.transpose:
        raise InputError("--transpose is for a file")
    if options.lines or options.shape:
        raise InputError("--lines and --shape are for a file")
    if entry:
        design = entry.build(options.z, options.lifting)
    elif isinstance(source, Design):
        design = resize(source, options.z, options.lifting)
    else:
        return Found(cast(Protograph, source), [])
    base = base_of(design)
    is_protograph = options.cells == "edges"
    return Found(Protograph(base.protograph, base.punctured) if is_protograph else design, [])


def _read_file(source: Path, options: Options) -> Found:
    if not source.exists():
        hint = suggestion(str(source), entries())
        raise InputError(f"'{source}' is neither a file nor in the catalogue; {hint}")
    path = source / BEST_DESIGN if source.is_dir() else source
    if not path.exists():
        raise InputError(f"{source} is a folder, but not of a study that has a best design")
    try:
        return read(read_bytes(path), options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _lines(given: Pair | None) -> Lines | None:
    if given is None:
        return None
    is_one_line = isinstance(given, str) and given.strip().isdecimal()
    pair = _pair(f"{given}-{given}" if is_one_line else given, "-")
    if pair is None or pair[0] > pair[1]:
        raise InputError(f"--lines takes the first and last line, from 1, as in 4-6, not {given!r}")
    return Lines(*pair)


def _shape(given: Pair | None) -> tuple[int, int] | None:
    if given is None:
        return None
    if (pair := _pair(given, "[xX\u00d7]")) is None:
        raise InputError(f"--shape takes the rows and columns, as in 3x6, not {given!r}")
    return pair


def _pair(given: Pair, separator: str) -> tuple[int, int] | None:
    """None unless these are two whole numbers from 1 up."""
    words = re.split(separator, given) if isinstance(given, str) else map(str, given)
    numbers = [int(word) if re.fullmatch(r" ?\d{1,9} ?", word) else 0 for word in words]
    return (numbers[0], numbers[1]) if len(numbers) == 2 and min(numbers) > 0 else None


def _indices(given: Indices | None, default: Sequence[int]) -> Iterable[int]:
    if given is None:
        return default
    return parse_indices(given) if isinstance(given, str) else given


def _regroup(design: Design, groups: str | Groups | None, staircase: bool | None) -> Design:
    """The lattice with these groups and staircase; None keeps what `design` has."""
    lattice = design if isinstance(design, QCLattice) else None
    if groups is None and staircase is None:
        return design
    dense = 0
    if isinstance(groups, str) and (last := re.fullmatch(r"(?:(.+)/)?dense:(\d{1,9})", groups)):
        groups, dense = last[1] or "none", int(last[2])
    if staircase is None:
        staircase = lattice.staircase if lattice else not dense
    if groups is not None:
        levels = parse_groups(groups) if isinstance(groups, str) else [groups]
        return QCLattice(base_of(design), *levels, staircase=staircase, dense=dense)
    if lattice is None:
        raise InputError("the staircase belongs to a lattice: give --groups too")
    return QCLattice(lattice.base, *lattice.groups, staircase=staircase, dense=lattice.dense)
