"""Reading back a C header, a SystemVerilog package or a VHDL package that qclattice wrote.

The numbers come from the declarations that a compiler sees. Nothing is evaluated, so a number must
be written in plain decimal. No pattern backtracks over more than a few hundred characters, which
keeps the time linear.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from ...support.errors import InputError
from ..base_matrix import BaseMatrix
from ..design import Design
from ..lattice import QCLattice
from ..limits import MAX_LENGTH, MAX_LEVELS, MAX_ONES, check_size
from ..rate_matching import RateMatching
from .hardware_constants import VERSION, VERSION_NAME, derived_sizes

_MOST_DECLARATIONS = 10_000
# Finding the rank of H is not linear in time, but it is quick up to the longest 5G code.
_LONGEST_WITH_EXACT_K = 30_000
_BLOCK_COMMENT = r"/\*.*?(?:\*/|\Z)"
_WHOLE = re.compile(r"0|[1-9][0-9]{0,8}")  # C would read a leading 0 as octal.
_REAL = re.compile(r"[0-9]{1,20}\.[0-9]{1,30}(?:[eE][-+]?[0-9]{1,2})?")


class _Syntax(NamedTuple):
    """The patterns of a language.

    Attributes:
        declaration: It ends where the value begins, and has the groups `name` and `type`.
        bounds: It finds a table's `size` in that type, once the spaces are gone, and any `bits`.
        past_the_bound: What the number of entries exceeds that size by.
    """

    comment: str
    declaration: str
    bounds: str
    past_the_bound: int = 0


_SIZE = r"(?P<size>\w++)(?P<more>[-+]1)?"
_C = _Syntax(
    rf"//[^\n]*|{_BLOCK_COMMENT}",
    r"(?:#[ \t]*+define[ \t]++|\b(const)\s++\w++\s++)(?P<name>\w++)"
    r"(?(1)\s*+(?P<type>\[[^\]]{0,200}+\])\s*+=)",
    rf"\[{_SIZE}\]",
)
_SYSTEM_VERILOG = _Syntax(
    _C.comment,
    r"\b(?:localparam|parameter)\s++(?P<type>\w++\s*+(?:\[[^\]]{0,200}+\])?+)"
    r"\s*+(?P<name>\w++)\s*+=",
    rf"\[(?P<bits>[0-9]{{1,2}})\*\(?{_SIZE}\)?-1:0\]",
)
_VHDL = _Syntax(
    rf"--[^\n]*|{_BLOCK_COMMENT}",
    r"(?i)\bconstant\s++(?P<name>\w++)\s*+:(?P<type>[^:;]{0,200}+):=",
    rf"\(0TO{_SIZE}\)",
    past_the_bound=1,
)


class Declarations:
    """The constants of a file, by their names in capitals and without a C header's prefix."""

    def __init__(
        self, text: str, syntax: _Syntax, matches: list[re.Match[str]], prefix: str
    ) -> None:
        self._text, self._syntax, self._prefix = text, syntax, prefix
        self._matches: dict[str, list[re.Match[str]]] = {}
        for match in matches:
            if (name := match["name"].upper()).startswith(prefix):
                self._matches.setdefault(name.removeprefix(prefix), []).append(match)

    def __contains__(self, name: str) -> bool:
        return name in self._matches

    def whole(self, name: str) -> int:
        return _whole(name, self._value(name))

    def flag(self, name: str) -> bool:
        if (value := self.whole(name)) > 1:
            raise InputError(f"{name} must be 0 or 1, not {value}")
        return bool(value)

    def real(self, name: str) -> float:
        value = self._value(name)
        return float(value if _REAL.fullmatch(value) else _whole(name, value))

    def table(self, name: str, size_name: str, extra: int = 0) -> list[int]:
        """The table, which must have `extra` more entries than the scalar `size_name` says."""
        size, value = self.whole(size_name) + extra, self._value(name)
        if value[:1] + value[-1:] not in ("{}", "()"):
            raise InputError(f"{name} must be a list of numbers in brackets")
        listed = value[1:-1].strip().removesuffix(",")
        if (count := listed.count(",") + 1) > MAX_ONES:
            raise InputError(f"{name} has {count:,} entries; the limit is {MAX_ONES:,}")
        if count != max(size, 1):
            stated = f"{size_name}{f' + {extra}' * bool(extra)} is {size}"
            raise InputError(f"{name} has {count} entries, but {stated}")
        if bits := self._checked_bounds(name, count).groupdict().get("bits"):
            return [_sized(name, entry, int(bits)) for entry in listed.split(",")][:size]
        if count == 1:
            listed = listed.rpartition("=>")[2]
        return [_whole(name, entry) for entry in listed.split(",")][:size]

    def parts(self, items: list[int], starts_name: str, size_name: str) -> list[list[int]]:
        """`items`, cut where the table `starts_name` says."""
        starts = self.table(starts_name, size_name, extra=1)
        if (starts[0], starts[-1]) != (0, len(items)) or starts != sorted(starts):
            raise InputError(f"{starts_name} must rise from 0 to {len(items)}")
        return [items[first:end] for first, end in pairwise(starts)]

    def _checked_bounds(self, name: str, count: int) -> re.Match[str]:
        """A compiler may cut or pad a table that is declared with another size, without a word."""
        kind = "".join((self._matches[name][0]["type"] or "").upper().split())
        if not (bounds := re.search(self._syntax.bounds, kind)):
            raise InputError(f"the size of {name} is not declared as qclattice writes it")
        written = bounds["size"].removeprefix(self._prefix)
        size = self.whole(written) if written in self else _whole(name, written)
        size += int(bounds["more"] or 0) + self._syntax.past_the_bound
        if size != count:
            raise InputError(f"{name} has {count} entries, but is declared with {size}")
        return bounds

    def _value(self, name: str) -> str:
        matches = self._matches.get(name, [])
        if len(matches) != 1:
            raise InputError(f"{name} must be declared once, but is {len(matches)} times")
        start, is_macro = matches[0].end(), matches[0]["type"] is None
        if (end := self._text.find("\n" if is_macro else ";", start)) < 0:
            raise InputError(f"the file ends within {name}")
        return self._text[start:end].strip()


