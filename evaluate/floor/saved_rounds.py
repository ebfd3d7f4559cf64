"""A round's result as a checkpoint stores it, in the format `qclattice-floor`, version 1."""

from collections.abc import Mapping
from typing import Any

from .known_sets import SetEstimate
from .rounds import RoundResult


def result_to_json(result: RoundResult) -> dict[str, Any]:
    return {
        "rate": result.rate,
        "first_stage_rate": result.first_stage_rate,
        "targets": [*result.first_stage_sets.items()],
        "harms": [*result.set_rates.items()],
        "frames": result.frames,
        "errors": result.errors,
    }


def result_from_json(saved: Mapping[str, Any]) -> RoundResult:
    return RoundResult(
        rate=saved["rate"],
        first_stage_rate=saved["first_stage_rate"],
        first_stage_sets={tuple(bits): SetEstimate(*each) for bits, each in saved["targets"]},
        set_rates={tuple(bits): rate for bits, rate in saved["harms"]},
        frames=saved["frames"],
        errors=saved["errors"],
    )
