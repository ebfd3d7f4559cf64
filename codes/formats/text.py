"""Text as people save it, and the comments that we write into it."""

import codecs
import re
import unicodedata
from pathlib import Path

from ...support.errors import InputError

MAX_FILE_BYTES = 64 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\x1a]")
SIGNATURE = "qclattice base matrix"  # This marks a table as shifts without labels.
ROWS_ARE_CHECKS = "rows are checks"  # This marks an H of more rows than columns as meant so.
Z_NAMES = (
    "z",
    "zc",
    *(f"{a}{gap}size" for a in ("lifting", "block", "circulant") for gap in ("", "_")),
    *(f"{a}{gap}factor" for a in ("lifting", "expansion") for gap in ("", "_")),
)
_WITH_A_POINT = re.compile(
    r"(?<![\w.])\d{1,15}\.\d{0,20}(?:e[+-]?\d{1,2})?(?![\w.])", re.IGNORECASE
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    with path.open("rb") as file:
        data = b"" if path.stat().st_size > limit else file.read(limit + 1)
    if max(len(data), path.stat().st_size) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MiB")
    return data


def decode(data: bytes) -> str:
    """The text in `data`, with Unix line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Windows code pages differ in their letters, but agree on digits, dashes and quotes.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("the file is not text, nor a binary format that can be read")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain(text: str) -> str:
    """With typographic dashes, spaces and digits made plain."""
    if text.isascii():
        return text.replace("\x1a", "")
    # Normalising the text as a whole takes quadratic time in a long run of accents.
    forms = {ord(letter): unicodedata.normalize("NFKC", letter) for letter in set(text)}
    return _DASHES.sub("-", _INVISIBLE.sub("", text.translate(forms)))


def without_comments(text: str, keep_length: bool = False) -> str:
    """A spreadsheet's #REF! stays, to be reported."""
    comment = r"(#(?!N/A|[A-Z/0]{1,9}[!?])|%|//).*"
    return re.sub(comment, lambda match: " " * len(match[0]) * keep_length, text)


def without_point_zero(text: str) -> str:
    """With 34.0 and 3.4e+01 written as 34."""

    def whole(match: re.Match[str]) -> str:
        return str(int(value)) if (value := float(match[0])).is_integer() else match[0]

    return _WITH_A_POINT.sub(whole, text) if "." in text else text
