"""The harmful sets that a candidate takes over from the floor estimate of its parent.

A child differs from its parent in a few circulants, so most of those sets still harm it. Starting
from them saves its own estimate the work of finding them again.
"""

from ...codes import base_of
from ...evaluate.floor.known_sets import KnownSets, SetEstimate
from ...evaluate.scenarios.links import CodeLink
from ..study.scores import Score
from .evaluation import Evaluation


def parent_estimate(evaluation: Evaluation) -> Score | None:
    """The parent's floor estimate for this metric, if the parent's bits are numbered alike."""
    parent = evaluation.candidate.parent
    if parent is None or "sets" not in parent.scores.get(evaluation.metric, {}):
        return None
    own, other = base_of(evaluation.design), base_of(parent.design)
    is_alike = (own.z, own.code.n) == (other.z, other.code.n)
    return parent.scores[evaluation.metric] if is_alike else None


def inherited_sets(estimate: Score | None, link: CodeLink, level: int) -> KnownSets:
    """The sets of `estimate` at `level` that leave no more checks odd in the code of `link`."""
    if estimate is None:
        return {}
    rate = sum(estimate["floor_points"][-1]["level_wers"])
    return {
        tuple(each["bits"]): SetEstimate(each["share"] * rate, each["strength"])
        for each in estimate["sets"]
        if (each["level"] or 0) == level
        and link.code.graph.odd_checks(tuple(each["bits"])) <= each["b"]
    }
