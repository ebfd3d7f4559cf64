"""Reading back the sweeps that `simulate` wrote, as JSON or CSV."""

import csv
import json
import re
from pathlib import Path
from typing import Any

from ...codes import InputError
from ...codes.formats.text import decode, read_bytes
from ...codes.rate_matching import parse_indices
from ...support.errors import check_choice
from ..decoding.decoder import Decoder
from ..scenarios.counting import Count
from ..scenarios.registry import SCENARIOS
from ..scenarios.signal_facts import SignalFacts
from .error_rate import ErrorRate
from .sweep import Sweep

_MOST_BYTES = 2**24
_HEAD = 200  # A sweep names its axis within its first so many bytes.
_COUNTS, _REALS = (
    ("seed", "frames", "errors", "undetected"),
    ("db", "sigma", "wer", "wer_low", "wer_high", "seconds"),
)
_DECODER = re.compile(
    r"(?P<schedule>\w+) (?P<algorithm>[\w-]+)"
    r"( x(?P<normalisation>[^,]+)| offset (?P<offset>[^,]+))?"
    r"(, (?P<bits>\d+) and (?P<posterior_bits>\d+) bits, step (?P<step>[^,]+))?"
    r", (?P<iterations>\d+) iterations(?P<rescue>, rescue)?"
    r"(, layers (?P<layers>[\d,]+))?"
)
_KINDS: dict[str, Any] = {
    "normalisation": float,
    "offset": float,
    "step": float,
    "schedule": str,
    "algorithm": str,
    "rescue": bool,
    "layers": parse_indices,
}


def is_saved_sweep(path: str | Path) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return bool(re.match(rb'\W*axis(,db,|"\s*:)', file.read(_HEAD)))


def read_sweep(path: str | Path) -> Sweep:
    """The sweep that `Sweep.write` or `qclattice simulate` saved at `path`, as JSON or CSV."""
    text = decode(read_bytes(Path(path), _MOST_BYTES))
    try:
        saved = json.loads(text) if text.lstrip().startswith("{") else _from_csv(text)
        if "rounds" in saved:
            raise InputError("it is a floor estimate, and only simulations are compared")
        points = [_rate(point) for point in saved["points"]]
        limits = [
            float(p["limit_wer"]) for p in saved["points"] if p.get("limit_wer") not in (None, "")
        ]
        if saved["axis"] not in SCENARIOS or not points:
            raise InputError("it has no points on a known axis")
        return Sweep(
            saved["axis"],
            Decoder(**saved["decoder"]),
            points,
            limits * (len(limits) == len(points)),
            SignalFacts.from_json(saved["signal"]) if saved.get("signal") else None,
        )
    except (
        ValueError,
        KeyError,
        TypeError,
        IndexError,
        RecursionError,
        OverflowError,
        csv.Error,
    ) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a sweep that `simulate` saved: {cause}") from None


def _rate(point: dict[str, Any]) -> ErrorRate:
    numbers = {key: int(point[key]) for key in _COUNTS} | {key: float(point[key]) for key in _REALS}
    if not (
        0 <= numbers["wer_low"] <= numbers["wer"] <= numbers["wer_high"] <= 1
        and numbers["frames"] > 0
    ):
        raise InputError("a rate is outside its interval, or has no frames")
    check_choice(point.get("count", "word"), Count)
    return ErrorRate.from_json({"level_errors": [], "parts": [], **point, **numbers})


def _from_csv(text: str) -> dict[str, Any]:
    rows = [row for row in csv.DictReader(text.splitlines()) if row["part"] == "all"]
    if not (words := _DECODER.fullmatch(rows[0]["decoder"])):
        raise InputError("its decoder is unknown")
    decoder = {key: _KINDS.get(key, int)(word) for key, word in words.groupdict().items() if word}
    keys = *_COUNTS, *_REALS, "method", "limit_wer", "count"
    points = [{key: row[key] for key in keys if key in row} for row in rows]
    signal = rows[0] if "modulation" in rows[0] else None
    return {"axis": rows[0]["axis"], "decoder": decoder, "signal": signal, "points": points}
