"""Reading the decoder, the count and the link that a design file or a header keeps."""

from pathlib import Path
from typing import Any

from ...codes.catalogue import entry_for, record_file
from ...codes.formats.design_json import FORMAT, parse_json
from ...codes.formats.hardware_constants import VERSION_NAME
from ...codes.formats.hardware_reading import declarations_in
from ...codes.formats.text import decode, plain, read_bytes
from ...codes.loading import BEST_DESIGN, load_design
from ...support.errors import InputError, check_choice
from ..decoding.decoder import Decoder
from ..scenarios.as_designed import KEY, LINK_PHRASES, AsDesigned
from ..scenarios.counting import Count
from ..scenarios.power_limited import PowerLimitedScenario
from .declared_decoder import declared_decoder


def as_designed(source: str | Path, sent: int | None = None) -> AsDesigned | None:
    """What `source` was designed for: a design file or header, a study's folder, or a record.

    It is None for a code that comes without a decoder, as a standard's does. With `sent`, it is
    for that member of a family.

    >>> print(as_designed("code-648-324"))
    layered min-sum x0.75, 10 iterations; errors in any bit
    """
    stored = _stored_with(source)
    return stored.for_member(load_design(source), sent) if stored and sent else stored


def _stored_with(source: str | Path) -> AsDesigned | None:
    from pydantic import TypeAdapter, ValidationError

    saved = _design_file(source)
    try:
        if not (saved := saved or _header(source)).keys() & {KEY, "study"}:
            return None
        if KEY in saved:
            settings, count = saved[KEY]["decoder"], saved[KEY]["count"]
        else:
            # Older files have the decoder only among the settings of their study.
            settings, count = saved["study"]["settings"]["score"], "word"
        check_choice(count, Count)
        given_link = saved.get(KEY, {}).get("link", {})
        link = vars(TypeAdapter(PowerLimitedScenario).validate_python(given_link))
        kept = {key: link[key] for key in LINK_PHRASES if link[key] is not None}
        decoder = TypeAdapter(Decoder).validate_python(settings)
        members = saved.get(KEY, {}).get("members", {})
        return AsDesigned(
            decoder, count, kept, TypeAdapter(dict[int, Decoder]).validate_python(members)
        )
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"]])
    except (KeyError, TypeError, InputError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
    raise InputError(f"{source}: the decoder that it was designed for is unreadable: {cause}")


def _design_file(source: str | Path) -> dict[str, Any]:
    """The JSON behind `source`, or nothing if that is no design file."""
    if isinstance(source, str) and entry_for(source):
        text = record_file(source) or ""
    else:
        path = Path(source, BEST_DESIGN) if Path(source).is_dir() else Path(source)
        is_json = path.is_file() and _begins_with_brace(path)
        text = decode(read_bytes(path)) if is_json else ""
    saved = parse_json(text) if f'"{FORMAT}"' in text else {}
    return saved if isinstance(saved, dict) else {}


def _header(source: str | Path) -> dict[str, Any]:
    """The decoder that an exported header or package declares, under a design file's key."""
    if (isinstance(source, str) and entry_for(source)) or not Path(source).is_file():
        return {}
    data = read_bytes(Path(source))
    if VERSION_NAME.encode() not in data.replace(b"\0", b"").upper():  # It may not even be text.
        return {}
    declared = declarations_in(plain(decode(data)))
    return {KEY: kept} if declared and (kept := declared_decoder(declared)) else {}


def _begins_with_brace(path: Path) -> bool:
    """A byte-order mark, and the zero bytes of UTF-16, may come first."""
    with path.open("rb") as file:
        return file.read(4096).lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{")
