"""What the titles, comments and constants of a text state: z, sizes and puncturing."""

import re
import string
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..limits import MAX_LENGTH
from ..rate_matching import RateMatching, parse_indices
from .account import LineIndex, covering
from .contents import Facts, ListedBits
from .sizes import Kind, Size, kind_of, not_binding
from .text import ROWS_ARE_CHECKS, SIGNATURE, Z_NAMES

# No pattern here may take more than linear time. Each starts at the beginning of a word or a line,
# and what it repeats is either bounded or never given back (`*+` and `++`).
_LINE_WITH_A_LETTER = re.compile(r"^[^A-Za-z\n]*+[A-Za-z].*", re.MULTILINE)
_WHOLE = r"(?P<value>\d{1,9})(?:\.0+)?(?![\w.]{0,20}\d)"
_Z = re.compile(rf"(?<![\w.])z\$?[ \t]*+[=:][ \t,;]*+\$?{_WHOLE}", re.IGNORECASE)
_Z_IN_WORDS = re.compile(
    r"(?<![\w.])(?<!max )(?<!maximum )"
    r"(?:zc[ \t]*+[=:]|(?:lifting|circulant|expansion)[ _](?:size|factor)[ \t]*+(?:[=:]|of|is)?)"
    rf"[ \t]*+{_WHOLE}(?![ \t,]*+[\d/:]|[ \t]*+(?:to|-)[ \t]*+\d)",
    re.IGNORECASE,
)
_TYPE = r"(?:u?int\w{0,8}|natural|positive|[iu](?:\d\d?|size))(?: range [\w -]{1,30})?"
_SETTING = re.compile(
    r"(?:[#`]define[ \t]++(?P<macro>\w++)[ \t]++"
    r"|(?<![\w.])\.?(?P<name>[A-Za-z_][\w.]*+)[\"'$]?[ \t]*+"
    rf"(?::[ \t]*+{_TYPE}[ \t]*+:?=|:?=|:|<-)[ \t,$]*+)"
    r"\(?(?:\([a-z][\w ]{1,20}\))?(?P<value>-?0x[\da-f]{1,8}|-?\d{1,10})(?:\.0*+)?[ul]{0,3}"
    r"(?![\w.]{0,20}\d|\w|\)?[ \t]*+(?:[*+:^<]|/[^/*]|[x-][ \t]*+\w)|[ \t,]++-?\d"
    r"|[ \t]*+(?:to |\.\.))",  # An expression, a list or a range states no one value.
    re.IGNORECASE,
)
_SIDES = re.compile(
    r"(?<![\w.])(\d{1,6}) ?[x\u00d7] ?(\d{1,6})(?![\w.]{0,20}\d|\w| ?x)|"
    r"^[^\w\n]*+(?:size|shape|dim\w{0,8}) ?[=:][ \t(\[]*+(\d{1,6})[ \t,]++(\d{1,6})[ \t)\]]*+$",
    re.MULTILINE,
)
_ABOUT_A_MATRIX = re.compile(r"matrix|base|size|shape|dim|table|\bH\b", re.IGNORECASE)
_N_AND_K = re.compile(r"[(\[](\d{2,6}), ?(\d{1,6})(?:, ?\d{1,4})?[)\]]")
_ABOUT_A_CODE = re.compile(r"\bcode\b|LDPC|\(n, ?k", re.IGNORECASE)
_OUR_INDICES = re.compile(
    r"^[^\w\n]*+(punctured|\w++ bits) = (\d++(?:[ ,-]++\d++)*+)", re.MULTILINE
)
_LISTED_BITS = re.compile(
    r"^[ \t]*+(?P<key>punctur|unsent|shorten)[a-z]{0,3}(?:[ _](?:bits|columns))?[ \t]*+"
    r"(?:[\[(](?P<count>\d{1,9})[\])])?[ \t]*+:(?P<bits>[\d \t,]*+)$",
    re.MULTILINE | re.IGNORECASE,
)
_FIELD = re.compile(r"\bGF ?\(?(\d{1,5})(?:\^(\d))?|non-?binary|\bNB[-_ ]LDPC", re.IGNORECASE)
_PUNCTURING = re.compile(r"punctur|transmit|\b(?:5G|BG[12]|AR4JA)\b", re.IGNORECASE)
_KEY_AND_NUMBER = re.compile(r"^[#% \t]*+(\w{1,20})[ \t,;]++(\d{1,9})[ \t,;]*+$", re.MULTILINE)
_LOOP_NAMES = "n", "k", "m"  # Code uses these for counters too.
# A script may have these for its constellation, or for the length of its run.
_USED_BY_SIMULATIONS = re.compile(r"[Mmk]|\w{0,10}[Bb]its")
_CONSTANT_OR_COMMENT = re.compile(r"const|param|//|[#%*.]")
_CONTEXT = 60  # So many characters beside a statement tell what it is about.
_MOST_NEAR = 50  # Of the statements before a table, so many of the last can be about it.


