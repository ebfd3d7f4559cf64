"""A decoder as the constants of a C header or an HDL package, and back."""

from typing import Any

from ...codes.formats.hardware_constants import Scalar
from ...codes.formats.hardware_reading import Declarations, declared_layers
from ...support.errors import InputError
from ..decoding.decoder import Decoder
from ..scenarios.counting import Count


def decoder_constants(decoder: Decoder, count: Count) -> list[Scalar]:
    is_min_sum = decoder.algorithm == "min-sum"
    return [
        Scalar("MAX_ITERATIONS", int(decoder.iterations), "a frame stops once its checks hold"),
        Scalar("LAYERED", int(decoder.schedule == "layered"), "1 for layered, 0 for flooding"),
        Scalar("MIN_SUM", int(is_min_sum), "1 for min-sum, 0 for sum-product"),
        *(_min_sum_constants(decoder) if is_min_sum else []),
        Scalar("RESCUE", int(decoder.rescue), "1 if a second stage follows a failure"),
        Scalar("MESSAGE_ERRORS_ONLY", int(count == "message"), "1 if parity bits may be wrong"),
    ]


def _min_sum_constants(decoder: Decoder) -> list[Scalar]:
    if not (rule := decoder.fixed_point):
        factor = decoder.normalisation if decoder.offset is None else 1
        return [
            Scalar("NORMALISATION", float(factor), "the factor on a message"),
            Scalar("OFFSET", float(decoder.offset or 0), "the LLR that is taken off a message"),
        ]
    return [
        Scalar("LLR_BITS", rule.widths[0], "of a channel value or a message"),
        Scalar("POSTERIOR_BITS", rule.widths[1], "both clip symmetrically"),
        Scalar("LLR_STEP", rule.step, "the LLR of one unit"),
        Scalar("SIXTEENTHS", rule.sixteenths, "a message is (least * SIXTEENTHS + 8) >> 4,"),
        Scalar("OFFSET_STEPS", rule.offset, "less this, and at least 0"),
    ]


def declared_decoder(declared: Declarations) -> dict[str, Any] | None:
    """The decoder and the count as a design file keeps them, or None if no decoder is declared."""
    if "MAX_ITERATIONS" not in declared:
        return None
    settings: dict[str, Any] = {
        "iterations": declared.whole("MAX_ITERATIONS"),
        "rescue": declared.flag("RESCUE"),
    }
    if declared.flag("LAYERED"):
        order = declared_layers(declared)
        settings |= {"schedule": "layered", "layers": None if order == sorted(order) else order}
    if declared.flag("MIN_SUM"):
        settings |= _min_sum_settings(declared)
    count = "message" if declared.flag("MESSAGE_ERRORS_ONLY") else "word"
    return {"decoder": settings, "count": count}


def _min_sum_settings(declared: Declarations) -> dict[str, Any]:
    settings: dict[str, Any] = {"algorithm": "min-sum"}
    if "LLR_BITS" in declared:
        bits, step = declared.whole("LLR_BITS"), declared.real("LLR_STEP")
        settings |= {"bits": bits, "step": step, "posterior_bits": declared.whole("POSTERIOR_BITS")}
        factor, offset = declared.whole("SIXTEENTHS") / 16, declared.whole("OFFSET_STEPS") * step
    else:
        factor, offset = declared.real("NORMALISATION"), declared.real("OFFSET")
    if offset and factor != 1:
        raise InputError("min-sum takes a factor or an offset, but not both")
    return settings | ({"offset": offset} if offset else {"normalisation": factor})
