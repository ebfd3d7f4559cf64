"""Codes and lattices by name: the standards, the paper's, and what the bundled studies found."""

import re
from collections.abc import Callable
from functools import cache, partial
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..support.errors import InputError
from .base_matrix import BaseMatrix, Lifting
from .design import Design, resize
from .formats.cells import Row
from .formats.contents import Table
from .formats.design_json import read_json
from .formats.table import numbers_of
from .lattice import QCLattice
from .new_radio import LARGEST_Z, SET_OF_SIZE, base_graph, code_for

_NEW_RADIO = re.compile(r"5g-(?:(bg[12])-)?(\d{1,9})-(\d{1,9})")
_AR4JA_PRELIFT = 4  # So one punctured column of the protograph is four here.


class Entry(NamedTuple):
    description: str
    build: Callable[[int | None, Lifting | None], Design]


def catalogue() -> dict[str, str]:
    """The names that `load` knows, with descriptions.

    It also knows 5g-N-K, for K bits in N, and 5g-bg1-N-K and 5g-bg2-N-K, which name the base graph.

    >>> catalogue()["tanner-155"]
    "Tanner's (155, 64, 20) code, z=31"
    """
    return {name: entry.description for name, entry in entries().items()}


def entry_for(name: str) -> Entry | None:
    if parts := _NEW_RADIO.fullmatch(name):
        graph, sent, k = parts.groups()
        build = partial(_rate_matched, int(sent), int(k), graph)
        return Entry("5G NR, rate matched", _sized(build))
    return entries().get(name)


def record_file(name: str) -> str | None:
    """The text of the design file behind a name, if one of the bundled studies found it."""
    file = files("qclattice.studies") / "designs" / f"{name.replace('/', '-')}.json"
    return file.read_text(encoding="utf-8") if file.is_file() else None


@cache
def entries() -> dict[str, Entry]:
    found = {
        "chen2018-170": Entry("Chen, Kurkoski and Rosnes, Example 1: a lattice", _sized(_chen_170)),
        "chen2018-1152": Entry(
            "Chen, Kurkoski and Rosnes: modified 802.16e lattice", _sized(_chen_1152)
        ),
    }
    for file in sorted((files("qclattice.studies") / "designs").iterdir(), key=str):
        name = file.name.removesuffix(".json")
        build = _sized(partial(_found_by_study, name))
        found[name] = Entry(f"the design that the study {name} found", build)
    found["tanner-155"] = Entry("Tanner's (155, 64, 20) code, z=31", _sized(_tanner))
    for rate in _tables("802.16e"):
        about = f"WiMAX rate {rate}, z=96; other z by {_wimax_rule(rate)} lifting"
        found[f"802.16e-{rate}"] = Entry(about, partial(_wimax, rate))
    for name in _tables("802.11n"):
        length, rate = name.split("-")
        about = f"Wi-Fi rate {rate}, z={int(length) // 24}"
        found[f"802.11n-{name}"] = Entry(
            about, _sized(partial(_fixed, "802.11n", name, int(length) // 24))
        )
    for rate in _tables("802.11ad"):
        build = _sized(partial(_fixed, "802.11ad", rate, 42))
        found[f"802.11ad-{rate}"] = Entry(f"WiGig rate {rate}, z=42", build)
    about = "25G-EPON's mother code, z=256, before shortening and puncturing"
    found["802.3ca"] = Entry(about, _sized(partial(_fixed, "802.3ca", "mother", 256)))
    for name in _tables("ccsds"):
        about = (
            "telecommand, rate 1/2" if name.startswith("tc") else "deep space; 4 columns punctured"
        )
        found[f"ccsds-{name}"] = Entry(f"CCSDS {about}", _sized(partial(_ccsds, name)))
    for name in _tables("5g"):
        about = f"5G NR base graph {name[-1]}, z=384 or any lifting size; 2 columns punctured"
        found[f"5g-{name}"] = Entry(about, partial(_new_radio, name))
    return found


@cache
def _tables(standard: str) -> dict[str, str]:
    text = (files(__package__) / "tables" / f"{standard}.txt").read_text(encoding="utf-8")
    _, *parts = re.split(r"^\[(.+)\]$", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _table(standard: str, name: str) -> Table:
    lines = _tables(standard)[name].strip().splitlines()
    return numbers_of([Row(name, line.split()) for line in lines])


def _sized(build: Callable[[], Design]) -> Callable[[int | None, Lifting | None], Design]:
    """For a design that has no lifting rule of its own."""
    return lambda z, lifting: resize(build(), z, lifting)


def _wimax_rule(rate: str) -> Lifting:
    return "modulo" if rate == "2/3A" else "floor"


def _wimax(rate: str, z: int | None, lifting: Lifting | None) -> Design:
    base = BaseMatrix.from_table(_table("802.16e", rate), 96)
    return resize(base, z, lifting or _wimax_rule(rate))


def _fixed(standard: str, name: str, z: int) -> BaseMatrix:
    return BaseMatrix.from_table(_table(standard, name), z)


def _ccsds(name: str) -> BaseMatrix:
    table, (family, size, *_) = _table("ccsds", name), name.split("-")
    rows, columns = len(table), len(table[0])
    if family == "tc":
        return BaseMatrix.from_table(table, int(size) // columns)
    punctured = range(columns - _AR4JA_PRELIFT, columns)
    return BaseMatrix.from_table(table, int(size) // (columns - rows), punctured)


def _rate_matched(sent: int, k: int, graph: str | None) -> BaseMatrix:
    return code_for({name: np.array(_table("5g", name)) for name in _tables("5g")}, sent, k, graph)


def _new_radio(name: str, z: int | None, lifting: Lifting | None) -> Design:
    z = LARGEST_Z if z is None else z
    if lifting == "floor" or (lifting and z not in SET_OF_SIZE):
        return resize(_new_radio(name, LARGEST_Z, None), z, lifting)
    if z not in SET_OF_SIZE:
        sizes = ", ".join(map(str, sorted(SET_OF_SIZE)))
        raise InputError(f"5G has no lifting size {z}: give --lifting, or one of {sizes}")
    return base_graph(np.array(_table("5g", name)), z)


def _tanner() -> BaseMatrix:
    return BaseMatrix.from_table([[5**i * 2**j % 31 for j in range(5)] for i in range(3)], 31)


def _chen_170() -> QCLattice:
    table = [[7, 13, 19, 22, 31], [1, 11, 3, 2, 19], [31, 25, 18, 3, 26]]
    return QCLattice(BaseMatrix.from_table(table, 34), [[0]])


def _chen_1152() -> QCLattice:
    standard = np.array(_table("802.16e", "1/2"))
    table = np.where(standard < 0, -1, standard % 48)
    table[(1, 1, 4, 8, 10), (6, 12, 15, 18, 19)] = -1, 33, 6, 10, 46
    return QCLattice(BaseMatrix.from_table(table.tolist(), 48), [[1, 8], [4, 10]])


def _found_by_study(name: str) -> Design:
    return read_json(record_file(name) or "")
