"""The decoder, the count and the link that a design was made for, as its file keeps them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...codes.base_matrix import BaseMatrix
from ...codes.catalogue import entry_for, record_file
from ...codes.design import Design, base_of
from ...codes.family import member_of
from ...codes.formats.design_json import FORMAT, parse_json
from ...codes.formats.hardware_constants import VERSION_NAME
from ...codes.formats.hardware_reading import declarations_in
from ...codes.formats.text import decode, plain, read_bytes
from ...codes.loading import BEST_DESIGN, load_design
from ...support.errors import InputError, check_choice
from ..decoding.decoder import DEFAULT_DECODER, Decoder, decoder_from
from .counting import WHAT_IS_COUNTED, Count
from .declared_decoder import declared_decoder
from .power_limited import PowerLimitedScenario

_KEY = "as_designed"
_LINK = {
    "qam": "{}-QAM",
    "shaping": "{} shaping",
    "rate": "{:g} bits a dimension",
    "peak": "a peak of {:g} times the rms",
}
_MIN_SUM_SETTINGS = "normalisation", "offset", "bits", "step", "posterior_bits"


@dataclass(frozen=True)
class AsDesigned:
    """How a design is meant to be judged: with this `decoder`, and by this `count` of errors.

    If it was made for a power limit, `link` has those arguments of `Modem` that it was given.
    If it is a family, `members` has the decoders of its members by the bits that they send.
    """

    decoder: Decoder = DEFAULT_DECODER
    count: Count = "word"
    link: Mapping[str, Any] = field(default_factory=dict, hash=False)
    members: Mapping[int, Decoder] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return f"{self.decoder}; {WHAT_IS_COUNTED[self.count]}"

    @property
    def link_in_words(self) -> str:
        """The link as a phrase, which is empty if there is no power limit."""
        phrases = (form.format(self.link[key]) for key, form in _LINK.items() if key in self.link)
        return ", ".join(phrases)

    def to_json(self) -> dict[str, Any]:
        """The keys that a design file keeps it under."""
        link = {"link": dict(self.link)} if self.link else {}
        decoders = {str(sent): asdict(decoder) for sent, decoder in self.members.items()}
        members = {"members": decoders} if decoders else {}
        return {_KEY: {"decoder": asdict(self.decoder), "count": self.count, **link, **members}}

    def for_member(self, family: Design, sent: int) -> "AsDesigned":
        """How the member of `family` that sends `sent` bits is judged.

        One without a decoder of its own gets that of the next larger member.
        """
        larger = min((each for each in self.members if each >= sent), default=0)
        member = member_of(base_of(family), sent)
        decoder = decoder_of_member(self.members.get(larger, self.decoder), member)
        return AsDesigned(decoder, self.count, self.link)

    def overridden(self, given: Mapping[str, Any], count: Count | None = None) -> "AsDesigned":
        """With the `given` settings of the decoder, and any `count`, in place of its own.

        A setting of its own is dropped if it would overrule a given one, or be left idle by it.
        """
        own, dropped = self.decoder.changed_settings(), list[str]()
        if given.get("algorithm") == "sum-product":
            dropped += _MIN_SUM_SETTINGS
        if given.keys() & {"normalisation", "offset"}:
            dropped += ["normalisation", "offset"]
        if given.get("schedule") == "flooding":
            dropped += ["layers"]
        kept = {name: value for name, value in own.items() if name not in dropped}
        return AsDesigned(decoder_from(kept | dict(given)), count or self.count, self.link)


def decoder_of_member(decoder: Decoder, member: BaseMatrix) -> Decoder:
    """The decoder of a family or of a larger member, without the layers that `member` lacks."""
    layers = tuple(row for row in decoder.layers or () if row < member.shape[0])
    return decoder.varied(layers=layers or None)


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
        if not (saved := saved or _header(source)).keys() & {_KEY, "study"}:
            return None
        if _KEY in saved:
            settings, count = saved[_KEY]["decoder"], saved[_KEY]["count"]
        else:
            # Older files have the decoder only among the settings of their study.
            settings, count = saved["study"]["settings"]["score"], "word"
        check_choice(count, Count)
        given_link = saved.get(_KEY, {}).get("link", {})
        link = vars(TypeAdapter(PowerLimitedScenario).validate_python(given_link))
        kept = {key: link[key] for key in _LINK if link[key] is not None}
        decoder = TypeAdapter(Decoder).validate_python(settings)
        members = saved.get(_KEY, {}).get("members", {})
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
    return {_KEY: kept} if declared and (kept := declared_decoder(declared)) else {}


def _begins_with_brace(path: Path) -> bool:
    """A byte-order mark, and the zero bytes of UTF-16, may come first."""
    with path.open("rb") as file:
        return file.read(4096).lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{")
