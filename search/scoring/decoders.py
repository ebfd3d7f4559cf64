"""The decoder that each design of a study is judged with.

With `tune = true` the search uses the decoder that was tuned for the start. Before a confirmation,
the start and each finalist are tuned once more from there, for the same time. Each member of
a family is tuned by itself.
"""

import warnings

from ...codes import BaseMatrix, Design, InputWarning, base_of
from ...codes.family import member_of
from ...evaluate import Decoder
from ...evaluate.scenarios.as_designed import decoder_of_member
from ...evaluate.tuning.tuner import tuned_decoder
from ..storage.study_record import StudyRecord
from ..study.family import keeps_its_order, layer_order
from .metrics import METRICS, confirmed_metrics


class Decoders:
    """Reads the tuned decoders of `study`, and adds those that it lacks."""

    def __init__(self, study: StudyRecord) -> None:
        self._study, self._plan = study, study.plan
        self._given = study.plan.settings.score.decoder

    def in_search(self, design: Design) -> Decoder:
        """An order of layers that was tuned for the start says nothing about another protograph."""
        tuned, layers = self._study.search_decoder, self._given.layers
        if (family := self._plan.settings.family) and self._given.schedule == "layered":
            layers = layer_order(base_of(design), family)
        elif tuned and self._study.was_search_tuned_for(design):
            return tuned
        fits = layers and len(layers) == base_of(design).shape[0]
        return (tuned or self._given).varied(layers=layers if fits else None)

    def final(self, design: Design) -> Decoder:
        """The decoder that confirms the design: its own tuned one, or else that of the search."""
        decoder = self._study.tuned_decoder(design) or self.in_search(design)
        adds_rescue = self._plan.settings.score.rescue_finalists
        return decoder.varied(rescue=True) if adds_rescue else decoder

    def of_members(self, design: Design) -> dict[int, Decoder]:
        """The `final` decoder of each member, by the bits that it sends, if it is a family."""
        return {
            sent: self._study.tuned_decoder(member) or decoder_of_member(self.final(design), member)
            for sent, member in self._members(design).items()
        }

    @property
    def search_needs_tuning(self) -> bool:
        """A family is searched in its `layer_order`, which leaves only min-sum's settings."""
        plan = self._plan
        if plan.settings.family and self._given.algorithm != "min-sum":
            return False
        return bool(plan.settings.score.tune and plan.start and not self._study.search_decoder)

    def needs_tuning(self, design: Design) -> bool:
        return self._plan.settings.score.tune and not self._study.tuned_decoder(design)

    def tune_for_search(self, seconds: float, jobs: int) -> None:
        start = self._plan.start
        assert start
        self._study.save_search_decoder(
            start, self._tuned(start, self.in_search(start), seconds, jobs)
        )

    def tune(self, design: Design, seconds: float, jobs: int) -> None:
        """The largest member of a family is the design itself, and so is saved last."""
        family, given = self._plan.settings.family, self.in_search(design)
        if not family:
            return self._study.save_tuned_decoder(design, self._tuned(design, given, seconds, jobs))
        for member in filter(self.needs_tuning, self._members(design).values()):
            own = decoder_of_member(given, member)
            tuned = self._tuned(member, own, seconds / len(family.sent), jobs)
            if keeps_its_order(base_of(design), family):
                tuned = tuned.varied(layers=own.layers)
            self._study.save_tuned_decoder(member, tuned)

    def _members(self, design: Design) -> dict[int, BaseMatrix]:
        family = self._plan.settings.family
        return {sent: member_of(base_of(design), sent) for sent in family.sent} if family else {}

    def _tuned(self, design: Design, given: Decoder, seconds: float, jobs: int) -> Decoder:
        """It is tuned where the study judges it: at the target rate, or at the operating point."""
        plan, point, target = self._plan, self._plan.operating_point, None
        names = confirmed_metrics(plan.settings)
        if point is None or any(METRICS[name].axis for name in names if name in METRICS):
            point = plan.scenario.waterfall_guess(design)
            target = plan.settings.score.target_wer
        # The tuner would repeat for every design what reading the study file has said once.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return tuned_decoder(
                design,
                plan.scenario,
                point,
                given,
                wer=target,
                seconds=seconds,
                seed=self._study.noise_seed(confirming=False),
                jobs=jobs,
            )
