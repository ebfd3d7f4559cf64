"""Telling scores of the sent code from those that earlier releases stored for the whole graph.

A distance weighs each bit by how often it is sent. Earlier releases counted every bit once, which
gives other numbers for a design with punctured or repeated bits. Such a score is *outdated*. What
is stored today carries the mark `SENT_WEIGHTS`, so an unmarked score is of the old kind.
"""

from typing import Any

from ..study.scores import SENT_WEIGHTS, Scores
from ..study.settings import Settings
from .constraints import PROOF_PREFIX
from .metrics import METRICS, WeighedCode, limited_metrics

_LABEL = " in the whole graph"
_DISTANCE_CONSTRAINTS: dict[str, WeighedCode] = {
    "stopping_distance": "C_qc",
    "distance_qc": "C_qc",
    "distance": "C0",
}


class WeighedScores:
    """The names of a study's scores that depend on how often each bit is sent."""

    def __init__(self, settings: Settings) -> None:
        # The coordinates of a lattice are all sent once, so only its hidden columns can matter.
        affected = {"C_qc"} if settings.lattice else {"C_qc", "C0"}
        metrics = {name for name, metric in METRICS.items() if metric.weighs_bits_of in affected}
        self._constraints = (metrics & limited_metrics(settings).keys()) | {
            PROOF_PREFIX + name
            for name, code in _DISTANCE_CONSTRAINTS.items()
            if code in affected and getattr(settings.constraints, name)
        }
        self._names = self._constraints | (metrics & {*settings.score.objectives})

    @property
    def has_constraints(self) -> bool:
        """Whether a design's feasibility depends on them."""
        return bool(self._constraints)

    def matter_for(self, design_json: dict[str, Any]) -> bool:
        """Whether the two kinds of score can differ for this design, in this study."""
        single_bits = design_json.get("rate_matching", {})
        has_punctured = design_json.get("punctured") or single_bits.get("punctured")
        return bool(self._names and (has_punctured or single_bits.get("repeated")))

    def outdated(self, scores: Scores, design_json: dict[str, Any]) -> set[str]:
        """The names of those of a design's `scores` that are of the old kind."""
        if not self.matter_for(design_json):
            return set()
        weighed = self._names & scores.keys()
        return {name for name in weighed if scores[name].get("weights") != SENT_WEIGHTS}

    def current(self, scores: Scores, design_json: dict[str, Any]) -> Scores:
        """A design's `scores` without the outdated ones."""
        outdated = self.outdated(scores, design_json)
        return {name: score for name, score in scores.items() if name not in outdated}

    def labelled(self, scores: Scores, design_json: dict[str, Any]) -> Scores:
        """A design's `scores`, where the text of each outdated one says what it is."""
        return scores | {
            name: scores[name] | {"text": scores[name]["text"].removesuffix(_LABEL) + _LABEL}
            for name in self.outdated(scores, design_json)
        }
