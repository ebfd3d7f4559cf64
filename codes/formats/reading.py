"""Telling a file's format by its content, and handing it to that format's reader."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...support.errors import InputError, warn
from ..design import resize
from .account import LayoutError, LineIndex, Lines
from .alist import is_alist, read_alist
from .arrays import read_arrays
from .choice import choose_orientation, pick
from .contents import Facts, Found, Options, found
from .design_json import FORMAT, design_from_json, parse_json
from .documents import json_tables, yaml_tables
from .drawings import redrawn
from .excerpts import advice_on_lines, count_of_numbers, only_lines, rows_of_shape
from .fplll import is_basis
from .hardware_reading import declarations_in, declared_design
from .latex import is_latex, latex_tables
from .matlab import is_mat, mat_arrays
from .matrix_market import is_mtx, read_mtx
from .numpy_files import is_npy, numpy_arrays
from .pchk import is_pchk, read_pchk
from .readings import read_rows
from .sections import read_plain_text
from .sizes import not_binding
from .source import source_tables
from .statements import Statements
from .text import MAX_FILE_BYTES, decode, plain, without_point_zero
from .workbook import workbook_sheets

# A reader of text also gets what the file states outside the lines that are read.
_Reader = Callable[[str, Options, Facts], Found]


def read(data: bytes, options: Options) -> Found:
    is_zip = data.startswith(b"PK\x03\x04")
    if is_zip and _is_workbook(data):
        return pick(workbook_sheets(data, _read_sheet), options, "sheets")
    if not (is_zip or is_npy(data) or is_mat(data) or is_pchk(data)):
        return _read_excerpt(decode(data), options, _read_text)
    if options.lines:
        raise InputError("--lines is for a text or a workbook, so leave it out")
    if is_pchk(data):
        return choose_orientation(read_pchk(data), options, Facts(role="Neal's pchk"))
    read_named = mat_arrays if is_mat(data) else numpy_arrays
    return read_arrays(read_named(data, options.variable), options)


def _read_sheet(text: str, options: Options) -> Found:
    return _read_excerpt(text, options, _read_plain)


def _read_excerpt(text: str, options: Options, read_text: _Reader) -> Found:
    """Follow `--lines` and `--shape`, and suggest them if no table is found."""
    outer = Facts()
    if options.lines:
        outer = _stated_for_any_lines(text, options)
        text = only_lines(text, options.lines)
    if options.shape and options.variable is None and (design := _read_shape(text, options, outer)):
        return design
    try:
        return read_text(text, options, outer)
    except LayoutError as error:
        text = plain(text)
        advice = advice_on_lines(
            text, Statements(text, is_source=True, outer=outer).of_only_table()
        )
        if options.shape and options.variable is None:
            height, width = options.shape
            count = f"{options.lines or 'the file'}: there are {count_of_numbers(text)} numbers"
            raise InputError(
                f"{count}, but --shape {height}x{width} needs {height * width}; {advice}"
            ) from None
        raise InputError(f"{error}; {advice}") from None


def _stated_for_any_lines(text: str, options: Options) -> Facts:
    """The file's constants hold for any of its lines, and so does its z unless one is given."""
    whole = Statements(plain(text), is_source="[" in text or "{" in text).of_only_table()
    lines, own = whole.sending_lines, options.lines
    if lines and own and not own.first <= lines.first <= own.last:
        warn(f"the puncturing on {lines} is outside {own.option}, and is not read")
    z = None if options.z and not options.lifting else whole.z
    return Facts(z=z, z_lines=whole.z_lines, constants=whole.constants)


def _read_shape(text: str, options: Options, outer: Facts) -> Found | None:
    """None unless the text has just the numbers that `--shape` asks for."""
    assert options.shape
    text = plain(text)
    facts = Statements(text, is_source="[" in text or "{" in text, outer=outer).of_only_table()
    if (rows := rows_of_shape(text, options.shape, facts, options)) is None:
        return None
    return read_rows(rows, facts, replace(options, labels=options.labels or "none"), is_array=True)


def _read_text(text: str, options: Options, outer: Facts) -> Found:
    opening = "".join(text.lstrip()[:2000].split())
    if opening.startswith(('{"', '[{"')) or f'"{FORMAT}"' in opening:
        tree = parse_json(text)
        if isinstance(tree, dict) and tree.get("format") == FORMAT:
            design = resize(design_from_json(tree), options.z, options.lifting)
            return found(design, options, Facts(lines=_extent(text)), "a design file")
        return pick(json_tables(tree, text), options)
    text = plain(text)
    if declared := declarations_in(text):
        design = resize(declared_design(declared), options.z, options.lifting)
        return found(design, options, Facts(lines=_extent(text)), "a header that qclattice wrote")
    whole = without_point_zero(text)
    for name, fits, read_matrix in (
        ("MatrixMarket", is_mtx, read_mtx),
        ("alist", is_alist, read_alist),
    ):
        if options.cells in (None, "bits", "shifts") and fits(whole):
            facts = Statements(text).of_only_table()
            facts = facts._replace(role=name, lines=_extent(text), sizes=not_binding(facts.sizes))
            return choose_orientation(read_matrix(whole), options, facts)
    if is_basis(text):
        raise InputError("an fplll basis does not hold the lattice's codes: load its json or npz")
    if is_latex(text):
        return pick(latex_tables(text, Statements(text, outer=outer)), options, "LaTeX tables")
    if tables := yaml_tables(text) or source_tables(text, outer):
        return pick(tables, options)
    return _read_plain(text, options, outer)


def _read_plain(text: str, options: Options, outer: Facts) -> Found:
    text = redrawn(text) if options.cells in (None, "bits") else text
    return read_plain_text(text, Statements(text, outer=outer), options)


def _extent(text: str) -> Lines:
    """The lines from the first that is not empty to the last."""
    first = re.search(r"\S", text)
    return LineIndex(text).lines(first.start() if first else 0, len(text.rstrip()) - 1)


def _is_workbook(data: bytes) -> bool:
    """Refuses one that is too large unpacked. zipfile holds a member to the size that it states."""
    with suppress(zipfile.BadZipFile, OSError, NotImplementedError, UnicodeError, OverflowError):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if any(member.filename == "xl/workbook.xml" for member in members):
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise InputError(f"a workbook is limited to {MAX_FILE_BYTES // 2**20} MiB unpacked")
            return True
    return False
