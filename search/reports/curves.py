"""A design's error-rate curve, floor and limit, kept in the study's folder once they are known."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...codes import Design, base_of
from ...codes.formats.design_json import design_to_json
from ...evaluate import Decoder, ErrorRate, estimate_floor, limit_wer, simulate, threshold_db
from ...support.atomic import write_atomically
from ..results.results import Results
from ..scoring.effort import axis_of
from ..scoring.waterfall import NoWaterfall, find_waterfall
from ..storage.store import CURVES

Curves = dict[str, Any]
"""`simulated` and `estimated` have points as `simulate` and `floor` print them. The second, and
`sets`, are None until a floor has been tried. `limit` has pairs of a dB and a rate."""

_HEADER = {"format": "qclattice-curves", "version": 1}
_ERRORS, _FEWEST_ERRORS, _MOST_POINTS = 60, 8, 12
_WORK = 1e8  # frames times edges, a point: under a second
_STEP_DB, _STEPS_DB = 5.0, (0.05, 0.5)  # over sqrt(n), and its least and most
_FLOOR_STEPS = 1, 4, 8  # past the last simulated point
_FLOOR_ROUNDS, _SETS = 6, 5
_SEED = 2
_TOP_RATE = 0.1  # a curve starts at or above this rate, and ends below it


class CurveStore:
    """With `is_read_only`, new curves stay in memory."""

    def __init__(self, results: Results, is_read_only: bool = False) -> None:
        self._folder, self._decoder = results.folder / CURVES, results.plan.settings.score.decoder
        self._is_read_only, self._known = is_read_only, dict[Path, Curves]()

    def get(self, design: Design) -> Curves | None:
        if (path := self._path(design)) in self._known:
            return self._known[path]
        with suppress(OSError, ValueError, TypeError, KeyError):  # a damaged one is made again
            saved = json.loads(path.read_bytes())
            if all(saved[key] == _HEADER[key] for key in _HEADER):
                return {key: saved[key] for key in ("simulated", "estimated", "sets", "limit")}
        return None

    def simulate(self, design: Design, jobs: int | None, announce: Callable[[], None]) -> None:
        """Simulate the design's curve, or complete a stored one that misses the waterfall."""
        stored = self.get(design)
        known = [ErrorRate.from_json(point) for point in stored["simulated"]] if stored else []
        if self._path(design) in self._known or _spans_the_top(known):
            return
        announce()
        rates = _waterfall(design, self._decoder, jobs, known)
        curves = {"simulated": [rate.to_json() for rate in rates], "limit": _limit(design, rates)}
        keeps_floor = known and known[-1].wer < _TOP_RATE  # or it was estimated in the waterfall
        floor = stored if stored and keeps_floor else {"estimated": None, "sets": None}
        self._put(design, floor | curves)

    def estimate(
        self, design: Design, jobs: int | None, seconds: float, announce: Callable[[], None]
    ) -> None:
        """The floor below a simulated curve, as far as `seconds` allow."""
        curves = self.get(design)
        if curves and curves["simulated"] and curves["estimated"] is None:
            announce()
            points = [
                round(curves["simulated"][-1]["db"] + n * _step(design), 2) for n in _FLOOR_STEPS
            ]
            limits: dict[str, Any] = {"seconds": seconds, "rounds": _FLOOR_ROUNDS, "jobs": jobs}
            floor = estimate_floor(
                design, axis_of(design), points, decoder=self._decoder, seed=_SEED, **limits
            ).to_json()
            self._put(
                design, curves | {"estimated": floor["points"], "sets": floor["sets"][:_SETS]}
            )

    def _put(self, design: Design, curves: Curves) -> None:
        self._known[self._path(design)] = curves
        if not self._is_read_only:
            self._folder.mkdir(exist_ok=True)
            write_atomically(self._path(design), json.dumps(_HEADER | curves))

    def _path(self, design: Design) -> Path:
        subject = json.dumps([design_to_json(design), str(self._decoder)])
        return self._folder / f"{hashlib.sha256(subject.encode()).hexdigest()[:16]}.json"


def keep_curves(
    results: Results,
    store: CurveStore,
    jobs: int | None,
    floor_seconds: float,
    progress: Callable[[str], None] = lambda text: None,
) -> None:
    """Those of the best and the start. A floor gets `floor_seconds`, and is left out with 0."""
    shown = [each for each in (results.best, results.start) if each]
    for each in shown:
        store.simulate(each.design, jobs, partial(progress, f"simulating {each.label}"))
    for each in shown if floor_seconds else []:
        store.estimate(
            each.design,
            jobs,
            floor_seconds,
            partial(progress, f"estimating the floor of {each.label}"),
        )


def _step(design: Design) -> float:
    return round(float(np.clip(_STEP_DB / math.sqrt(base_of(design).code.n), *_STEPS_DB)), 2)


def _spans_the_top(rates: list[ErrorRate]) -> bool:
    return bool(rates) and rates[0].wer >= _TOP_RATE > rates[-1].wer


def _waterfall(
    design: Design, decoder: Decoder, jobs: int | None, known: list[ErrorRate]
) -> list[ErrorRate]:
    """Evenly spaced points, from the top of the waterfall to where errors become too rare.

    The threshold is only a first guess at the top. Bits of weight 1 can put it far past the
    waterfall, and a decoder with few iterations far before it.
    """
    code, step = base_of(design).code, _step(design)
    if not code.k:
        return []
    most_frames = max(_ERRORS, int(_WORK / max(len(code.graph.check_bits), 1000)))
    rates = {round((rate.db or 0) / step): rate for rate in known}

    def measure(db: float, errors: int = _ERRORS, frames: int = most_frames) -> Iterator[ErrorRate]:
        limits: dict[str, Any] = {"errors": errors, "frames": frames, "seed": _SEED, "jobs": jobs}
        yield from simulate(design, axis_of(design), [db], decoder=decoder, **limits)

    def rate_at(index: int) -> ErrorRate:
        if index not in rates:
            [rates[index]] = measure(round(index * step, 2))
        return rates[index]

    top_db = min(threshold_db(design), 20) + step
    with suppress(NoWaterfall):
        top_db = find_waterfall(measure, top_db, step)
    top = math.ceil(top_db / step)
    for index in range(top, top - _MOST_POINTS, -1):
        if rate_at(index).wer >= _TOP_RATE:
            break
    for index in range(top, top + _MOST_POINTS):
        if rate_at(index).errors < _ERRORS:
            break
    curve = [rates[index] for index in sorted(rates)]
    return [rate for rate in curve if rate.errors >= _FEWEST_ERRORS] or curve[:1]


def _limit(design: Design, rates: list[ErrorRate]) -> list[tuple[float, float]]:
    if not rates:
        return []
    points = np.linspace((rates[0].db or 0) - 4 * _step(design), rates[-1].db or 0, 30).tolist()
    return [(db, limit_wer(design, axis_of(design), db)) for db in points]
