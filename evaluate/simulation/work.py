"""The work of decoding: the edges of the graph times the mean iterations, for each message bit."""

import math

import numpy as np

from ...support.interval import Interval
from ..scenarios.links import CodeLink, Link
from .error_rate import DEVIATIONS
from .monte_carlo import batch_size


def decoding_work(link: Link, seed: int, frames: int) -> Interval:
    """The work over so many `frames` of the `seed`'s noise, with its 95% interval.

    The retries of a second stage count. Each sparse level of a lattice counts with its own edges,
    and a dense level not at all, since it is not decoded by iterations.
    """
    sparse_links = [each for each in link.coded_links if not each.code.is_dense]
    batches = np.array_split(np.arange(frames), -(-frames // batch_size(link)))
    updates = np.zeros(frames)
    for level in sparse_links:
        iterations = np.concatenate([level.send(seed, batch).iterations for batch in batches])
        updates += len(level.code.graph.check_bits) * iterations
    work = updates / max(_message_bits(link), 1)
    mean, deviation = float(work.mean()), float(work.std()) / math.sqrt(frames)
    margin = DEVIATIONS * deviation
    return Interval(max(mean - margin, 0), mean, mean + margin)


def _message_bits(link: Link) -> int:
    """A lattice without a power limit has no fixed message, so its coded bits stand for one."""
    if isinstance(link, CodeLink):
        return link.message_length
    return link.message_length or sum(link.lattice.k)
