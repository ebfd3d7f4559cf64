"""The study's page. The dashboard serves it live, and the report is the same page in one file."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined, Template

from ...evaluate.scenarios.counting import WHAT_IS_COUNTED
from ..results.conditions import quantity_of, start_name
from ..results.members import members_of
from ..results.ranking import Finalist
from ..results.results import Results
from ..results.verdict import verdict_of
from ..results.wording import outcome_in_words, trials_in_words
from ..scoring.metrics import cost_objective
from ..storage.record import TrialRecord
from ..study.pareto import to_loss
from ..study.scores import Score
from .cards import key_of
from .curves import CurveStore

SCRIPTS = "plot.js", "overview.js"
# A browser draws this many dots without delay, and more would look the same.
_MOST_DOTS = 1500
# This many designs of the Pareto front are offered in the lists, and embedded in the report.
_MOST_OPENABLE = 12


def asset(name: str) -> str:
    return (files(__package__) / "page" / name).read_text("utf-8")


def render_page(
    results: Results, curves: CurveStore, cards: dict[str, Any] | None = None, root: str = ""
) -> str:
    """The page as HTML.

    Given the designs' `cards` by their keys, it is self-contained. Otherwise it fetches them, and
    its scripts, from the dashboard, at addresses that begin with `root`.
    """
    ranking, plan = results.ranking, results.plan
    reasons = {trial.stage: trial.rejection.reason for trial in ranking.pruned if trial.rejection}
    settings = plan.settings.to_json(exclude_none=True, exclude={"description"})
    return template("overview.html").render(
        root=root,
        is_live=cards is None,
        asset=asset,
        scripts=SCRIPTS,
        plan=plan,
        results=results,
        verdict=verdict_of(ranking),
        trials=trials_in_words(ranking),
        running=sum(not trial.state.is_finished() for trial in ranking.trials),
        table=results.table(),
        members=results.member_table(),
        rejections=[
            (outcome_in_words(ranking, stage), n, reasons[stage])
            for stage, n in ranking.rejections.most_common()
        ],
        counted=WHAT_IS_COUNTED[plan.settings.score.count],
        curves=(shown := _curves(results, curves)),
        settings={
            f"{s}.{key}": json.dumps(value)
            for s, keys in settings.items()
            for key, value in keys.items()
        },
        data=_plot_data(results) | {"curves": shown, "cards": cards, "root": root},
    )


def openable(results: Results) -> dict[str, str]:
    """The labels of the designs that the page offers, by key. The best and the start come first."""
    leaders = filter(None, [results.best, results.start, *results.finalists])
    front = {str(t.number): f"trial {t.number}" for t in results.ranking.pareto[:_MOST_OPENABLE]}
    return {key_of(each): each.label for each in leaders} | front


@cache
def template(name: str) -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(asset(name))


def _curves(results: Results, store: CurveStore) -> list[dict[str, Any]]:
    axis = f"{results.plan.scenario.axis.quantity} (dB)"
    return [
        {"label": each.label, "axis": axis, "decoder": str(each.decoder), **kept}
        | {"has_floor": store.has_floor(each.design)}
        for each in filter(None, [results.best, results.start])
        if (kept := store.get(each.design)) and kept["simulated"]
    ]


def _member_curves(results: Results) -> list[dict[str, Any]]:
    """The points behind the scores of a family's members, with a plot for each iteration limit."""
    by_limit: dict[int, list[dict[str, Any]]] = {}
    for side, finalist in ("best", results.best), ("start", results.start):
        for each in members_of(finalist):
            curve = {"side": side, "sent": each["sent"], "points": each["score"]["points"]}
            by_limit.setdefault(each["iterations"], []).append(curve)
    quantity = results.plan.scenario.axis.quantity
    return [
        {"axis": f"{quantity} (dB), with at most {iterations} iterations", "curves": curves}
        for iterations, curves in by_limit.items()
    ]


def _plot_data(results: Results) -> dict[str, Any]:
    ranking, start = results.ranking, results.start.scores if results.start else dict[str, Score]()
    objectives = [
        {
            "name": name,
            "quantity": quantity_of(name, results.plan),
            "start": start[name]["value"] if name in start else None,
            "records": _dots(_best_so_far(ranking.comparable, index, direction)),
        }
        for index, (name, direction) in enumerate(
            zip(ranking.objectives, ranking.study.directions, strict=True)
        )
    ]
    return {
        "objectives": objectives,
        "trials": _dots(ranking.comparable),
        "last": len(ranking.trials) - 1,
        "front": _dots(ranking.pareto),
        "confirmed": [
            _dot(each, ranking.objectives) for each in results.finalists if each.confirmed
        ],
        "startName": start_name(results.plan) if results.start else None,
        "costIsSecond": cost_objective(results.plan.settings) == 1,
        "members": _member_curves(results),
        "choices": [*openable(results).items()],
    }


def _dots(trials: Sequence[TrialRecord]) -> list[list[float]]:
    return [[trial.number, *trial.values] for trial in trials[:: 1 + len(trials) // _MOST_DOTS]]


def _dot(finalist: Finalist, objectives: Sequence[str]) -> list[float | None]:
    return [finalist.trial, *(finalist.scores[name]["value"] for name in objectives)]


def _best_so_far(trials: Sequence[TrialRecord], index: int, direction: Any) -> list[TrialRecord]:
    found: list[TrialRecord] = []
    for trial in trials:
        if not found or to_loss(trial.values[index] - found[-1].values[index], direction) < 0:
            found.append(trial)
    return found
