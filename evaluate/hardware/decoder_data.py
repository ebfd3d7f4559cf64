"""A decoder as the plain data that `codes.export` takes."""

from ...codes.formats.hardware_constants import DecoderData
from ..decoding.decoder import Decoder
from ..scenarios.as_designed import AsDesigned
from .declared_decoder import decoder_constants


def decoder_data(decoder: Decoder | AsDesigned) -> DecoderData:
    """What `codes.export` needs to write `decoder` into a header, a package or a design file.

    >>> decoder_data(Decoder(10, "layered", bits=6, layers=[1, 0])).layers
    (1, 0)
    """
    designed = AsDesigned(decoder) if isinstance(decoder, Decoder) else decoder
    settings = designed.decoder
    return DecoderData(
        description=str(settings.varied(layers=None)),
        layers=settings.layers if settings.schedule == "layered" else None,
        constants=decoder_constants(settings, designed.count),
        json_keys=designed.to_json(),
    )
