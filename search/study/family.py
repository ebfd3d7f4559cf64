"""What follows from a study's [family]: the members that are scored, and their order of layers."""

from typing import NamedTuple

from ...codes import BaseMatrix, Design, InputError, base_of
from ...codes.family import core_rows, has_orthogonal_extension, member_of
from ...evaluate.decoding.layers import Order
from ...evaluate.tuning.layer_orders import by_hidden_columns_then_weight
from .settings import FamilySettings, Settings


class Case(NamedTuple):
    """The member that sends `sent` bits with at most `iterations`, and its `weight` in the mean."""

    sent: int
    iterations: int
    weight: float


def cases_of(settings: Settings) -> list[Case]:
    """The cases that a family is scored on, the cheapest to simulate first."""
    family = settings.family
    assert family
    limits = [(settings.score.iterations, 1.0)]
    if family.second_iterations:
        weight = family.second_weight
        limits = [(settings.score.iterations, 1 - weight), (family.second_iterations, weight)]
    return [
        Case(sent, iterations, weight / len(family.sent))
        for iterations, weight in sorted(limits)
        for sent in family.sent
    ]


def as_rival(key: str, design: Design, family: FamilySettings) -> BaseMatrix:
    """The design that `key` names, cut down to the study's largest member."""
    base = base_of(design)
    if base.code.k != family.k:
        raise InputError(f"{key} has k={base.code.k}, and the family has k={family.k}")
    try:
        largest = member_of(base, family.sent[-1])
        member_of(largest, family.sent[0])
    except InputError as error:
        raise InputError(f"{key}: {error}".replace("--sent", "[family]")) from None
    return largest


def keeps_its_order(base: BaseMatrix, family: FamilySettings) -> bool:
    """Whether the layers may not be reordered, as that would part orthogonal neighbours."""
    return family.orthogonal and has_orthogonal_extension(base)


def layer_order(base: BaseMatrix, family: FamilySettings) -> Order:
    """The order of a family that is not tuned. The core does best late, as it has hidden bits."""
    if not keeps_its_order(base, family):
        return by_hidden_columns_then_weight(base)
    core = core_rows(base.protograph)
    return *range(core, base.shape[0]), *range(core)
