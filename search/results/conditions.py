"""The conditions under which a study compares its designs, in words."""

from ...evaluate.scenarios.counting import WHAT_IS_COUNTED
from ..scoring.metrics import METRICS
from ..study.plan import Plan
from .ranking import Finalist, Ranking


def start_name(plan: Plan) -> str:
    """The start as the study file names it."""
    code, run = plan.settings.code, plan.settings.run
    if named := next(iter(run.starts), run.compare):
        return named
    if not isinstance(code.base, str):
        return "the study's own table"
    return f"{code.base} at z={code.z}" if code.z else code.base


def quantity_of(name: str, plan: Plan) -> str:
    """What the objective `name` measures, with its error rate or its operating point."""
    metric, axis, point = METRICS.get(name), plan.scenario.axis, plan.operating_point
    if metric and metric.axis:
        whose = "the members' mean " * bool(plan.settings.family)
        return f"{whose}{axis.quantity} for an error rate of {plan.settings.score.target_wer:g}"
    if metric and metric.needs_operating_point and point is not None:
        return f"{name} at {axis.describe(point)}"
    return name


def conditions_of(ranking: Ranking, best: Finalist) -> str:
    """The errors that count, the link and the decoders, unless no objective depends on them."""
    score, start = ranking.plan.settings.score, ranking.start
    if not any(METRICS[name].uses_decoder for name in ranking.objectives if name in METRICS):
        return ""
    link = ranking.as_designed(best.design).link_in_words
    counted = f"This counts {WHAT_IS_COUNTED[score.count]}" + f" on {link}" * bool(link)
    if ranking.plan.settings.family:
        return f"{counted}, with {_decoding_of_family(ranking.plan)}"
    if start is None:
        return f"{counted}, with {best.decoder}."
    if score.tune:
        return (
            f"{counted}, and each has its own tuned decoder. "
            f"The best: {best.decoder}. The start: {start.decoder}."
        )
    if score.decoder.algorithm != "min-sum":
        return f"{counted}, with {best.decoder}."
    return (
        f"{counted}, with {best.decoder}. This decoder was not tuned for the start, which may do "
        "better with other settings: set tune = true in [score] for a fair comparison."
    )


def _decoding_of_family(plan: Plan) -> str:
    score, family = plan.settings.score, plan.settings.family
    assert family
    text = str(score.decoder)
    if family.second_iterations:
        text += f", and {family.second_iterations} for {family.second_weight:.0%} of the mean"
    if score.tune:
        return f"{text}. Each member of both has its own tuned decoder."
    if score.schedule == "layered" or score.algorithm == "min-sum":
        return f"{text}. Neither is tuned: set tune = true in [score] for a fair comparison."
    return f"{text}."
