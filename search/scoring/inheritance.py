"""What a child takes from its parent in a search below plain simulation.

It starts from the parent's harmful sets, as far as it still has them. Before that it gets the
frames on those sets that the parent loses: if it loses them too, its change has mended nothing.
"""

import math

import numpy as np

from ...codes import Design, base_of
from ...evaluate.floor.frames import fails
from ...evaluate.floor.importance_sampling import BiasedNoise, biased_failures
from ...evaluate.floor.known_sets import KnownSets, SetEstimate
from ...evaluate.floor.rounds import first_stage
from ...evaluate.scenarios.links import CodeLink
from ..storage.record import RACE, Rejection
from ..study.scores import Score
from .effort import Effort, Rejected

_PARENT_FRAMES = 1024
_STILL_LOST = 0.85  # of the parent's rate: a child that keeps more is within the noise of it


def parent_score(design: Design, effort: Effort, name: str) -> Score | None:
    """If there is a parent with this score, and with bits that mean the same."""
    parent = effort.parent
    if parent is None or "sets" not in parent.scores.get(name, {}):
        return None
    own, other = base_of(design), base_of(parent.design)
    return parent.scores[name] if (own.z, own.code.n) == (other.z, other.code.n) else None


def inherited_sets(score: Score | None, link: CodeLink, level: int) -> KnownSets:
    """The sets of a parent's `score` that leave no more checks odd in the code of `link`."""
    if score is None:
        return {}
    rate = sum(score["floor_points"][-1]["level_wers"])
    return {
        tuple(each["bits"]): SetEstimate(each["share"] * rate, each["strength"])
        for each in score["sets"]
        if (each["level"] or 0) == level
        and link.code.graph.odd_checks(tuple(each["bits"])) <= each["b"]
    }


def try_on_parent(design: Design, effort: Effort, name: str, score: Score | None) -> None:
    """Only where this is the one objective: with others, a child may win elsewhere."""
    if not (score and effort.parent) or effort.settings.score.objectives != [name]:
        return
    point, rng = score["floor_points"][-1], np.random.default_rng(effort.seed)
    links = (effort.coded_links(each, point["db"]) for each in (effort.parent.design, design))
    still_lost = 0.0
    for level, (old, new) in enumerate(zip(*links, strict=False)):
        if targets := inherited_sets(score, old, level):
            biased = BiasedNoise(old, targets)
            failed, ratios = biased_failures(first_stage(old), biased, _PARENT_FRAMES, rng)
            # No one frame may stand for much of the harm, or chance would decide.
            harm = sum(target.rate for target in targets.values())
            weights = 1 / (ratios + math.sqrt(_PARENT_FRAMES) / (_PARENT_FRAMES * harm))
            if len(failed):
                still_lost += harm * weights[fails(first_stage(new), failed)].sum() / weights.sum()
    if (share := still_lost / sum(point["level_wers"])) > _STILL_LOST:
        reason = f"unlikely to win: it loses {share:.0%} of what trial {effort.parent.number} loses"
        raise Rejected(Rejection(RACE + name, reason))
