"""Optuna's search for the offset or the normalisation of min-sum, and for its step."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...support.time_limit import work_clock
from ..decoding.decoder import DEFAULT_DECODER, DEFAULT_STEPS, Decoder

if TYPE_CHECKING:
    from optuna import Trial

_OFFSETS = 0.0, 1.5  # These are LLRs. The best offset of most codes is between 0.3 and 0.6.
_FACTORS = 0.5, 1.0
_STEPS = 0.25, 3.0  # The step is searched between these multiples of its default.
_FLOAT_RESOLUTION = 0.025  # In floating point, closer settings cannot be told apart.
_USUAL_SETTINGS: list[dict[str, Any]] = [
    {"rule": "offset", "offset": 0.5, "step": 1.0},
    {"rule": "normalisation", "normalisation": 0.875, "step": 1.0},
    {"rule": "offset", "offset": 0.35, "step": 0.7},
    {"rule": "normalisation", "normalisation": 0.75, "step": 1.0},
    {"rule": "offset", "offset": 0.7, "step": 1.4},
    {"rule": "normalisation", "normalisation": 0.8, "step": 0.7},
    {"rule": "normalisation", "normalisation": 0.8, "step": 1.4},
]


def search_settings(
    start: Decoder, loss: Callable[[Decoder], float], trials: int, seed: int, deadline: float
) -> None:
    """Call `loss` on variants of `start`: first the usual settings, and then Optuna's proposals."""
    import optuna

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        known = [_parameters_of(start), *_USUAL_SETTINGS]
        sampler = optuna.samplers.TPESampler(seed=seed % 2**32, n_startup_trials=len(known))
        study = optuna.create_study(sampler=sampler)
        for parameters in known:
            study.enqueue_trial(parameters)
        for _ in range(trials):
            if work_clock() > deadline:
                break
            trial = study.ask()
            study.tell(trial, loss(_proposal(start, trial)))
    finally:
        optuna.logging.set_verbosity(verbosity)


def _parameters_of(decoder: Decoder) -> dict[str, Any]:
    """The point of the search space that is nearest to the decoder."""

    def within(value: float, limits: tuple[float, float]) -> float:
        return min(max(value, limits[0]), limits[1])

    step = decoder.step / DEFAULT_STEPS[decoder.bits] if decoder.bits and decoder.step else 1.0
    return {
        "rule": "normalisation" if decoder.offset is None else "offset",
        "normalisation": within(decoder.normalisation, _FACTORS),
        "offset": within(decoder.offset or 0.0, _OFFSETS),
        "step": within(step, _STEPS),
    }


def _proposal(start: Decoder, trial: "Trial") -> Decoder:
    """The trial's settings, rounded to what the arithmetic can hold."""
    step = None
    if start.bits:
        exact = DEFAULT_STEPS[start.bits] * trial.suggest_float("step", *_STEPS, log=True)
        step = exact if exact in DEFAULT_STEPS.values() else float(f"{exact:.2g}")
    if trial.suggest_categorical("rule", ["offset", "normalisation"]) == "offset":
        offset = _rounded(trial.suggest_float("offset", *_OFFSETS), step or _FLOAT_RESOLUTION)
        return start.varied(step=step, offset=offset, normalisation=DEFAULT_DECODER.normalisation)
    unit = 1 / 16 if start.bits else _FLOAT_RESOLUTION
    factor = _rounded(trial.suggest_float("normalisation", *_FACTORS), unit)
    return start.varied(step=step, offset=None, normalisation=factor)


def _rounded(value: float, unit: float) -> float:
    return round(round(value / unit) * unit, 6)
