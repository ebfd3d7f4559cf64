"""A study as tables: its finalists for people, and its front and trials for pandas."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...codes import QCLattice, base_of, format_groups
from ..sampling.cells import CellSpace
from ..storage.record import TrialRecord
from ..study.scores import interval_of, is_counted
from .ranking import Finalist, Ranking

if TYPE_CHECKING:
    import pandas as pd

_MOST_LISTED_SHIFTS = 8  # More would not fit on a line of the terminal.
_RATE_COLUMNS = "wer_low", "wer_high", "errors", "frames", "seed", "method"


def finalist_table(ranking: Ranking) -> list[list[str]]:
    k_heading = "k by level" if ranking.plan.settings.lattice else "k"
    rows = [["design", "n", k_heading, "searched", *ranking.objectives, "scores"]]
    for each in filter(None, [*ranking.finalists, ranking.start]):
        design, code = each.design, base_of(each.design).code
        label = f"{each.label} (best)" if each is ranking.best else each.label
        k = ", ".join(map(str, design.k)) if isinstance(design, QCLattice) else str(code.k)
        scores = [each.scores[n]["text"] if n in each.scores else "" for n in ranking.objectives]
        sent = len(code.transmitted_bits)
        is_all_sent = sent == code.n or isinstance(design, QCLattice)
        n = str(sent) if is_all_sent else f"{code.n} ({sent} sent)"
        rows.append([label, n, k, _choices(ranking, each), *scores, each.status])
    return rows


def trial_table(ranking: Ranking, parameters: Sequence[Mapping[str, Any]]) -> "pd.DataFrame":
    """A row for each trial. `parameters` has the Optuna parameters of each."""
    import pandas as pd

    front = {trial.number for trial in ranking.pareto}
    rows = [_row(t, t.number in front, parameters[t.number]) for t in ranking.trials]
    first = ["trial", "state", *ranking.objectives, "pareto", "stage", "reason", "seconds"]
    columns = dict.fromkeys(first + [key for row in rows for key in row])
    return pd.DataFrame(rows, columns=list(columns))


def front_table(ranking: Ranking) -> "pd.DataFrame":
    """A row for each design of the Pareto front, in the order of the last objective."""
    import pandas as pd

    names = [f"{name}{end}" for name in ranking.objectives for end in ("", "_low", "_high")]
    rows = []
    for each in map(ranking.with_latest_scores, ranking.pareto):
        intervals = [interval_of(each.scores[name]) for name in ranking.objectives]
        values = [number for low, value, high in intervals for number in (value, low, high)]
        rows.append([each.trial, *values, each.status])
    table = pd.DataFrame(rows, columns=["trial", *names, "scores"])
    return table.sort_values(ranking.objectives[-1], ignore_index=True)


def _choices(ranking: Ranking, finalist: Finalist) -> str:
    """What the search chose for a design: its shifts if they are few, or else its structure."""
    design, base = finalist.design, base_of(finalist.design)
    if not isinstance(ranking.space, CellSpace):
        groups = f", groups {format_groups(design)}" if isinstance(design, QCLattice) else ""
        hidden = f", {len(base.punctured)} hidden" * bool(base.punctured)
        return (
            "{}x{}, z={}".format(*base.shape, base.z)
            + hidden
            + groups.replace("groups dense", "dense")
        )
    if finalist.trial is None:
        return ""
    shifts = ranking.searched(design)[:, 2]
    if len(shifts) > _MOST_LISTED_SHIFTS:
        return f"{len(shifts)} shifts"
    return " ".join(map(str, shifts))


def _row(trial: TrialRecord, on_front: bool, parameters: Mapping[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = {name: score["value"] for name, score in trial.scores.items()}
    row |= {"trial": trial.number, "state": trial.state.name.lower(), "pareto": on_front}
    row["stage"], row["reason"] = trial.rejection[:2] if trial.rejection else (None, None)
    row["seconds"] = trial.seconds
    if trial.is_outdated:
        row["outdated"] = True
    for rate in filter(is_counted, trial.scores.values()):
        row |= {key: rate.get(key) for key in _RATE_COLUMNS}
    row |= parameters
    if design := trial.design_json:
        row |= {key: json.dumps(design[key]) for key in ("shifts", "lattice") if key in design}
    return row
