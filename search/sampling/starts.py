"""Whether a design that a study starts from lies in the study's space, and so can be varied."""

from ...codes import Design
from ..study.plan import Plan
from ..study.settings import LatticeSettings
from .draft import Draft, Space


def starts_within(plan: Plan, space: Space) -> list[Design]:
    """Those of the plan's `starts` that the study could have found itself."""
    return [design for design in plan.starts if not why_outside(design, plan, space)]


def why_outside(design: Design, plan: Plan, space: Space) -> str | None:
    """What keeps `design` out of the space, or None if it lies within."""
    draft, lattice = Draft.of(design), plan.settings.lattice
    if lattice and not _has_fitting_levels(design, draft, lattice):
        return "its groups, staircase or dense level are not those of [lattice]"
    if not plan.searches_mapping and draft.mapping != (plan.base.mapping if plan.base else ()):
        return 'it has another mapping onto QAM, and link.mapping is not "search"'
    return space.why_outside(draft)


def _has_fitting_levels(design: Design, draft: Draft, lattice: LatticeSettings) -> bool:
    groups = draft.groups or []
    if lattice.staircase not in ("search", draft.staircase) or draft.build() != design:
        return False
    if lattice.groups == "dense":
        return bool(draft.dense) and not groups and lattice.dense_checks in (None, draft.dense)
    if lattice.groups != "search":
        return not draft.dense and groups == lattice.groups
    (fewest, most), (smallest, largest) = lattice.group_count, lattice.group_size
    sizes_fit = all(smallest <= len(group) <= largest for group in groups)
    return not draft.dense and fewest <= len(groups) <= most and sizes_fit
