"""Telling a file's format by its content, and handing it to that format's reader."""

import io
import zipfile
from contextlib import suppress

from ...support.errors import InputError
from ..design import resize
from .alist import is_alist, read_alist
from .arrays import read_arrays
from .choice import choose_orientation, pick
from .contents import Facts, Loaded, Options
from .design_json import FORMAT, design_from_json, parse_json
from .fplll import is_basis
from .latex import is_latex, latex_tables
from .matlab import is_mat, mat_arrays
from .matrix_market import is_mtx, read_mtx
from .numpy_files import is_npy, numpy_arrays
from .pchk import is_pchk, read_pchk
from .sections import read_plain_text
from .source import source_tables
from .text import MAX_FILE_BYTES, decode, facts_near, plain, without_point_zero
from .trees import tables_in, yaml_tables
from .workbook import workbook_sheets


def read(data: bytes, options: Options) -> Loaded:
    is_zip = data.startswith(b"PK\x03\x04")
    if is_zip and _is_workbook(data):
        return pick(workbook_sheets(data), options, "sheets")
    if is_zip or is_npy(data):
        return read_arrays(numpy_arrays(data, options.variable), options)
    if is_mat(data):
        return read_arrays(mat_arrays(data, options.variable), options)
    if is_pchk(data):
        return choose_orientation(read_pchk(data), options, Facts())
    return _read_text(decode(data), options)


def _read_text(text: str, options: Options) -> Loaded:
    opening = "".join(text[:2000].split())
    if opening.startswith(('{"', '[{"')) or f'"{FORMAT}"' in opening:
        tree = parse_json(text)
        if isinstance(tree, dict) and tree.get("format") == FORMAT:
            return resize(design_from_json(tree), options.z, options.lifting)
        return pick(list(tables_in(tree, "", Facts())), options)
    text = plain(text)
    whole = without_point_zero(text)
    for fits, read_matrix in ((is_mtx, read_mtx), (is_alist, read_alist)):
        if options.cells in (None, "bits", "shifts") and fits(whole):
            return choose_orientation(read_matrix(whole), options, facts_near(text))
    if is_basis(text):
        raise InputError("an fplll basis does not hold the lattice's codes: load its json or npz")
    if is_latex(text):
        return pick(latex_tables(text), options, "LaTeX tables")
    if tables := yaml_tables(text) or source_tables(text):
        return pick(tables, options)
    return read_plain_text(text, options)


def _is_workbook(data: bytes) -> bool:
    """Refuses one that is too large unpacked. zipfile holds a member to the size that it states."""
    with suppress(zipfile.BadZipFile, OSError, NotImplementedError, UnicodeError, OverflowError):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if any(member.filename == "xl/workbook.xml" for member in members):
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise InputError(f"a workbook is limited to {MAX_FILE_BYTES // 2**20} MiB unpacked")
            return True
    return False
