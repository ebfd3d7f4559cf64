"""Refusing a plan whose metrics lack what they need, before a study is made for it."""

from collections.abc import Mapping

from ...codes import Design, InputError, base_of
from ...evaluate.floor.geometry import check_link
from ...support.errors import suggestion
from ..study.plan import Plan
from ..study.settings import Settings
from .metrics import METRICS, Metric, confirmed_metrics, limited_metrics


def check_plan(plan: Plan, metrics: Mapping[str, Metric]) -> None:
    """`metrics` are the built-in ones together with the user's own."""
    settings, names = plan.settings, plan.settings.score.objectives
    if len(set(names)) < len(names):
        raise InputError("score.objectives names an objective twice")
    for name in names:
        if name not in metrics:
            hint = suggestion(name, metrics)
            raise InputError(f"score.objectives: unknown objective '{name}'; {hint}")
    for name in limited_metrics(settings):
        if metrics[name] is not METRICS[name]:
            raise InputError(f"constraints.{name} is built in: rename your objective")
    for name in [*names, *limited_metrics(settings)]:
        _check_metric(name, metrics[name], plan)
    if settings.score.tune:
        _check_something_is_tuned(settings, metrics)
    most = 0 if not settings.lattice else 16 if settings.lattice.groups else 4
    if (settings.constraints.squared_distance or 0) > most:
        kind = _kind_of_design(settings)
        raise InputError(f"constraints.squared_distance: this {kind} cannot have more than {most}")


def check_example(plan: Plan, metrics: Mapping[str, Metric], example: Design) -> None:
    """Refuse settings that do not fit an `example` of the study's designs."""
    settings, space = plan.settings, plan.settings.protograph
    try:
        settings.score.decoder.layers_of(base_of(example).code)
    except InputError as error:
        raise InputError(f"score.{error}") from None
    if plan.start and (misfit := link_misfit(plan, plan.start)):
        raise InputError(f"the start does not fit [link]: {misfit}")
    if misfit := link_misfit(plan, example):
        # If the search chooses a code's rate, other candidates may fit where the example does not.
        if settings.lattice or not space or space.rate[0] == space.rate[1]:
            raise InputError(f"link: {misfit}")
    elif settings.link:
        for name in [*settings.score.objectives, *limited_metrics(settings)]:
            _check_its_floor_is_known(name, metrics[name], plan, example)


def link_misfit(plan: Plan, design: Design) -> str | None:
    """Why the study's [link] cannot carry the design, or None if it can."""
    try:
        if plan.settings.link:
            plan.scenario.link(design, 0.0)
    except InputError as error:
        return str(error)
    return None


def _kind_of_design(settings: Settings) -> str:
    return "lattice" if settings.lattice else "code"


def _check_metric(name: str, metric: Metric, plan: Plan) -> None:
    kind, axis = _kind_of_design(plan.settings), plan.scenario.axis.name
    if metric.only_for not in (None, kind):
        raise InputError(f"'{name}' is for a {metric.only_for}, and this study designs a {kind}")
    if metric.axis not in (None, axis):
        has = "has a" if plan.settings.link else "has no"
        raise InputError(f"this study {has} [link], so it takes '{axis}' and not '{name}'")
    if metric.needs_operating_point and plan.operating_point is None:
        raise InputError(f"'{name}' of a {kind} needs score.{plan.operating_point_key}")


def _check_something_is_tuned(settings: Settings, metrics: Mapping[str, Metric]) -> None:
    decoder = settings.score.decoder
    if decoder.algorithm != "min-sum" and decoder.schedule != "layered":
        raise InputError(
            "score.tune: flooding sum-product has nothing to tune. "
            "Choose min-sum or a layered schedule, or leave tune out"
        )
    if not any(metrics[name].uses_decoder for name in confirmed_metrics(settings)):
        raise InputError("score.tune: no objective of this study depends on the decoder")


def _check_its_floor_is_known(name: str, metric: Metric, plan: Plan, example: Design) -> None:
    is_union_bound = metric.needs_operating_point and not metric.uses_decoder
    if is_union_bound or metric.uses_floor_estimate(plan.settings.score):
        try:
            check_link(plan.scenario.link(example, 0.0))
        except InputError as error:
            raise InputError(f"'{name}' needs an error floor here, but {error}") from None
