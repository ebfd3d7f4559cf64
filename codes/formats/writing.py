"""Exporting a design, or one of its matrices, in a format chosen by name."""

from pathlib import Path
from typing import Literal, get_args

from ...support.atomic import write_atomically
from ...support.errors import InputError, check_choice, warn
from ..design import Design, base_of, code_at
from ..lattice import QCLattice
from .alist import write_alist
from .design_json import write_json
from .fplll import write_fplll
from .generator import write_generator
from .hardware_constants import DecoderData
from .hardware_writing import LANGUAGES, identifier_of
from .matlab import write_mat
from .matrix_market import write_mtx
from .numpy_files import write_npz
from .shift_tables import write_csv, write_latex, write_qc, write_txt

Format = Literal[
    "json", "txt", "csv", "qc", "alist", "mtx", "npz", "mat", "latex", "fplll", "h", "sv", "vhd"
]
FORMATS_WITH_DECODER = "json", *LANGUAGES
_FORMATS_WITH_MAPPING = *FORMATS_WITH_DECODER, "npz", "mat"

_DESIGN_AND_MATRIX = {"npz": write_npz, "mat": write_mat}
_MATRIX = {"alist": write_alist, "mtx": write_mtx}
_SHIFTS = {"txt": write_txt, "csv": write_csv, "qc": write_qc, "latex": write_latex}


def export(
    design: Design,
    path: str | Path,
    format: Format | None = None,
    level: int | str = "qc",
    *,
    generator: bool = False,
    systematic: bool = False,
    decoder: DecoderData | None = None,
    name: str | None = None,
) -> None:
    """Write a design to a file, which is replaced atomically.

    Args:
        design: A base matrix or a lattice.
        path: The file.
        format: "json", "npz" or "mat" for the whole design; "txt", "csv", "qc" or "latex" for its
            shifts; "alist" or "mtx" for one H; "fplll" for a lattice's basis; "h", "sv" or "vhd"
            for a C header, a SystemVerilog package or a VHDL package. By default
            the ending of `path` says which, with .tex for "latex".
        level: Which matrix, where one is written: "qc", or a lattice's level 0, 1, ...
        generator: Write that code's generator matrix G and the message's positions, in place
            of H: as "txt", "csv", "mtx", "npz" or "mat".
        systematic: The same, for the G that has the message in its first k bits.
        decoder: What `evaluate.decoder_data` gives. It goes into "json", "h", "sv" and "vhd".
        name: What a header's identifiers, or a package's name, begin with. By default it is the
            name of the file.
    """
    format = format or format_of(Path(path))
    if not isinstance(decoder, DecoderData | None):
        raise InputError("the decoder must be given as evaluate.decoder_data(decoder)")
    if decoder and format not in FORMATS_WITH_DECODER:
        warn(f"{format} cannot hold the decoder: use {', '.join(FORMATS_WITH_DECODER)}")
    if base_of(design).mapping and format not in _FORMATS_WITH_MAPPING:
        warn(f"{format} cannot hold the mapping onto QAM: use {', '.join(_FORMATS_WITH_MAPPING)}")
    if generator or systematic:
        content = write_generator(code_at(design, level), format, systematic)
    else:
        content = render(design, format, level, decoder, name or Path(path).stem)
    write_atomically(path, content)


def format_of(path: Path) -> Format:
    by_ending: dict[str, Format] = {ending_of(format): format for format in get_args(Format)}
    by_ending[".vhdl"] = "vhd"
    if path.suffix.lower() not in by_ending:
        raise InputError(f"give --format, or end {path.name} in one of {', '.join(by_ending)}")
    return by_ending[path.suffix.lower()]


def ending_of(format: Format) -> str:
    return ".tex" if format == "latex" else f".{format}"


def render(
    design: Design,
    format: Format,
    level: int | str = "qc",
    decoder: DecoderData | None = None,
    name: str = "",
) -> str | bytes:
    """What `export` writes."""
    check_choice(format, Format)
    code = code_at(design, level)
    if format == "json":
        return write_json(design, decoder.json_keys if decoder else None)
    if format == "fplll":
        return write_fplll(design)
    if format in LANGUAGES:
        if level != "qc":
            raise InputError(f"{format} holds the whole lattice: leave out --level, or use alist")
        return LANGUAGES[format](identifier_of(name)).file(design, decoder)
    if format in _DESIGN_AND_MATRIX:
        return _DESIGN_AND_MATRIX[format](design, code)
    if format in _MATRIX:
        return _MATRIX[format](code)
    if code.staircase:
        raise InputError(
            f"{format} cannot hold the staircase row of H{level}: use alist, mtx or json"
        )
    if code.is_dense:
        raise InputError(f"{format} holds shifts, and H{level} is dense: use alist, mtx or json")
    if isinstance(design, QCLattice) and level != "qc":
        return _SHIFTS[format](design.bases[int(level)])
    return _SHIFTS[format](base_of(design))
