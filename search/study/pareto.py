"""Comparing designs in several objectives at once."""

from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from .settings import Direction

Item = TypeVar("Item")
Losses = tuple[float, ...]
"""Objective values, negated where more is better, so that lower is better in each."""


class Ranked(NamedTuple, Generic[Item]):
    losses: Losses
    item: Item


def to_loss(value: float, direction: Direction) -> float:
    return -value if direction == "maximize" else value


def to_losses(values: Iterable[float], directions: Sequence[Direction]) -> Losses:
    return tuple(map(to_loss, values, directions))


def no_worse(a: Losses, b: Losses) -> bool:
    return all(x <= y for x, y in zip(a, b, strict=True))


def leaders(entries: Iterable[Ranked[Item]], depth: int) -> list[list[Ranked[Item]]]:
    """The first `depth` tiers. Tier i has the entries that i others match or beat throughout.

    A tier is in the order of the losses. The first of equal entries leads.
    """
    tiers: list[list[Ranked[Item]]] = [[] for _ in range(depth)]
    kept: list[Losses] = []
    for entry in sorted(entries, key=lambda entry: entry.losses):
        ahead = sum(no_worse(other, entry.losses) for other in kept)
        if ahead < depth:
            kept.append(entry.losses)
            tiers[ahead].append(entry)
    return tiers
