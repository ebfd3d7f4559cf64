"""Comparing a candidate with its parent, in a search that uses the floor estimate.

Importance sampling around the parent's harmful sets gives frames that the parent fails on. If the
candidate fails on them too, its change has mended nothing, and a whole estimate is not worthwhile.
"""

import math

import numpy as np
from numpy.random import Generator

from ....evaluate.floor.frames import fails
from ....evaluate.floor.importance_sampling import BiasedNoise, biased_failures
from ....evaluate.floor.known_sets import KnownSets, total_rate
from ....evaluate.floor.rounds import first_stage
from ....evaluate.scenarios.links import CodeLink
from ..evaluation import Evaluation
from ..inheritance import inherited_sets, parent_estimate

_FRAMES = 1024
# A child that keeps more than this share of its parent's error rate is within the noise of it.
_MOST_KEPT_SHARE = 0.85


def unmended_failures(evaluation: Evaluation) -> str | None:
    """If the candidate keeps nearly all of its parent's failures, say so in words."""
    parent, estimate = evaluation.candidate.parent, parent_estimate(evaluation)
    if not (parent and estimate):
        return None
    point, rng = estimate["floor_points"][-1], np.random.default_rng(evaluation.seed)
    parent_link = evaluation.scenario.link(parent.design, point["db"], evaluation.decoder)
    levels = zip(parent_link.coded_links, evaluation.coded_links(point["db"]), strict=False)
    kept_rate = sum(
        _kept_rate(old, new, inherited_sets(estimate, old, level), rng)
        for level, (old, new) in enumerate(levels)
    )
    if (share := kept_rate / sum(point["level_wers"])) > _MOST_KEPT_SHARE:
        return f"it loses {share:.0%} of what trial {parent.number} loses"
    return None


def _kept_rate(parent: CodeLink, child: CodeLink, sets: KnownSets, rng: Generator) -> float:
    """The part of the parent's error rate on `sets` that comes from frames that both fail on."""
    if not sets:
        return 0.0
    failed, ratios = biased_failures(first_stage(parent), BiasedNoise(parent, sets), _FRAMES, rng)
    if not len(failed):
        return 0.0
    rate = total_rate(sets)
    # The importance weights are truncated, since otherwise one frame could decide by chance.
    weights = 1 / (ratios + math.sqrt(_FRAMES) / (_FRAMES * rate))
    return float(rate * weights[fails(first_stage(child), failed)].sum() / weights.sum())
