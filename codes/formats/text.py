"""Text as people save it, and the facts that its comments state."""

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
_STATED_Z = re.compile(r"(?<![\w.])z\$?[ \t]*[=:][ \t,;]*\$?(\d{1,9})(?![\w.]*\d)", re.IGNORECASE)
_STATED_PUNCTURED = re.compile(r"^\W*punctured = ([\d ]+)", re.MULTILINE)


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
    return _DASHES.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)))


def without_comments(text: str) -> str:
    return re.sub(r"(#(?!N/A|[A-Z/0]+[!?])|%|//).*", "", text)  # but keep a spreadsheet's #REF!


def stated_z(text: str) -> int | None:
    """The z that a title or comment gives, as in "z = 48", if it gives just one."""
    stated = {int(z) for z in _STATED_Z.findall(_ends(text))}
    return stated.pop() if len(stated) == 1 else None


def stated_punctured(text: str) -> tuple[int, ...]:
    match = _STATED_PUNCTURED.search(_ends(text))
    return tuple(map(int, match[1].split())) if match else ()


def statements(marker: str, z: int | None, punctured: tuple[int, ...]) -> list[str]:
    """Comment lines that `stated_z` and `stated_punctured` read back."""
    lines = [f"{marker} z = {z}"] if z else []
    return lines + ([f"{marker} punctured = {' '.join(map(str, punctured))}"] if punctured else [])


def _ends(text: str) -> str:
    return text if len(text) < 200_000 else f"{text[:100_000]}\n{text[-100_000:]}"
