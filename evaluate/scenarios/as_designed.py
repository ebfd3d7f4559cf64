"""The decoder, the count and the link that a design was made for."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ...codes.base_matrix import BaseMatrix
from ...codes.design import Design, base_of
from ...codes.family import member_of
from ..decoding.decoder import DEFAULT_DECODER, Decoder, decoder_from
from .counting import WHAT_IS_COUNTED, Count

KEY = "as_designed"
LINK_PHRASES = {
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
        phrases = (
            form.format(self.link[key]) for key, form in LINK_PHRASES.items() if key in self.link
        )
        return ", ".join(phrases)

    def to_json(self) -> dict[str, Any]:
        """The keys that a design file keeps it under."""
        link = {"link": dict(self.link)} if self.link else {}
        decoders = {str(sent): asdict(decoder) for sent, decoder in self.members.items()}
        members = {"members": decoders} if decoders else {}
        return {KEY: {"decoder": asdict(self.decoder), "count": self.count, **link, **members}}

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
        # A given order of layers is the whole family's, and fits no smaller member.
        kept = {} if "layers" in given else self.members
        members = {sent: _overridden(own, given) for sent, own in kept.items()}
        return AsDesigned(_overridden(self.decoder, given), count or self.count, self.link, members)


def _overridden(decoder: Decoder, given: Mapping[str, Any]) -> Decoder:
    own, dropped = decoder.changed_settings(), list[str]()
    if given.get("algorithm") == "sum-product":
        dropped += _MIN_SUM_SETTINGS
    if given.keys() & {"normalisation", "offset"}:
        dropped += ["normalisation", "offset"]
    if given.get("schedule") == "flooding":
        dropped += ["layers"]
    kept = {name: value for name, value in own.items() if name not in dropped}
    return decoder_from(kept | dict(given))


def decoder_of_member(decoder: Decoder, member: BaseMatrix) -> Decoder:
    """The decoder of a family or of a larger member, without the layers that `member` lacks."""
    layers = tuple(row for row in decoder.layers or () if row < member.shape[0])
    return decoder.varied(layers=layers or None)
