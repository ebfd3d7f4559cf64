"""The interface that every scenario has."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from ...codes.base_matrix import BaseMatrix
from ...codes.code import Code
from ...codes.design import Design
from ...codes.lattice import Lattice
from ...codes.protograph import Protograph
from ...support.arrays import Floats, Ints
from ...support.errors import InputError, check_choice
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from ..graph.layered_evolution import DB_GRID
from .channels import Channel
from .counting import Count
from .links import Link
from .signal_facts import SignalFacts

CodeOrLattice = Code | BaseMatrix | Lattice
Level = int | str | None
"""One code of a lattice, as `code_at` names it. None stands for the design as a whole."""

MAX_DB = 200


class Axis(NamedTuple):
    """What the points of a scenario measure.

    Attributes:
        name: As in the command line's option, and in saved results.
        quantity: As it is written in a sentence.
        label: For a figure, in matplotlib's notation.
        most_probability: The largest point of an axis of probabilities. None means an axis in dB.
    """

    name: str
    quantity: str
    label: str
    most_probability: float | None = None

    @property
    def is_in_db(self) -> bool:
        """On an axis in dB a higher point has less noise, and on any other it has more."""
        return self.most_probability is None

    @property
    def heading(self) -> str:
        """For a column of a table."""
        return f"{self.name} {'dB' if self.is_in_db else 'p'}"

    def describe(self, point: float) -> str:
        """The point as it is written in a sentence."""
        return f"{self.quantity} {point:.4g}{' dB' if self.is_in_db else ''}"

    def quieter(self, point: float, db: float) -> float:
        """The point with `db` less noise, within the axis. A probability is scaled like a power."""
        if self.most_probability is None:
            return min(max(point + db, -MAX_DB), MAX_DB)
        return min(point * 10 ** (-db / 10), self.most_probability)

    def check(self, point: float) -> None:
        if (most := self.most_probability) is None:
            if not abs(point) <= MAX_DB:
                raise InputError(f"a point must be between -{MAX_DB} and {MAX_DB} dB, not {point}")
        elif not 0 <= point <= most:
            raise InputError(
                f"a point of --{self.name} is a probability up to {most:g}, not {point}"
            )


@dataclass(frozen=True)
class Scenario(ABC):
    """How a design is used: the modulation, the channel, its axis, and which errors `count`.

    Simulation, floor estimates and searches learn all that they need about the channel from here.
    A subclass gives the link and the limit, and is listed in `registry.py`. If it has no
    threshold analysis, whatever needs one refuses it.
    """

    axis: ClassVar[Axis]
    latest_waterfall: ClassVar[float] = 20
    count: Count = "word"

    def __post_init__(self) -> None:
        check_choice(self.count, Count)

    def link(
        self,
        target: CodeOrLattice,
        point: float,
        decoder: Decoder = DEFAULT_DECODER,
        level: Level = None,
        *,
        random_messages: bool = False,
    ) -> Link:
        """The chain from sender to decoder at a `point` of the axis, for `level` of `target`.

        With `random_messages` it sends them through the real encoder. Otherwise it may send the
        all-zero word, where that gives the same error rates.
        """
        self.axis.check(point)
        return self._link(target, point, decoder, level, random_messages)

    @abstractmethod
    def _link(
        self,
        target: CodeOrLattice,
        point: float,
        decoder: Decoder,
        level: Level,
        random_messages: bool,
    ) -> Link:
        """`link`, for a point that is known to be on the axis."""

    @abstractmethod
    def limit(self, target: CodeOrLattice, point: float, level: Level = None) -> float:
        """The word-error rate at `point` of the best design with the size of `target`."""

    def signal(self, target: CodeOrLattice) -> SignalFacts | None:
        """The rate and the power that `target` is sent with, if the scenario chooses them."""
        return None

    def threshold(self, design: Design | Protograph, iterations: int = 1000) -> float:
        """The point from which an endless lifting of `design` decodes within `iterations`."""
        raise self._no_threshold()

    def waterfall_guess(self, design: Design) -> float:
        """Where a search for the waterfall starts: the threshold, unless the design has none."""
        return min(self.threshold(design), self.latest_waterfall)

    def llr_variances(self, rate: float, points: Floats) -> Floats:
        """The variance of the equivalent Gaussian LLR, for a protograph of design rate `rate`.

        The result has a row for each of `points`, and a column for each level of reliability.
        The sent bits, in order, fall into that many equal shares.
        """
        raise self._no_threshold()

    def protograph_channel(self, counts: Ints, hidden: Sequence[int]) -> Channel:
        """The noisiest channel of a protograph's bits on which an endless lifting decodes."""
        raise self._no_threshold()

    def _no_threshold(self) -> InputError:
        return InputError(f"there is no threshold analysis for --{self.axis.name}")


@lru_cache(maxsize=64)
def variances_on_grid(scenario: Scenario, rate: float) -> Floats:
    """The scenario's `llr_variances` as density evolution takes them. QAM's take a second."""
    return np.array(scenario.llr_variances(rate, DB_GRID), dtype=np.float64, order="C")
