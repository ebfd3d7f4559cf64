"""Codes and lattices by name: the standards, the paper's, and what the bundled studies found."""

import re
from collections.abc import Callable
from functools import cache, partial
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..support.arrays import Ints
from ..support.errors import InputError
from .base_matrix import BaseMatrix, Lifting
from .design import Design, resize
from .formats.design_json import read_json
from .lattice import QCLattice

_NR_SETS = (2, 3, 5, 7, 9, 11, 13, 15)  # each set of lifting sizes is one of these times 2^j
_NR_SIZES = {a << j: index for index, a in enumerate(_NR_SETS) for j in range(8) if a << j <= 384}


class Entry(NamedTuple):
    description: str
    build: Callable[[int | None, Lifting | None], Design]


def catalogue() -> dict[str, str]:
    """Each name that `load` knows, with a description.

    >>> catalogue()["tanner-155"]
    "Tanner's (155, 64, 20) code, z=31"
    """
    return {name: entry.description for name, entry in entries().items()}


@cache
def entries() -> dict[str, Entry]:
    found = {
        "chen2018-170": Entry("Chen, Kurkoski and Rosnes, Example 1: a lattice", _sized(_chen_170)),
        "chen2018-1152": Entry(
            "Chen, Kurkoski and Rosnes: modified 802.16e lattice", _sized(_chen_1152)
        ),
    }
    for file in sorted((files("qclattice.studies") / "designs").iterdir(), key=str):
        name, build = file.name.removesuffix(".json"), _sized(partial(_found_by_study, file.name))
        found[name] = Entry(f"the lattice that the study {name} found", build)
    found["tanner-155"] = Entry("Tanner's (155, 64, 20) code, z=31", _sized(_tanner))
    for rate in _tables("802.16e"):
        about = f"WiMAX rate {rate}, z=96; other z by {_wimax_rule(rate)} lifting"
        found[f"802.16e-{rate}"] = Entry(about, partial(_wimax, rate))
    for name in _tables("802.11n"):
        length, rate = name.split("-")
        about = f"Wi-Fi rate {rate}, z={int(length) // 24}"
        found[f"802.11n-{name}"] = Entry(about, _sized(partial(_wifi, name, int(length) // 24)))
    for name in _tables("5g"):
        about = f"5G NR base graph {name[-1]}, z=384 or any lifting size; 2 columns punctured"
        found[f"5g-{name}"] = Entry(about, partial(_new_radio, name))
    return found


@cache
def _tables(standard: str) -> dict[str, Ints]:
    text = (files(__package__) / "tables" / f"{standard}.txt").read_text(encoding="utf-8")
    _, *parts = re.split(r"^\[(.+)\]$", text, flags=re.MULTILINE)
    return {
        name: np.loadtxt(rows.splitlines(), dtype=np.int64)
        for name, rows in zip(parts[::2], parts[1::2], strict=True)
    }


def _sized(build: Callable[[], Design]) -> Callable[[int | None, Lifting | None], Design]:
    """For a design that has no lifting rule of its own."""
    return lambda z, lifting: resize(build(), z, lifting)


def _wimax_rule(rate: str) -> Lifting:
    return "modulo" if rate == "2/3A" else "floor"


def _wimax(rate: str, z: int | None, lifting: Lifting | None) -> Design:
    base = BaseMatrix.from_table(_tables("802.16e")[rate].tolist(), 96)
    return resize(base, z, lifting or _wimax_rule(rate))


def _wifi(name: str, z: int) -> BaseMatrix:
    return BaseMatrix.from_table(_tables("802.11n")[name].tolist(), z)


def _new_radio(name: str, z: int | None, lifting: Lifting | None) -> Design:
    z = 384 if z is None else z
    if lifting == "floor" or (lifting and z not in _NR_SIZES):
        return resize(_new_radio(name, 384, None), z, lifting)
    if z not in _NR_SIZES:
        sizes = ", ".join(map(str, sorted(_NR_SIZES)))
        raise InputError(f"5G has no lifting size {z}: give --lifting, or one of {sizes}")
    table = _tables("5g")[name]
    edges = np.column_stack([table[:, :2], table[:, 2 + _NR_SIZES[z]] % z])
    return BaseMatrix(tuple(table[:, :2].max(axis=0) + 1), z, edges, punctured=(0, 1))


def _tanner() -> BaseMatrix:
    return BaseMatrix.from_table([[5**i * 2**j % 31 for j in range(5)] for i in range(3)], 31)


def _chen_170() -> QCLattice:
    table = [[7, 13, 19, 22, 31], [1, 11, 3, 2, 19], [31, 25, 18, 3, 26]]
    return QCLattice(BaseMatrix.from_table(table, 34), [[0]])


def _chen_1152() -> QCLattice:
    standard = _tables("802.16e")["1/2"]
    table = np.where(standard < 0, -1, standard % 48)
    table[(1, 1, 4, 8, 10), (6, 12, 15, 18, 19)] = -1, 33, 6, 10, 46
    return QCLattice(BaseMatrix.from_table(table.tolist(), 48), [[1, 8], [4, 10]])


def _found_by_study(file: str) -> Design:
    return read_json((files("qclattice.studies") / "designs" / file).read_text(encoding="utf-8"))