def declarations_in(text: str) -> Declarations | None:
    """None unless `text` declares the version of our layout, in one of the three languages."""
    if VERSION_NAME not in text.upper():
        return None
    for syntax in _C, _SYSTEM_VERILOG, _VHDL:
        code = re.sub(syntax.comment, " ", text, flags=re.DOTALL)
        matches = [*_at_most(re.finditer(syntax.declaration, code))]
        names = [match["name"].upper() for match in matches]
        if not (versions := [name for name in names if name.endswith(VERSION_NAME)]):
            continue
        if len(versions) > 1:
            raise InputError(f"the file declares {len(versions)} designs: keep one in a file")
        declared = Declarations(code, syntax, matches, versions[0].removesuffix(VERSION_NAME))
        if (version := declared.whole(VERSION_NAME)) != VERSION:
            raise InputError(f"the file has version {version}; this release reads {VERSION}")
        return declared
    return None


def declared_design(declared: Declarations) -> Design:
    shape = declared.whole("BLOCK_ROWS"), declared.whole("BLOCK_COLUMNS")
    z = declared.whole("Z")
    check_size(*shape, z, declared.whole("CIRCULANTS"))
    flags = declared.table("COLUMN_PUNCTURED", "BLOCK_COLUMNS")
    if max(flags) > 1:
        raise InputError("COLUMN_PUNCTURED must hold only 0 and 1")
    punctured = [column for column, flag in enumerate(flags) if flag]
    matching = RateMatching.of(*(_bits(declared, kind.upper()) for kind in RateMatching._fields))
    base = BaseMatrix(shape, z, _circulants(declared), punctured, matching)
    if "COLUMN_MAPPING" in declared:
        base = base.mapped_as(declared.table("COLUMN_MAPPING", "SENT_COLUMNS"))
    _check_sizes(declared, base)
    return _lattice(declared, base) if "UPPER_LEVELS" in declared else base


