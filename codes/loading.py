"""Loading a design from the catalogue, a file or a study's folder."""

from pathlib import Path

from ..support.errors import InputError, check_choice, suggestion
from .base_matrix import Groups, Lifting
from .catalogue import entries
from .design import Design, base_of, parse_groups, resize
from .formats.alist import is_alist, read_alist
from .formats.array_files import is_array_file, read_array_file
from .formats.contents import Cells, Labels, Options, from_bits
from .formats.design_json import FORMAT, read_json
from .formats.fplll import is_basis
from .formats.matrix_market import is_mtx, read_mtx
from .formats.table import read_table
from .formats.text import decode, plain, read_bytes, stated_punctured, stated_z
from .lattice import QCLattice
from .limits import check_size

# What a study's folder holds, as far as loading a design goes.
STUDY_MANIFEST, BEST_DESIGN = "study.json", Path("best", "design.json")


def is_study_folder(path: str | Path) -> bool:
    return Path(path, STUDY_MANIFEST).is_file()


def load(
    source: str | Path | Design,
    *,
    z: int | None = None,
    lifting: Lifting | None = None,
    groups: str | Groups | None = None,
    staircase: bool | None = None,
    table_z: int | None = None,
    cells: Cells | None = None,
    labels: Labels | None = None,
    variable: str | None = None,
) -> Design:
    """The base matrix or lattice that a name, a file or a study's folder stands for.

    A file's format is told by its content. Where that leaves something open, an `InputError`
    names the argument that settles it.

    Args:
        source: A catalogue name, a file, a study's folder (for its best design), or a design.
        z: The circulant size of a bare table, or with `lifting` the size to change to.
        lifting: How shifts follow a change of z: "floor" or "modulo".
        groups: Makes a lattice, whose H1 is these sums of block rows: lists, or text as
            `parse_groups` takes it.
        staircase: Whether that lattice has the staircase row; by default it has.
        table_z: The z that a bare table is written for, where `z` is the one to lift to.
        cells: What a table of 0 and 1 holds: "shifts" or "bits".
        labels: Which of a table's edges are labels: "none", "rows", "columns" or "both".
        variable: The matrix to read, in a file that has several.

    >>> load("802.16e-1/2", z=24)
    <BaseMatrix 12 x 24, z=24>
    >>> load("tanner-155", groups="0").k
    (60, 120)
    """
    for value, known in ((lifting, Lifting), (cells, Cells), (labels, Labels)):
        if value is not None:
            check_choice(value, known)
    for size in (z, table_z):
        if size is not None:
            check_size(1, 1, size)
    if isinstance(source, Design):
        design = resize(source, z, lifting)
    elif isinstance(source, str) and source in entries():
        design = entries()[source].build(z, lifting)
    elif not Path(source).exists():
        hint = suggestion(str(source), entries())
        raise InputError(f"'{source}' is neither a file nor in the catalogue; {hint}")
    else:
        path = Path(source, BEST_DESIGN) if Path(source).is_dir() else Path(source)
        if not path.exists():
            raise InputError(f"{source} is a folder, but not of a study that has a best design")
        try:
            design = _read(read_bytes(path), Options(z, lifting, table_z, cells, labels, variable))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return _regroup(design, groups, staircase)


def _regroup(design: Design, groups: str | Groups | None, staircase: bool | None) -> Design:
    """The lattice with these groups and staircase; None keeps what `design` has."""
    lattice = design if isinstance(design, QCLattice) else None
    if groups is None and staircase is None:
        return design
    if staircase is None:
        staircase = lattice is None or lattice.staircase
    if groups is not None:
        levels = parse_groups(groups) if isinstance(groups, str) else [groups]
        return QCLattice(base_of(design), *levels, staircase=staircase)
    if lattice is None:
        raise InputError("the staircase belongs to a lattice: give --groups too")
    return QCLattice(lattice.base, *lattice.groups, staircase=staircase)


def _read(data: bytes, options: Options) -> Design:
    if is_array_file(data):
        return resize(read_array_file(data, options), options.z, options.lifting)
    text = decode(data)
    if text.lstrip().startswith("{") or f'"{FORMAT}"' in text[:2000]:
        return resize(read_json(text), options.z, options.lifting)
    text = plain(text)
    for fits, read in ((is_mtx, read_mtx), (is_alist, read_alist)):
        if fits(text):
            return from_bits(read(text), options, stated_z(text), stated_punctured(text))
    if is_basis(text):
        raise InputError("an fplll basis does not hold the lattice's codes: load its json or npz")
    return read_table(text, options)
