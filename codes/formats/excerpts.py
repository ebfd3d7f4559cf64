"""`--lines` and `--shape`, which take a table out of any text, and the advice to give them."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, groupby

from ...support.errors import InputError, warn
from .account import Lines
from .cells import Row, count_values, in_rows, lines_of, longest_run, parse_cell
from .contents import Facts, Options, Shape
from .languages import code_of
from .names import with_names_resolved

_WORD = re.compile(r"[^\s,;|=:\[\](){}<>\"'$\\]++|[=:]")
_DIGIT = re.compile(r"\d")
_MOST_SUGGESTED = 3
_FEWEST_PAIRS = 6  # Fewer lines of two numbers are no list of edges.


def only_lines(text: str, lines: Lines) -> str:
    """The text with every other line emptied, so that the lines keep their numbers."""
    every = text.removesuffix("\n").split("\n")
    if lines.last > len(every):
        raise InputError(f"{lines.option} reaches past the end: the last line is {len(every)}")
    return "\n" * (lines.first - 1) + "\n".join(every[lines.first - 1 : lines.last]) + "\n"


def rows_of_shape(text: str, shape: Shape, facts: Facts, options: Options) -> list[Row] | None:
    """The numbers of the text in rows of this shape, or None if it has more or fewer.

    Numbers in comments and labels count only where the table needs them.
    """
    height, width = shape
    for rows in _ways_to_count(text, facts, options):
        cells = [(cell, row) for row in rows for cell in row.cells]
        if len(cells) == height * width:
            return in_rows(cells, width)
    return None


def count_of_numbers(text: str) -> int:
    return sum(len(_values(row.cells)) for row in _words(code_of(text)))


def advice_on_lines(text: str, facts: Facts) -> str:
    """The options that would read the largest blocks of lines with equally many numbers."""
    rows = _quietly_resolved(_words(code_of(text)), facts)
    blocks = list(_blocks(rows, _after_label)) or list(_blocks(rows, _values))
    word, marked = _with_a_word_as_zero_block(rows)
    if not blocks and sum(row.cells.count(word) for row in rows) > 1:
        blocks = list(_blocks(marked, _after_label))
    blocks.sort(key=lambda block: -block[1][0] * block[1][1])
    options = [
        f"{lines.option} --shape {height}x{width}"
        for lines, (height, width) in sorted(blocks[:_MOST_SUGGESTED])
    ]
    if not options:
        return "--lines A-B and --shape RxC take a table out of any text"
    return f"to read a part of the file alone, give {', or '.join(options)}"


def _blocks(
    rows: list[Row], take: Callable[[list[str]], list[str]]
) -> Iterator[tuple[Lines, Shape]]:
    """The runs of lines that have equally many numbers, with the same words among them.

    A run beside a line of nearly its width is left out, since that line may be a broken row.
    """
    names = accumulate(int(_names_a_matrix(row.cells)) for row in rows)
    keys = [
        (len(take(row.cells)), _words_among(row.cells), name)
        for row, name in zip(rows, names, strict=True)
    ]
    grouped = groupby(zip(keys, rows, strict=True), lambda pair: pair[0])
    runs = [(key[0], [row for _, row in run]) for key, run in grouped]
    for i, (width, run) in enumerate(runs):
        is_table = (width > 2 and len(run) > 1) or (width == 2 and len(run) >= _FEWEST_PAIRS)
        beside = runs[max(0, i - 1) : i] + runs[i + 1 : i + 2]
        is_broken = any(
            abs(other - width) <= 1 and other > 3 and len(lines) == 1 for other, lines in beside
        )
        if is_table and not is_broken and (lines := lines_of(run)):
            yield lines, (len(run), width)


def _names_a_matrix(words: list[str]) -> bool:
    return words[1:2] == ["="] and words[0].isalpha() and words.count("=") == 1


def _words_among(words: list[str]) -> list[tuple[int, str]]:
    """The words between a line's numbers, with their places. Where they differ, they are cells."""
    words = _unlabelled(words)
    places = [i for i, word in enumerate(words) if parse_cell(word) is not None]
    between = words[places[0] : places[-1]] if places else []
    return [(i, word) for i, word in enumerate(between) if parse_cell(word) is None]


def _with_a_word_as_zero_block(rows: list[Row]) -> tuple[str, list[Row]]:
    """The word that recurs most among the numbers, and the rows with -1 for it."""
    words = Counter(word for row in rows for _, word in _words_among(row.cells))
    for word, _ in words.most_common(1):
        return word, [row.holding(["-1" if c == word else c for c in row.cells]) for row in rows]
    return "", rows


def _ways_to_count(text: str, facts: Facts, options: Options) -> Iterator[list[Row]]:
    for source in code_of(text), re.sub(r"[#%*]|//+|--+(?= )", " ", text):
        rows = with_names_resolved(_words(source), facts, options)
        for take in _values, _after_label, _longest_run:
            taken = [row.holding(take(row.cells)) for row in rows]
            yield taken
            yield [row.holding([c for c in row.cells if _DIGIT.search(c)]) for row in taken]
        word, marked = _with_a_word_as_zero_block(rows)
        taken = [row.holding(_after_label(row.cells)) for row in marked]
        total = sum(len(row.cells) for row in taken)
        recurs = sum(row.cells.count(word) for row in rows) > 1
        if recurs and options.shape and total == options.shape[0] * options.shape[1]:
            warn(f"{word[:40]} is read as a zero block")
            yield taken


def _words(text: str) -> list[Row]:
    """The words of each line. In LaTeX, `&` parts the cells, and elsewhere it joins shifts."""
    text = text.replace("&", " ") if "\\\\" in text else text
    lines = ((Lines(i, i), _WORD.findall(line)) for i, line in enumerate(text.split("\n"), 1))
    return [Row(str(place), words, place) for place, words in lines if words]


def _quietly_resolved(rows: list[Row], facts: Facts) -> list[Row]:
    with warnings.catch_warnings(action="ignore"):
        return with_names_resolved(rows, facts, Options())


def _values(words: list[str]) -> list[str]:
    return [word for word in words if parse_cell(word) is not None]


def _unlabelled(words: list[str]) -> list[str]:
    """The words after the last `=` or `:`, or none if that sets one number, as "z = 7" does."""
    signs = [i for i, word in enumerate(words) if word in ("=", ":")]
    rest = words[signs[-1] + 1 :] if signs else words
    has_index = bool(signs) and words[signs[-1]] == "=" and count_values(words[: signs[-1]]) > 0
    return [] if signs and count_values(rest) == 1 and not has_index else rest


def _after_label(words: list[str]) -> list[str]:
    return _values(_unlabelled(words))


def _longest_run(words: list[str]) -> list[str]:
    run = words[longest_run(words)]
    return run if len(run) > 1 else []
