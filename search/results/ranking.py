"""Which of a study's trials lead: the Pareto set, the finalists and the best."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from optuna.trial import TrialState

from ...codes import Design, base_of
from ...codes.formats.design_json import design_to_json
from ...evaluate import AsDesigned, Decoder
from ...support.arrays import Ints
from ...support.tables import html_table
from ..sampling.draft import Draft, Space
from ..sampling.spaces import space_of
from ..scoring.decoders import Decoders
from ..scoring.metrics import cost_objective
from ..scoring.review import Review
from ..storage.record import TrialRecord
from ..storage.study_record import StudyRecord
from ..study.pareto import Item, Losses, Ranked, leaders, no_worse, spread, to_losses
from ..study.scores import Scores


@dataclass(frozen=True, repr=False)
class Finalist:
    """One of a study's leading designs, or the one that it started from.

    Attributes:
        trial: The number of the trial that found it, or None for the starting design.
        design: The base matrix or lattice.
        scores: For each metric a dictionary with its "value", its "text" for tables, and the
            evidence: counts, seed and interval, or bounds and a witness.
        confirmed: Whether the objectives were measured again on fresh noise. If not, they are the
            search's own short estimates, of which the best is optimistic.
        cut_short: Whether a run's budget ended that confirmation early. The next run continues it.
        is_outdated: Whether an earlier release counted its unsent bits in a distance. The next run
            scores it again. Until then it is compared with no other kind of score.
        decoder: The one that it is judged with. In a study that tunes, that is its own.
    """

    trial: int | None
    design: Design
    scores: Scores
    confirmed: bool
    cut_short: bool = False
    is_outdated: bool = False
    decoder: Decoder | None = None

    def __repr__(self) -> str:
        return f"<Finalist {self.label}, {self.status}>"

    def _repr_html_(self) -> str:
        scores = [[name, score["text"]] for name, score in self.scores.items()]
        return html_table([["score", self.label], *scores]) + self.design._repr_html_()

    @property
    def label(self) -> str:
        """The name that tables give it: "start" or "trial 12"."""
        return "start" if self.trial is None else f"trial {self.trial}"

    @property
    def status(self) -> str:
        """How far its scores are confirmed, as tables say it."""
        if self.is_outdated:
            return "outdated"
        return "cut short" if self.cut_short else "confirmed" if self.confirmed else "unconfirmed"


class Ranking:
    """Sorts the `trials` of a `study`, and keeps that order up to date as finalists are confirmed.

    Attributes:
        trials: All the trials by number, as `review` sees them.
        complete: Those that have a full score, and `pruned` those that were stopped before it.
        comparable: The complete trials that are ranked. Outdated ones are, only if all are.
        pareto: The complete trials that no other beats in every objective.
        finalists: The leading designs, best first, and `start` the one that they are compared with.
    """

    def __init__(self, study: StudyRecord, trials: Sequence[TrialRecord]) -> None:
        self.study, self._stored, self.plan = study, trials, study.plan
        self.objectives = self.plan.settings.score.objectives
        self.review, self.decoders = Review(study), Decoders(study)
        self._rank()

    def _rank(self) -> None:
        study = self.study
        self.trials = trials = [self.review.trial(trial) for trial in self._stored]
        self.complete = [trial for trial in trials if trial.state == TrialState.COMPLETE]
        self.pruned = [trial for trial in trials if trial.state == TrialState.PRUNED]
        self.finished = len(self.complete) + len(self.pruned)
        self.comparable = [t for t in self.complete if not t.is_outdated] or self.complete
        ranked = [Ranked(to_losses(t.values, study.directions), t) for t in self.comparable]
        self._tiers = leaders(ranked, self.plan.settings.run.finalists)
        front = {entry.losses for entry in self._tiers[0]}
        self.pareto = [entry.item for entry in ranked if entry.losses in front]
        self._once_confirmed = [t for t in self.comparable if study.confirmation(t.design_json)]
        self._choose_finalists()

    @property
    def feasible(self) -> int:
        return sum(trial.is_feasible for trial in self.trials)

    @property
    def outdated(self) -> list[TrialRecord]:
        """The complete trials that wait to be scored again, the most promising first."""
        trials = (trial for trial in self.complete if trial.is_outdated)
        return sorted(trials, key=lambda trial: to_losses(trial.values, self.study.directions))

    @property
    def unscored(self) -> list[TrialRecord]:
        """The last attempt at each design whose scoring has only ever raised or died."""
        scored = {trial.key for trial in self.complete + self.pruned}
        faults = {t.key: t for t in self.trials if t.is_fault and t.key not in scored}
        return list(faults.values())

    @property
    def best(self) -> Finalist | None:
        return self.finalists[0] if self.finalists else None

    @property
    def rejections(self) -> Counter[str]:
        return Counter(trial.rejection.stage for trial in self.pruned if trial.rejection)

    @cached_property
    def space(self) -> Space:
        return space_of(self.plan)

    def searched(self, design: Design) -> Ints:
        return base_of(design).edges[self.space.searched(Draft.of(design))]

    def as_designed(self, design: Design) -> AsDesigned:
        """How the study uses `design`, as its design file keeps it."""
        count, link = self.plan.settings.score.count, self.plan.settings.link
        decoder, members = self.decoders.final(design), self.decoders.of_members(design)
        return AsDesigned(decoder, count, link.modem_options if link else {}, members)

    def with_latest_scores(self, trial: TrialRecord) -> Finalist:
        """Any trial that has a design, with its confirmed scores if there are any."""
        return self._finalist(trial.number, trial.design, trial.scores)

    def waiting_for_confirmation(self) -> list[Finalist]:
        """The designs that still need confirming, in the order in which to do it.

        The start goes first, since its scores affect who the finalists are. Designs with no
        confirmation at all come before those whose confirmation was cut short.
        """
        designs = filter(None, [self.start, *self._leading_in_search, *self.finalists])
        waiting = [each for each in designs if self.review.needs_confirming(each.design)]
        has_contender = len(self.outdated) < len(self.complete)
        return sorted(waiting, key=lambda each: each.cut_short) if has_contender else []

    def confirm(self, design: Design, scores: Scores) -> None:
        """Store a confirmation. If the search had proven a higher bound, that bound stands."""
        subject = design_to_json(design)
        earlier = next((t.scores for t in self.complete if t.design_json == subject), {})
        earlier = self.review.weighed.current(earlier, subject)
        proven = {
            name: earlier[name] | {"cut_short": scores[name].get("cut_short", False)}
            for name in scores
            if earlier.get(name, scores[name]).get("lower", 0) > scores[name].get("lower", 0)
        }
        self.study.save_confirmation(design, scores | proven)
        self._rank()

    def _choose_finalists(self) -> None:
        start = self.plan.start
        self.start = self._finalist(None, start, self.study.start_scores) if start else None
        in_line: list[Ranked[TrialRecord]] = []
        for tier in self._tiers:
            in_line += sorted(tier, key=lambda entry: self._trails_start(entry.losses))
        leading = [entry.item for entry in self._best_of(in_line)]
        starts = [design_to_json(design) for design in self.plan.starts]
        leading += [t for t in self.comparable if t.design_json in starts and t not in leading]
        # A confirmed design stays a contender, since the search scores of later ones are biased.
        trials = {trial.number: trial for trial in leading + self._once_confirmed}
        contenders = [self.with_latest_scores(trial) for trial in trials.values()]
        self._leading_in_search = contenders[: len(leading)]
        in_order = [Ranked(self._losses(f), f) for f in sorted(contenders, key=self._sort_key)]
        confirmed = self._best_of([entry for entry in in_order if entry.item.confirmed])
        chosen = confirmed + [entry for entry in in_order if not entry.item.confirmed]
        count = self.plan.settings.run.finalists
        self.finalists = sorted((entry.item for entry in chosen[:count]), key=self._sort_key)

    def _best_of(self, in_order: list[Ranked[Item]]) -> list[Ranked[Item]]:
        """As many as the study has finalists. If it trades against a cost, they span the front."""
        settings = self.plan.settings
        if cost_objective(settings) is None:
            return in_order[: settings.run.finalists]
        return spread(in_order, settings.run.finalists)

    def _finalist(self, trial: int | None, design: Design, scores: Scores) -> Finalist:
        """Confirmed scores replace those of the search, unless only the latter are up to date."""
        subject, weighed = design_to_json(design), self.review.weighed
        stored = self.study.confirmation(subject) or {}
        every = weighed.labelled(scores | stored, subject)
        current = weighed.current(scores, subject) | weighed.current(stored, subject)
        is_outdated = current.keys() != every.keys()
        confirmed = bool(stored) and (is_outdated or not weighed.outdated(stored, subject))
        cut_short = self.review.is_cut_short(design)
        decoder = self.decoders.final(design)
        return Finalist(trial, design, every | current, confirmed, cut_short, is_outdated, decoder)

    def _sort_key(self, finalist: Finalist) -> tuple[bool, bool, Losses]:
        """Confirmed designs sort first, then those no worse than the start, then by objective."""
        losses = self._losses(finalist)
        return not finalist.confirmed, self._trails_start(losses), losses

    def _losses(self, finalist: Finalist) -> Losses:
        values = (finalist.scores[name]["value"] for name in self.objectives)
        return to_losses(values, self.study.directions)

    def _trails_start(self, losses: Losses) -> bool:
        if self.start is None or not self.start.confirmed or self.start.is_outdated:
            return False
        return not no_worse(losses, self._losses(self.start))
