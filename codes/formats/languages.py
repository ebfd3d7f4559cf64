"""Source code without the comments and decorations of its language.

Every character keeps its place, so that what is found in the result has its line in the file.
"""

import re
from collections.abc import Callable

from .text import without_comments

_BLOCK_COMMENT = re.compile(
    r"/\*.*?(?:\*/|\Z)|^%\{[ \t]*+$.*?(?:^%\}|\Z)", re.DOTALL | re.MULTILINE
)
_VHDL_COMMENT = re.compile("--.*")
_CONTINUATION = re.compile(r"\.\.\.[ \t]*+\n")
_SYMBOL = re.compile(r"\b([IPQRxXD][_^]?)[({](\d++)[)}]")  # I(3) is a cell, and no list.
_VERILOG_NUMBER = re.compile(r"(?<![\w'])\d{0,3}'s?([bodh])([\da-f_]{1,32})\b(?!')", re.IGNORECASE)
_VHDL_NUMBER = re.compile(
    r"\b(?:to_|conv_)(?:un)?signed\( *+(-?\d{1,9}) *+, *+[\w']{1,30} *+\)|\bx\"([\da-f]{1,8})\"",
    re.IGNORECASE,
)
_RADIX = {"b": 2, "o": 8, "d": 10, "h": 16}
_DECORATIONS = re.compile(
    r"vec!|&(?=\[)|'(?=[{(])|\b(?:np|numpy|math)\.|__attribute__ ?\(\([\w ()]{0,40}\)\)|"
    r"(?<=\d)_?(?:[iu](?:8|16|32|64|size)|[uUL])\b|"  # This is the suffix of a number.
    r"\((?:u?int\d{0,2}(?:_t)?|short|char)\)|"  # This is a cast.
    r"(?<![\w\]])(?:\d{1,6} *+=>|\[\d{1,6}\] *+=)(?= *+[({])"  # This is the index of a row.
)


def code_of(text: str) -> str:
    """The text with only its code left, and with the numbers of an HDL written plainly."""
    bare = _BLOCK_COMMENT.sub(_blank, text)
    bare = _VHDL_COMMENT.sub(_blank, bare) if ":=" in bare else bare
    bare = with_plain_numbers(without_comments(bare, keep_length=True))
    bare = _SYMBOL.sub(_in_place(lambda match: f"{match[1][0]}^{match[2]}"), bare)
    return _DECORATIONS.sub(_blank, bare)


def with_lines_joined(code: str) -> str:
    """The code without MATLAB's `...`, and without the line ends after it."""
    return _CONTINUATION.sub(lambda match: " " * len(match[0]), code)


def with_plain_numbers(text: str) -> str:
    """The text with `8'd3` and `to_signed(3, 8)` written as 3."""
    text = _VERILOG_NUMBER.sub(_in_place(_verilog_value), text) if "'" in text else text
    if ":=" not in text:
        return text
    return _VHDL_NUMBER.sub(_in_place(lambda match: match[1] or str(int(match[2], 16))), text)


def _verilog_value(match: re.Match[str]) -> str:
    try:
        return str(int(match[2].replace("_", ""), _RADIX[match[1].lower()]))
    except ValueError:
        return match[0]


def _in_place(rewrite: Callable[[re.Match[str]], str]) -> Callable[[re.Match[str]], str]:
    """Pad what `rewrite` gives to the length of the match. A longer result is not used."""

    def padded(match: re.Match[str]) -> str:
        result = rewrite(match)
        return result.ljust(len(match[0])) if len(result) <= len(match[0]) else match[0]

    return padded


def _blank(match: re.Match[str]) -> str:
    return "\n".join(" " * len(line) for line in match[0].split("\n"))
