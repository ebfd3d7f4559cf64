"""A design's error-rate curve, floor and limit, kept in the study's folder once they are known."""

import hashlib
import json
import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...codes import Design, base_of
from ...codes.formats.design_json import design_to_json
from ...evaluate import Decoder, ErrorRate, estimate_floor, limit_wer, simulate, threshold_db
from ...support.atomic import write_atomically
from ..results import Results
from ..scoring.effort import axis_of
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
        if self.get(design) is None:
            announce()
            rates = _waterfall(design, self._decoder, jobs)
            curves = {
                "simulated": [rate.to_json() for rate in rates],
                "estimated": None,
                "sets": None,
            }
            self._put(design, curves | {"limit": _limit(design, rates)})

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


def _waterfall(design: Design, decoder: Decoder, jobs: int | None) -> list[ErrorRate]:
    code, step, rates = base_of(design).code, _step(design), list[ErrorRate]()
    if not code.k:
        return []
    first = math.ceil(min(threshold_db(design), 20) / step) + 1
    frames = max(_ERRORS, int(_WORK / max(len(code.graph.check_bits), 1000)))
    for index in range(first, first + _MOST_POINTS):
        limits: dict[str, Any] = {"errors": _ERRORS, "frames": frames, "seed": _SEED, "jobs": jobs}
        rates += simulate(
            design, axis_of(design), [round(index * step, 2)], decoder=decoder, **limits
        )
        if rates[-1].errors < _ERRORS:
            break
    return rates[:-1] if len(rates) > 1 and rates[-1].errors < _FEWEST_ERRORS else rates


def _limit(design: Design, rates: list[ErrorRate]) -> list[tuple[float, float]]:
    if not rates:
        return []
    points = np.linspace((rates[0].db or 0) - 4 * _step(design), rates[-1].db or 0, 30).tolist()
    return [(db, limit_wer(design, axis_of(design), db)) for db in points]
