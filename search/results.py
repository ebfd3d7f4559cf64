"""What a study has found so far."""

import hashlib
import json
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optuna.trial import FrozenTrial, TrialState

from ..codes import Design, InputError, QCLattice, base_of, format_groups
from ..codes.formats.design_json import design_from_json, design_to_json
from ..support.arrays import Ints
from .plan import Plan
from .sampling.spaces import CellSpace, Draft, Space, space_of
from .scoring.effort import Score
from .storage.history import Losses, Ranked, leaders, no_worse, to_losses
from .storage.store import Store

if TYPE_CHECKING:
    import pandas as pd

_ENDINGS = {
    "interrupted": " The run was interrupted; the same command resumes it.",
    "exhausted": " The sampler found no design left to try.",
}


@dataclass(frozen=True)
class Finalist:
    """`trial` is None for the starting design. `confirmed` scores come from fresh noise."""

    trial: int | None
    design: Design
    scores: dict[str, Score]
    confirmed: bool

    @property
    def label(self) -> str:
        return "start" if self.trial is None else f"trial {self.trial}"


class Results:
    """A snapshot of a study. `ending` says why a run stopped early, if it did."""

    def __init__(self, store: Store, ending: str | None = None) -> None:
        self.store, self.folder, self.ending = store, store.folder, ending
        with store.guard():
            self.study = store.study()
            self.all_trials = self.study.get_trials(deepcopy=False)
            self.attributes, self._directions = self.study.user_attrs, self.study.directions
        self.plan = Plan.from_json(self.attributes["plan"])
        self.objectives = self.plan.settings.score.objectives
        self.complete = [t for t in self.all_trials if t.state == TrialState.COMPLETE]
        self.pruned = [t for t in self.all_trials if t.state == TrialState.PRUNED]

    @property
    def finished(self) -> int:
        return len(self.complete) + len(self.pruned)

    @property
    def rejections(self) -> Counter[str]:
        """How many candidates stopped at each stage."""
        return Counter(trial.user_attrs["stage"] for trial in self.pruned)

    @cached_property
    def pareto(self) -> list[FrozenTrial]:
        """The trials that no other beats in every objective, by the scores of the search."""
        front = {entry.losses for _, entry in leaders(self._ranked, 1)}
        return [entry.trial for entry in self._ranked if entry.losses in front]

    @cached_property
    def start(self) -> Finalist | None:
        return self._finalist(None, self.plan.start, {}) if self.plan.start else None

    @cached_property
    def finalists(self) -> list[Finalist]:
        """Best first: confirmed, then no worse than the start, then by the objectives in order."""
        count = self.plan.settings.run.finalists
        front = sorted(
            leaders(self._ranked, count), key=lambda p: (p[0], self._trails_start(p[1].losses))
        )
        chosen = [entry.trial for _, entry in front[:count]]
        finalists = [
            self._finalist(t.number, self.design(t.number), t.user_attrs["scores"]) for t in chosen
        ]
        return sorted(
            finalists, key=lambda f: (not f.confirmed, self._trails_start(x := self._losses(f)), x)
        )

    @property
    def best(self) -> Finalist | None:
        return self.finalists[0] if self.finalists else None

    def design(self, trial: int | None = None) -> Design:
        """The design of any trial, pruned ones too; by default the best."""
        if trial is None:
            if self.best is None:
                raise InputError(f"the study in {self.folder} has no feasible design")
            return self.best.design
        if (
            trial not in range(len(self.all_trials))
            or "design" not in self.all_trials[trial].user_attrs
        ):
            raise InputError(f"the study in {self.folder} has no trial {trial} with a design")
        return design_from_json(self.all_trials[trial].user_attrs["design"])

    def searched(self, design: Design) -> Ints:
        """The (row, column, shift) of the circulants that the search chose."""
        return base_of(design).edges[self._space.searched(Draft.of(design))]

    @cached_property
    def trials(self) -> "pd.DataFrame":
        """A row a trial, with the search's own scores, and the counts behind each error rate."""
        import pandas as pd

        front = {trial.number for trial in self.pareto}
        rows = [_row(trial, trial.number in front) for trial in self.all_trials]
        first = ["trial", "state", *self.objectives, "pareto", "stage", "reason", "seconds"]
        columns = dict.fromkeys(first + [key for row in rows for key in row])
        return pd.DataFrame(rows, columns=list(columns))

    def confirmation_name(self, design: Design) -> str:
        """The study attribute that holds the design's confirmed scores at the present effort."""
        run = self.plan.settings.run
        subject = json.dumps([design_to_json(design), run.confirm_errors, run.confirm_frames])
        return f"confirmed {hashlib.sha256(subject.encode()).hexdigest()[:16]}"

    def table(self) -> list[list[str]]:
        """The finalists and the starting design, under a header."""
        rows = [["design", "n", "k", "searched", *self.objectives, "scores"]]
        for each in filter(None, [*self.finalists, self.start]):
            design, base = each.design, base_of(each.design)
            k = ", ".join(map(str, design.k)) if isinstance(design, QCLattice) else str(base.code.k)
            scores = [each.scores.get(name, {}).get("text", "") for name in self.objectives]
            standing = "confirmed" if each.confirmed else "unconfirmed"
            label = f"{each.label} (best)" if each is self.best else each.label
            rows.append([label, str(base.code.n), k, self._choices(each), *scores, standing])
        return rows

    def verdict(self) -> str:
        """How the trials fared, in words."""
        stages = ", ".join(f"{stage} {count}" for stage, count in self.rejections.most_common())
        text = f"{self.finished} trials, {len(self.complete)} fully scored"
        text += f"; stopped at {stages}." if stages else "."
        if self.pruned and not self.complete:
            closest = min(
                self.pruned, key=lambda trial: trial.user_attrs.get("shortfall", math.inf)
            )
            text += f" No candidate is feasible. In the closest, {closest.user_attrs['reason']}."
        return text + _ENDINGS.get(self.ending or "", "")

    def summary(self) -> dict[str, Any]:
        """As `qclattice run --json` prints it."""
        return {
            "study": self.plan.name,
            "folder": str(self.folder),
            "trials": self.finished,
            "feasible": len(self.complete),
            "rejected": dict(self.rejections),
            "ending": self.ending,
            "best": self.best and self._describe(self.best),
            "start": self.start and self._describe(self.start),
            "finalists": [self._describe(finalist) for finalist in self.finalists],
            "pareto": [trial.number for trial in self.pareto],
        }

    @cached_property
    def _space(self) -> Space:
        return space_of(self.plan)

    @cached_property
    def _ranked(self) -> list[Ranked]:
        return [Ranked(to_losses(trial.values, self._directions), trial) for trial in self.complete]

    def _finalist(self, trial: int | None, design: Design, scores: dict[str, Score]) -> Finalist:
        confirmed = self.attributes.get(self.confirmation_name(design))
        return Finalist(trial, design, scores | (confirmed or {}), confirmed is not None)

    def _losses(self, finalist: Finalist) -> Losses:
        return to_losses(
            (finalist.scores[name]["value"] for name in self.objectives), self._directions
        )

    def _trails_start(self, losses: Losses) -> bool:
        return bool(
            self.start and self.start.confirmed and not no_worse(losses, self._losses(self.start))
        )

    def _choices(self, finalist: Finalist) -> str:
        """The searched shifts if they are few, or else the structure."""
        design, base = finalist.design, base_of(finalist.design)
        if finalist.trial is not None and isinstance(self._space, CellSpace):
            shifts = self.searched(design)[:, 2]
            return " ".join(map(str, shifts)) if len(shifts) <= 8 else f"{len(shifts)} shifts"
        if isinstance(self._space, CellSpace):
            return ""
        groups = f", groups {format_groups(design)}" if isinstance(design, QCLattice) else ""
        return "{}x{}, z={}{}".format(*base.shape, base.z, groups)

    def _describe(self, finalist: Finalist) -> dict[str, Any]:
        design = design_to_json(finalist.design)
        searched = [] if finalist.trial is None else self.searched(finalist.design).tolist()
        values = {n: finalist.scores[n]["value"] for n in self.objectives if n in finalist.scores}
        return {
            **values,
            **{key: design[key] for key in ("z", "shifts", "lattice") if key in design},
            "trial": finalist.trial,
            "searched": searched,
            "confirmed": finalist.confirmed,
            "scores": finalist.scores,
        }


def open_study(folder: str | Path, storage: str | None = None) -> Results:
    """The study in `folder`. `storage` is its database's URL, if that needs a password."""
    return Results(Store.open(folder, storage))


def _row(trial: FrozenTrial, on_front: bool) -> dict[str, Any]:
    attributes = trial.user_attrs
    row: dict[str, Any] = {
        name: score["value"] for name, score in attributes.get("scores", {}).items()
    }
    row |= {"trial": trial.number, "state": trial.state.name.lower(), "pareto": on_front}
    row |= {key: attributes.get(key) for key in ("stage", "reason")}
    row["seconds"] = trial.duration and trial.duration.total_seconds()
    if rate := attributes.get("scores", {}).get("wer"):
        row |= {
            key: rate[key] for key in ("wer_low", "wer_high", "errors", "frames", "seed", "method")
        }
    row |= trial.params
    if design := attributes.get("design"):
        row |= {key: json.dumps(design[key]) for key in ("shifts", "lattice") if key in design}
    return row