class _Stated(NamedTuple):
    """A statement at `offset` in the text. That of `A.n` or `A_N` has the owner "a"."""

    offset: int
    kind: Kind | None  # None stands for z.
    value: int
    wording: str = ""
    owner: str = ""
    is_binding: bool = True


class Statements:
    """The statements of a text, found in one pass so that each of its tables can have its own.

    In source code, the constants for z have more names, and arguments are no statements. If the
    text is a part of a file, `outer` has the z and the constants of the rest.
    """

    def __init__(self, text: str, is_source: bool = False, outer: Facts | None = None) -> None:
        self._text, self._is_source = text, is_source
        self.index = LineIndex(text)
        self._spans = [line.span() for line in _LINE_WITH_A_LETTER.finditer(text)]
        settings = list(self._find(_SETTING))
        found = sorted([*self._z(settings), *self._sizes(settings)], key=lambda each: each.offset)
        self._unowned = [each for each in found if not each.owner]
        self._offsets = [each.offset for each in self._unowned]
        self._by_owner: dict[str, list[_Stated]] = defaultdict(list)
        for each in found:
            self._by_owner[each.owner].append(each)
        self._kinds_restated = _restated_kinds(self._unowned)
        outer = outer or Facts()
        constants = (outer.constants or {}) | _constants(settings)
        facts = self._general_facts()._replace(
            z=outer.z, z_lines=outer.z_lines, constants=constants
        )
        self._everywhere = self._with(self._unowned, facts)
        prefixed = self._with([each for each in found if each.owner], Facts()).sizes
        self._prefixed = not_binding(tuple(size for size in prefixed if size.kind in ("n", "k")))

    def of_only_table(self, name: str = "", start: int = 0) -> Facts:
        """The facts of the text's only table. A z before its `start` comes before one after it."""
        before = self._unowned[: bisect_left(self._offsets, start)]
        facts = self._with([each for each in before if each.kind is None], self._everywhere)
        facts = self._with(self._owned(name), facts)
        sizes = [
            size._replace(is_binding=False) if start and self._is_a_counter(size, start) else size
            for size in facts.sizes
        ]
        return facts._replace(sizes=tuple(sizes) or self._prefixed)

    def _is_a_counter(self, size: Size, table_start: int) -> bool:
        """Whether it is an n, k or m that the code sets after its table, perhaps to count."""
        is_later = size.lines is not None and size.lines > self.index.lines(table_start)
        return is_later and size.wording.partition(" ")[0] in _LOOP_NAMES

    def of_one_table(self, start: int, end: int, name: str = "") -> Facts:
        """The facts of one of several tables. `start` to `end` is the text since the one before.

        What is stated there comes before what is stated once for all, and after what has the
        table's own prefix.
        """
        first, last = bisect_left(self._offsets, start), bisect_left(self._offsets, end)
        near = self._unowned[max(first, last - _MOST_NEAR) : last]
        # A size that stands above the first table alone may be meant for any of them.
        near = [each for each in near if start or each.kind in self._kinds_restated]
        shared = self._everywhere._replace(sizes=not_binding(self._everywhere.sizes))
        return self._with(self._owned(name), self._with(near, shared))

    def _owned(self, name: str) -> list[_Stated]:
        name = name.lower()
        owners = name.rpartition(".")[0], name.partition(".")[0], name.partition("_")[0], name
        for owner in owners:
            if owner and owner in self._by_owner:
                return self._by_owner[owner][:_MOST_NEAR]
        return []

    def _with(self, statements: Sequence[_Stated], facts: Facts) -> Facts:
        """Add the statements to the facts. A name that is given two values states nothing."""
        by_name: dict[object, list[_Stated]] = defaultdict(list)
        for each in statements:
            by_name[each.kind, each.wording.strip(string.digits)].append(each)
        sizes = []
        for first, *others in by_name.values():
            if any(other.value != first.value for other in others):
                continue
            lines = self.index.lines(first.offset)
            if first.kind is None:
                facts = facts._replace(z=first.value, z_lines=lines)
            else:
                sizes.append(Size(first.kind, first.value, first.wording, lines, first.is_binding))
        kinds = {size.kind for size in sizes}
        kept = [size for size in facts.sizes if size.kind not in kinds]
        return facts._replace(sizes=(*sizes[:_MOST_NEAR], *kept))

    def _find(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        """Lines without a letter state nothing, and most of a large file is passed over."""
        for start, end in self._spans:
            yield from pattern.finditer(self._text, start, end)

    def _before(self, match: re.Match[str]) -> str:
        return self._text[max(match.pos, match.start() - _CONTEXT) : match.start()]

    def _around(self, match: re.Match[str]) -> str:
        end = min(match.endpos, match.end() + _CONTEXT)
        return self._before(match) + self._text[match.start() : end]

    def _z(self, settings: list[re.Match[str]]) -> list[_Stated]:
        """A constant comes before "z = 48" in a title, and that before "lifting size 48"."""
        constants = list(_z_constants(settings)) if self._is_source else []
        plain = [_Stated(each.start(), None, int(each["value"])) for each in self._find(_Z)]
        shared = {each.value for each in constants if not each.owner}
        if len(shared) == 1 or (constants and not plain):
            return constants
        in_words = (_Stated(m.start(), None, int(m["value"])) for m in self._find(_Z_IN_WORDS))
        return constants + plain or list(in_words)

    def _sizes(self, settings: list[re.Match[str]]) -> Iterator[_Stated]:
        for match in settings:
            if size := self._size_set_by(match):
                yield size
        for match in () if self._is_source else self._find(_KEY_AND_NUMBER):
            if (kind := kind_of(match[1])) and (value := int(match[2])) > 1:
                yield _Stated(match.start(), kind, value, f"{match[1]} = {value}")
        for match in self._find(_SIDES):
            rows, columns = (int(side) for side in match.groups() if side)
            if 0 < rows < columns and _ABOUT_A_MATRIX.search(self._around(match)):
                yield _Stated(match.start(), "rows", rows, f"{rows} rows")
                yield _Stated(match.start(), "columns", columns, f"{columns} columns")
        for match in self._find(_N_AND_K):
            n, k = int(match[1]), int(match[2])
            is_argument = self._is_source and self._before(match)[-1:].isalnum()
            if n > k > 1 and not is_argument and _ABOUT_A_CODE.search(self._around(match)):
                yield _Stated(match.start(), "n", n, f"n = {n}")
                yield _Stated(match.start(), "k", k, f"k = {k}")

    def _size_set_by(self, match: re.Match[str]) -> _Stated | None:
        name, value, before = _name(match), _value(match), self._before(match)
        if value < 2 or (self._is_source and before.count("(") > before.count(")")):
            return None
        owner, _, name = name.rpartition(".")
        if self._is_source:
            if name.lower() == "bits":  # In a decoder, this is the width of a message.
                return None
            is_nested = "{" in before or before[:1].isspace()
            if name in _LOOP_NAMES and is_nested and not _CONSTANT_OR_COMMENT.search(before):
                return None
            if not kind_of(name) and not re.search("max|min", name, re.IGNORECASE):
                owner, _, name = name.rpartition("_")
        elif len(name) > 2 and (word := before.split()[-1:]) and word[0].isalpha():
            name = f"{word[0]} {name}"  # "code length" is a size, and "punctured columns" is not.
        kind = kind_of(name)
        wording = f"{name.removeprefix('of ')} = {value}"
        is_variable = self._is_source and not (
            match["macro"] or _CONSTANT_OR_COMMENT.search(before)
        )
        is_binding = bool(owner) or not (is_variable and _USED_BY_SIMULATIONS.fullmatch(name))
        if kind is None:
            return None
        return _Stated(match.start(), kind, value, wording, owner.lower(), is_binding)

    def _general_facts(self) -> Facts:
        lists = list(self._find(_OUR_INDICES))
        listed = {match[1]: match[2] for match in lists}
        bits = (parse_indices(listed.get(f"{kind} bits", "")) for kind in RateMatching._fields)
        return Facts(
            punctured=parse_indices(listed.get("punctured", "")),
            rate_matching=RateMatching.of(*bits),
            sending_lines=covering(self.index.lines(match.start()) for match in lists),
            listed_bits=tuple(map(self._listed_bits, self._find(_LISTED_BITS))),
            field=self._field(),
            speaks_of_puncturing=any(self._find(_PUNCTURING)),
            is_ours=SIGNATURE in self._text.lstrip()[:200] or ROWS_ARE_CHECKS in self._text,
        )

    def _listed_bits(self, match: re.Match[str]) -> ListedBits:
        bits = tuple(int(bit[:10]) for bit in match["bits"].replace(",", " ").split())
        count = int(match["count"]) if match["count"] else None
        is_shortened = match["key"].lower() == "shorten"
        return ListedBits(is_shortened, bits[:MAX_LENGTH], count, self.index.lines(match.start()))

    def _field(self) -> Size | None:
        """The order q of a field that the text names, or 0 if it calls the code non-binary."""
        fields = [
            (int(match[1]) ** int(match[2] or 1) if match[1] else 0, match)
            for match in self._find(_FIELD)
        ]
        others = [(order, match) for order, match in fields if order not in (1, 2)]
        if not others:
            return None
        order, match = min(others, key=lambda each: each[0])
        wording = f"GF({order})" if order else "that the code is non-binary"
        return Size("n", order, wording, self.index.lines(match.start()))


def _name(setting: re.Match[str]) -> str:
    return setting["macro"] or setting["name"]


def _value(setting: re.Match[str]) -> int:
    return int(setting["value"], 16 if "x" in setting["value"].lower() else 10)


def _z_constants(settings: list[re.Match[str]]) -> Iterator[_Stated]:
    """A macro with any prefix holds for every table, and `A.z` or `A_z` for those of A."""
    for match in settings:
        name = _name(match).lower()
        own = next((z for z in Z_NAMES if name == z or name.endswith((f".{z}", f"_{z}"))), None)
        if own and _value(match) >= 0 and not name.startswith(("max", "min")):
            owner = "" if match["macro"] else name.removesuffix(own)[:-1]
            yield _Stated(match.start(), None, _value(match), owner=owner)


def _constants(settings: list[re.Match[str]]) -> dict[str, int]:
    """The names that are given one value only."""
    values = defaultdict(set)
    for match in settings:
        values[_name(match)].add(_value(match))
    return {name: own.pop() for name, own in values.items() if len(own) == 1}


def _restated_kinds(statements: list[_Stated]) -> set[Kind | None]:
    """z, and the sizes that are stated more than once, as they are if each table has its own."""
    kinds = [each.kind for each in statements]
    return {None} | {kind for kind in set(kinds) if kinds.count(kind) > 1}
