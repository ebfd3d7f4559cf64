"""The word-error rate at the study's operating point, by simulation and by the union bound."""

from ...evaluate.simulation.error_rate import over_levels
from ...evaluate.simulation.importance import can_sample
from ...evaluate.simulation.word_floor import word_floor
from ..study.scores import SENT_WEIGHTS, Score, number_score, rate_score, union_score
from .evaluation import Evaluation
from .pruning.pruner import Pruner


def simulated_rate(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The rate over all levels. A search estimates level 1 by importance sampling if it can."""
    db = evaluation.operating_point
    links = evaluation.coded_links(db)
    samples_level_1 = evaluation.splits_levels and can_sample(links[1])
    for rate in evaluation.simulate(0 if samples_level_1 else None, db):
        pruner.report(rate.wer_low)
    if samples_level_1:
        level_1 = evaluation.importance_sample(links[1], db, (rate.wer_high - rate.wer) / 2)
        rate = over_levels([rate, level_1], evaluation.uncoded_rate(db))
    return rate_score(rate, evaluation.decoder)


def union_estimate(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The first term of the union bound at each coded level, plus the uncoded level's rate."""
    db, seconds = evaluation.operating_point, evaluation.settings.score.distance_seconds
    total, is_counted = evaluation.uncoded_rate(db), True
    for link in evaluation.coded_links(db):
        code = link.code
        found = evaluation.prove(code, seconds)
        is_counted &= found.multiplicity is not None or not code.k
        if found.witness:
            weight = code.sent_weight(found.witness)
            total += (found.multiplicity or code.z) * link.channel.pairwise_error(weight)
    return union_score(float(total), is_counted)


def found_words_estimate(evaluation: Evaluation, pruner: Pruner) -> Score:
    """The union bound of the lowest level over the words that a quick search finds.

    It needs no proof, so it suits distances that would take minutes to prove.
    """
    lowest_level = evaluation.coded_links(evaluation.operating_point)[0]
    method = "union estimate over the words found"
    return number_score(float(word_floor(lowest_level)), method=method, weights=SENT_WEIGHTS)
