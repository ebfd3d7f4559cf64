"""Design spaces: which structures a study may try, and how their shifts are chosen."""

from ..study.plan import Plan
from .cells import CellSpace
from .draft import Space
from .families import FamilySpace
from .groups import GroupSpace
from .protographs import ProtographSpace
from .two_step import TwoStepSpace


def space_of(plan: Plan) -> Space:
    settings = plan.settings
    if settings.family:
        return FamilySpace(settings.family, plan)
    if settings.protograph:
        return ProtographSpace(settings.protograph, plan)
    if settings.code.prelift > 1:
        return TwoStepSpace(plan)
    cells = CellSpace(plan)
    if settings.lattice and "search" in (settings.lattice.groups, settings.lattice.staircase):
        return GroupSpace(cells, settings.lattice)
    if not plan.searches_mapping:
        cells.check_something_is_searched()
    return cells
