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


def spread(entries: Sequence[Ranked[Item]], count: int) -> list[Ranked[Item]]:
    """The `count` best entries. Where a tier does not fit whole, they are spread along it.

    The first entry is always taken. Each further one of that tier is the farthest from those
    before it, with every objective scaled to its range.
    """
    taken = list(entries[:1])
    for tier in leaders(entries, count):
        waiting = [entry for entry in tier if entry is not entries[0]]
        ranges = [
            max(each) - min(each) or 1 for each in zip(*(e.losses for e in tier), strict=True)
        ]
        while waiting and len(taken) < count:
            gaps = [min(_distance(a.losses, b.losses, ranges) for b in taken) for a in waiting]
            taken.append(waiting.pop(gaps.index(max(gaps))))
    return taken


def _distance(a: Losses, b: Losses, ranges: Sequence[float]) -> float:
    return sum(abs(x - y) / size for x, y, size in zip(a, b, ranges, strict=True))