def declared_layers(declared: Declarations) -> list[int]:
    """The block rows in the order of decoding."""
    rows = declared.table("LAYER_ROW", "BLOCK_ROWS")
    if set(rows) != set(range(len(rows))):
        raise InputError(f"LAYER_ROW must list each block row once, from 0 to {len(rows) - 1}")
    return rows


def _circulants(declared: Declarations) -> list[tuple[int, int, int]]:
    columns = declared.table("CIRCULANT_COLUMN", "CIRCULANTS")
    layers = declared.parts(columns, "LAYER_START", "BLOCK_ROWS")
    order = declared_layers(declared)
    rows = (row for row, layer in zip(order, layers, strict=True) for _ in layer)
    return [*zip(rows, columns, declared.table("CIRCULANT_SHIFT", "CIRCULANTS"), strict=True)]


def _bits(declared: Declarations, kind: str) -> Iterator[int]:
    firsts, lasts = (declared.table(f"{kind}_{end}", f"{kind}_RUNS") for end in ("FIRST", "LAST"))
    runs = [range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]
    if not all(runs):
        raise InputError(f"a run's {kind}_LAST is below its {kind}_FIRST")
    if sum(map(len, runs)) > MAX_LENGTH:
        raise InputError(f"the {kind.lower()} bits are limited to {MAX_LENGTH:,}")
    return chain.from_iterable(runs)


def _check_sizes(declared: Declarations, base: BaseMatrix) -> None:
    code = base.code
    for name, value, _ in derived_sizes(base):
        if declared.whole(name) != value:
            raise InputError(f"{name} is {declared.whole(name)}, but the tables give {value}")
    k = declared.whole("K")
    if code.n <= _LONGEST_WITH_EXACT_K and k != code.k:
        raise InputError(f"K is {k}, but the tables give {code.k}")
    if not code.n - code.m <= k <= code.n:
        raise InputError(f"K is {k}, but the tables give {code.n - code.m} to {code.n}")


def _lattice(declared: Declarations, base: BaseMatrix) -> QCLattice:
    if declared.whole("UPPER_LEVELS") >= MAX_LEVELS:
        raise InputError(f"a lattice is limited to {MAX_LEVELS} coded levels")
    members = declared.table("MEMBER_ROW", "GROUP_MEMBERS")
    groups = declared.parts(members, "GROUP_START", "GROUPS")
    numbers = declared.parts([*range(len(groups))], "LEVEL_START", "UPPER_LEVELS")
    levels = ([groups[number] for number in level] for level in numbers)
    staircase, dense = declared.flag("STAIRCASE"), declared.whole("DENSE_CHECKS")
    return QCLattice(base, *levels, staircase=staircase, dense=dense)


def _at_most(matches: Iterator[re.Match[str]]) -> Iterator[re.Match[str]]:
    for count, match in enumerate(matches):
        if count == _MOST_DECLARATIONS:
            raise InputError(f"a header is limited to {_MOST_DECLARATIONS:,} declarations")
        yield match


def _whole(name: str, written: str) -> int:
    if not _WHOLE.fullmatch(written := written.strip()):
        raise InputError(f"{name} has {written[:40]!r}, which is not a plain decimal number")
    return int(written)


def _sized(name: str, written: str, bits: int) -> int:
    """An entry of a packed vector. One of another width would displace all those before it."""
    width, _, digits = written.strip().partition("'d")
    if width != str(bits) or (value := _whole(name, digits)) >= 2**bits:
        raise InputError(
            f"{name} has {written.strip()[:40]!r}, but takes {bits}'d0 to {bits}'d{2**bits - 1}"
        )
    return value
