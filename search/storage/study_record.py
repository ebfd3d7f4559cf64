"""What a study stores beside its trials: the plan, the seed, tuned decoders and later scores."""

import hashlib
import json
import warnings
from dataclasses import asdict
from functools import cached_property
from typing import Any, cast

import numpy as np
from optuna import Study

from ...codes import Design, InputWarning, base_of
from ...codes.formats.design_json import design_to_json
from ...evaluate import Decoder
from ..study.plan import Plan
from ..study.rejection import Rejection
from ..study.scores import Scores
from ..study.settings import Direction

_SEARCH_DECODER, _SEARCH_PROTOGRAPH = "decoder of the search", "protograph of that decoder"


class StudyRecord:
    """It reads the study once. What it writes goes both to the database and to its own copy."""

    def __init__(self, study: Study) -> None:
        self._study, self.attributes = study, study.user_attrs
        self.directions = [cast(Direction, way.name.lower()) for way in study.directions]

    @property
    def has_plan(self) -> bool:
        return "plan" in self.attributes

    @cached_property
    def plan(self) -> Plan:
        return Plan.from_json(self.attributes["plan"])

    def save_plan(self, plan: Plan) -> None:
        """The noise stays that of the first plan's seed, so that all trials can be compared."""
        if not self.has_plan:
            self._write("noise_seed", plan.settings.run.seed)
        elif _limits(plan) != _limits(self.plan):
            self._write("earlier efforts", self._all_limits)
        self._write("plan", plan.to_json())
        self.plan = plan

    def noise_seed(self, confirming: bool) -> int:
        """All candidates face the same noise, and the finalists other noise."""
        seeds = np.random.SeedSequence([self.attributes["noise_seed"], confirming])
        return int(seeds.generate_state(1)[0])

    @property
    def start_scores(self) -> Scores:
        """The start's scores on the search's own noise, if any, to show during the search."""
        return cast(Scores, self.attributes.get(self._start_name, {}))

    def save_start_scores(self, scores: Scores) -> None:
        self._write(self._start_name, scores)

    @property
    def _start_name(self) -> str:
        design = design_to_json(self.plan.start) if self.plan.start else {}
        return f"start, as yet un{_confirmation_name(design, [])}"

    @property
    def search_decoder(self) -> Decoder | None:
        """The decoder that was tuned for the start before the search, if one was."""
        return self._decoder(_SEARCH_DECODER)

    def was_search_tuned_for(self, design: Design) -> bool:
        """Whether that start, which a later run may replace, had the protograph of `design`."""
        return bool(self.attributes.get(_SEARCH_PROTOGRAPH) == base_of(design).protograph.tolist())

    def save_search_decoder(self, start: Design, decoder: Decoder) -> None:
        self._write(_SEARCH_PROTOGRAPH, base_of(start).protograph.tolist())
        self._save_decoder(_SEARCH_DECODER, decoder)

    def tuned_decoder(self, design: Design) -> Decoder | None:
        """The decoder that was tuned for the design's confirmation, if one was."""
        return self._decoder(_decoder_name(design))

    def save_tuned_decoder(self, design: Design, decoder: Decoder) -> None:
        self._save_decoder(_decoder_name(design), decoder)

    def _decoder(self, name: str) -> Decoder | None:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return Decoder(**self.attributes[name]) if name in self.attributes else None

    def _save_decoder(self, name: str, decoder: Decoder) -> None:
        """If another run has stored one meanwhile, that stays, since it may have scores already."""
        self._write(name, self._study.user_attrs.get(name, asdict(decoder)))

    def rescoring(self, trial: int) -> tuple[Scores, Rejection | None] | None:
        """The scores that replace a trial's outdated ones, and its rejection if they led to one."""
        if (saved := self.attributes.get(f"rescored trial {trial}")) is None:
            return None
        return saved["scores"], saved["rejection"] and Rejection(*saved["rejection"])

    def save_rescoring(self, trial: int, scores: Scores, rejection: Rejection | None) -> None:
        self._write(f"rescored trial {trial}", {"scores": scores, "rejection": rejection})

    def confirmation(self, design_json: dict[str, Any]) -> Scores | None:
        """The design's confirmed scores, at the plan's limits or else at the latest before them."""
        names = (_confirmation_name(design_json, limits) for limits in self._all_limits)
        return next((self.attributes[name] for name in names if name in self.attributes), None)

    def current_confirmation(self, design: Design) -> Scores:
        """The design's confirmed scores at the plan's own errors and frames, if it has any."""
        return cast(Scores, self.attributes.get(self.confirmation_name(design), {}))

    def save_confirmation(self, design: Design, scores: Scores) -> None:
        self._write(self.confirmation_name(design), scores)

    def confirmation_name(self, design: Design) -> str:
        return _confirmation_name(design_to_json(design), _limits(self.plan))

    @property
    def _all_limits(self) -> list[list[int]]:
        """The limits that the study has confirmed designs with, the newest first."""
        return [_limits(self.plan), *self.attributes.get("earlier efforts", [])]

    def _write(self, name: str, value: object) -> None:
        self._study.set_user_attr(name, value)
        self.attributes[name] = json.loads(json.dumps(value))  # A later reading will give this.


def _limits(plan: Plan) -> list[int]:
    """The errors and frames of a confirmation, which are part of its stored name."""
    return [plan.settings.run.confirm_errors, plan.settings.run.confirm_frames]


def _decoder_name(design: Design) -> str:
    return f"decoder {_confirmation_name(design_to_json(design), [])}"


def _confirmation_name(design_json: dict[str, Any], limits: list[int]) -> str:
    subject = json.dumps([design_json, *limits])
    return f"confirmed {hashlib.sha256(subject.encode()).hexdigest()[:16]}"
