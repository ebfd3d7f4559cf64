"""H drawn in two characters, such as `X` and `.`, or in 0 and 1 without anything between them."""

import math
import re
from collections import Counter

_MARKS = "1xX*#@+\u2588\u25a0\u25cf\u2022"
_BLANKS = "0._-oO\u00b7\u25a1\u25cb\u2591"
_SEPARATORS = " \t,;|\"'[]()"
_LABEL = re.compile(r"[ \t]*+(?:[A-Za-z ]{0,10}\d{0,6} ?[:=])?")
_FEWEST_COLUMNS = 4
_MOST_BLANKS_A_CHARACTER = 8  # Filling up short rows may lengthen a drawing by this factor.
_LEAST_SHARE = 0.8  # A line with this share of marks and blanks is a row that has a typo.


def redrawn(text: str) -> str:
    """The text with a drawing's rows as cells of 1 and ".", or else the text as it is.

    Every line keeps its number, and a stray character stays in its row so that it is reported.
    """
    lines = text.split("\n")
    starts = [_label_length(line) for line in lines]
    counts = [Counter(line[start:]) for line, start in zip(lines, starts, strict=True)]
    pairs = Counter(pair for count in counts if (pair := _mark_and_blank(count)))
    if not pairs or pairs.most_common(1)[0][1] < 2:
        return text
    [((mark, blank), _)] = pairs.most_common(1)
    drawn = [_mark_and_blank(count) == (mark, blank) for count in counts]
    sizes = [count[mark] + count[blank] if blank else count[mark] for count in counts]
    rows = [
        line[start:] for line, start, is_row in zip(lines, starts, drawn, strict=True) if is_row
    ]
    others = (line for line, is_row in zip(lines, drawn, strict=True) if not is_row)
    size = sum(size for size, is_row in zip(sizes, drawn, strict=True) if is_row)
    if size <= sum(len(re.findall(r"\d+", line)) for line in others) or _are_numbers(
        rows, mark, blank
    ):
        return text
    if not blank:
        return _with_blanks_between(lines, starts, drawn, mark)
    width = Counter(s for s, is_row in zip(sizes, drawn, strict=True) if is_row).most_common(1)[0][
        0
    ]
    cells = str.maketrans(dict.fromkeys(_SEPARATORS, "") | {mark: "1", blank: "."})
    for i, line in enumerate(lines):
        symbols = line[starts[i] :].translate(cells)
        is_like_a_row = len(symbols) == width and sizes[i] >= _LEAST_SHARE * width
        if drawn[i] or is_like_a_row:
            lines[i] = " ".join(symbols)
    return "\n".join(lines)


def _label_length(line: str) -> int:
    label = _LABEL.match(line)
    return label.end() if label and label[0].strip() else 0


def _mark_and_blank(count: Counter[str]) -> tuple[str, str] | None:
    """The two characters of a drawn line. The blank is "" where it is left empty."""
    symbols = count.keys() - set(_SEPARATORS)
    marks, blanks = symbols & set(_MARKS), symbols & set(_BLANKS)
    if len(marks) != 1 or len(blanks) > 1 or marks | blanks != symbols:
        return None
    if not blanks:
        [mark] = marks
        has_gaps = count.total() > count[mark] > 1 and mark != "#"
        return (mark, "") if has_gaps and count.total() >= _FEWEST_COLUMNS else None
    is_long = sum(count[symbol] for symbol in symbols) >= _FEWEST_COLUMNS
    return (marks.pop(), blanks.pop()) if is_long else None


def _are_numbers(rows: list[str], mark: str, blank: str) -> bool:
    """Whether the rows are cells that the reader of tables understands, such as "1 0" or "-1 1"."""
    if mark == "x" and blank == "0":  # These may be polynomials.
        return all("xx" not in row and "00" not in row for row in rows)
    if mark != "1":
        return False
    if not blank:  # Ones with uneven gaps between them are drawn, and others are cells.
        return any(re.search("[\t,;|]", row) for row in rows) or len(set(rows)) == 1
    words = [re.findall(r"[^\s,;|\"'\[\]()]+", row) for row in rows]
    is_joined = all(len(row) == 1 or min(map(len, row[:-1])) >= _FEWEST_COLUMNS for row in words)
    has_points = blank == "." and all(word in ("1.", "1") for row in words for word in row)
    return has_points or not (is_joined or (blank not in "0-" and blank != "."))


def _with_blanks_between(lines: list[str], starts: list[int], drawn: list[bool], mark: str) -> str:
    """For a drawing whose blanks are empty cells, or spaces."""
    rows = {i: lines[i][starts[i] :] for i, is_row in enumerate(drawn) if is_row}
    if any(re.search("[\t,;|]", row) for row in rows.values()):
        return "\n".join(
            line.replace(mark, "1") if i in rows else line for i, line in enumerate(lines)
        )
    places = {i: [j for j, letter in enumerate(row) if letter == mark] for i, row in rows.items()}
    columns = sorted({j for own in places.values() for j in own})
    pitch = math.gcd(*(j - columns[0] for j in columns))
    every = range(columns[0], columns[-1] + 1, pitch)
    if len(every) * len(rows) > _MOST_BLANKS_A_CHARACTER * sum(map(len, rows.values())):
        return "\n".join(lines)
    for i, own in places.items():
        marked = set(own)
        lines[i] = " ".join("1" if j in marked else "." for j in every)
    return "\n".join(lines)
