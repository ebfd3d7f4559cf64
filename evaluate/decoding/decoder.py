"""A decoder's settings, and its calls."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...codes.code import Code
from ...support.arrays import Bits, Floats, Ints, real_batch
from ...support.errors import InputError, check_choice, warn
from .fixed_point import FixedMinSum, FixedOffsetMinSum
from .float_math import f32
from .layers import Order, checked_order, layers_of
from .min_sum import MinSum
from .ordered_statistics import likeliest_near
from .propagation import Decoded, Method, propagate
from .rescue import rescue
from .schedules import Flooding, Layered
from .sum_product import SumProduct
from .trace import Trace, trace

Algorithm = Literal["sum-product", "min-sum"]
Schedule = Literal["flooding", "layered"]
MAX_ITERATIONS = 10_000
MAX_POSTERIOR_BITS = 15  # With a message added, such a posterior still fits 16 bits.
# LLRs reach 16 from 6 bits on. With fewer, a finer step would raise the floor and a coarser one
# move the waterfall; these balance the two on 802.11n.
DEFAULT_STEPS = {3: 2.0, 4: 1.25, 5: 0.75, 6: 0.5, 7: 0.25, 8: 0.125}
_USUAL_NORMALISATION = 0.75
_EXTRA_POSTERIOR_BITS = 2
_MAX_LLR = 1e6  # This is min-sum's cap on a message. Sum-product saturates far below it.


@dataclass(frozen=True)
class Decoder:
    """The settings of belief propagation. One that the others make idle gets a warning.

    Attributes:
        iterations: The most; a frame stops as soon as its checks hold.
        schedule: "flooding" updates all checks at once, and "layered" one after another.
        algorithm: "sum-product", or "min-sum", which `offset` and `bits` imply.
        normalisation: The factor on the messages of min-sum.
        offset: In place of that factor, what min-sum takes off each message, as an LLR.
        bits: Fixed point, with so many bits in a message and a channel value: 3 to 8.
        step: The LLR that one unit of fixed point stands for; by default one that suits `bits`.
        posterior_bits: Where a fixed-point posterior saturates; by default `bits` + 2.
        rescue: Give a frame that does not converge to a second stage: ordered statistics for a
            code with few checks, and otherwise retries with some bits forced.
        layers: The order in which a layered schedule takes the block rows: each of them once,
            counted from 0. By default it goes from the top. For a lattice it orders level 0.

    >>> print(Decoder(10, "layered", bits=6))
    layered min-sum x0.75, 6 and 8 bits, step 0.5, 10 iterations
    """

    iterations: int = 100
    schedule: Schedule = "flooding"
    algorithm: Algorithm = "sum-product"
    normalisation: float = _USUAL_NORMALISATION
    offset: float | None = None
    bits: int | None = None
    step: float | None = None
    posterior_bits: int | None = None
    rescue: bool = False
    layers: Sequence[int] | None = None

    def __post_init__(self) -> None:
        self._check()
        if self.layers is not None:
            object.__setattr__(self, "layers", checked_order(self.layers))
        if self.bits or self.offset is not None:
            object.__setattr__(self, "algorithm", "min-sum")
        self._mention_what_is_idle()

    def __str__(self) -> str:
        """It shows every setting that changes a result."""
        rule, parts = self._rule, [f"{self.schedule} {self.algorithm}"]
        if isinstance(rule, FixedMinSum):
            parts += ["{} and {} bits".format(*rule.widths), f"step {rule.step:.15g}"]
            rule = MinSum(rule.sixteenths / 16, rule.offset * rule.step)
        if isinstance(rule, MinSum):
            parts[0] += (
                f" x{rule.factor:.15g}" if self.offset is None else f" offset {rule.offset:.15g}"
            )
        parts += [f"{self.iterations} iterations", *["rescue"] * self.rescue]
        if self._order:
            parts.append("layers " + ",".join(map(str, self._order)))
        return ", ".join(parts)

    def decode(self, code: Code, llrs: ArrayLike, syndromes: ArrayLike | None = None) -> Decoded:
        """Decode a batch.

        Args:
            code: Whose checks the words must meet.
            llrs: log P(0) / P(1) of each bit, a frame a row; 0 for a punctured bit.
            syndromes: H x of each frame's word, to decode in a coset; zero by default.

        >>> Decoder().decode(Code.from_matrix([[1, 1, 0], [0, 1, 1]]), [-3, 1, -2]).words.tolist()
        [[1, 1, 1]]
        """
        return self.decode_unchecked(code, *_checked(code, llrs, syndromes))

    def posteriors(self, code: Code, llrs: ArrayLike, syndromes: ArrayLike | None = None) -> Floats:
        """Each bit's LLR where belief propagation stops, before any second stage.

        `code`, `llrs` and `syndromes` are as in `decode`. Sum-product's saturate near 83.

        >>> Decoder(1).posteriors(Code.from_matrix([[1, 1]]), [-3, 1]).round(3).tolist()
        [[-2.0, -2.0]]
        """
        return propagate(code, self._method, *_checked(code, llrs, syndromes), "last")[1]

    def trace(
        self,
        code: Code,
        llrs: ArrayLike,
        syndromes: ArrayLike | None = None,
        *,
        each_iteration: bool = False,
    ) -> Trace:
        """Decode in fixed point, and give the quantised inputs and the integer posteriors.

        `code`, `llrs` and `syndromes` are as in `decode`. With `each_iteration`, the result also
        has the posteriors after every iteration.

        >>> found = Decoder(bits=4, step=1).trace(Code.from_matrix([[1, 1]]), [-9, 0.3])
        >>> found.channel.tolist(), found.is_positive.tolist(), found.posteriors.tolist()
        ([[-7, 0]], [[False, True]], [[-7, -5]])
        """
        if not self.bits:
            raise InputError("only a fixed-point decoder has integer values: give bits")
        if code.is_dense:
            raise InputError("a dense code is decoded by ordered statistics, not in fixed point")
        return trace(code, self._method, *_checked(code, llrs, syndromes), each_iteration)

    def layers_of(self, code: Code) -> Ints:
        """The checks of each block row of `code`, a block row a row, in the order of decoding."""
        return layers_of(code, self._order)

    @property
    def fixed_point(self) -> FixedMinSum | None:
        """The constants of the fixed-point arithmetic, or None for floating point.

        >>> Decoder(bits=6).fixed_point
        FixedMinSum(step=0.5, sixteenths=12, offset=0, most_message=31, most_posterior=127)
        """
        return self._rule if isinstance(self._rule, FixedMinSum) else None

    def at_level(self, level: int) -> "Decoder":
        """The decoder of a lattice's `level`. Those above level 0 have other block rows."""
        return self.varied(layers=None) if level and self.layers else self

    def decode_unchecked(self, code: Code, llrs: Floats, syndromes: Bits | None = None) -> Decoded:
        """`decode`, for a `code`, contiguous float32 `llrs` and `syndromes` known to be sound."""
        if code.is_dense:
            return _by_ordered_statistics(code, llrs, syndromes)
        decoded, _ = propagate(code, self._method, llrs, syndromes)
        if self.rescue:
            rescue(code, self._method, llrs, syndromes, decoded)
        return decoded

    def changed_settings(self) -> dict[str, Any]:
        """The settings that differ from their defaults, by name.

        >>> Decoder(10, bits=6).changed_settings()
        {'iterations': 10, 'algorithm': 'min-sum', 'bits': 6}
        """
        usual = vars(DEFAULT_DECODER)
        return {name: value for name, value in vars(self).items() if value != usual[name]}

    def varied(self, **changes: Any) -> "Decoder":
        """With `changes` to its settings, unchecked, and with no second mention of idle ones."""
        other = copy(self)
        vars(other).update(changes)
        return other

    @property
    def _method(self) -> Method:
        schedule = Layered if self.schedule == "layered" else Flooding
        return Method(schedule(int(self.iterations)), self._rule, layers=self._order)

    @property
    def _order(self) -> Order | None:
        """The order of the layers, where it has an effect."""
        if self.layers is None or self.schedule != "layered":
            return None
        return tuple(self.layers)

    @property
    def _rule(self) -> SumProduct | MinSum | FixedMinSum:
        if self.algorithm == "sum-product":
            return SumProduct()
        factor = float(self.normalisation) if self.offset is None else 1.0
        offset = float(self.offset or 0)
        if not self.bits:
            return MinSum(factor, offset)
        step = float(self.step or DEFAULT_STEPS[self.bits])
        widths = self.bits, self.posterior_bits or self.bits + _EXTRA_POSTERIOR_BITS
        most_message, most_posterior = (2 ** int(width - 1) - 1 for width in widths)
        steps = min(_nearest(offset / step), most_posterior)
        sixteenths = max(1, _nearest(16 * factor))
        kind = FixedOffsetMinSum if sixteenths == 16 else FixedMinSum
        return kind(step, sixteenths, steps, most_message, most_posterior)

    def _check(self) -> None:
        if not 1 <= self.iterations <= MAX_ITERATIONS:
            raise InputError(f"iterations must be 1 to {MAX_ITERATIONS:,}, not {self.iterations}")
        if not 0 < self.normalisation <= 1:
            raise InputError(
                f"normalisation must be above 0 and at most 1, not {self.normalisation}"
            )
        check_choice(self.schedule, Schedule)
        check_choice(self.algorithm, Algorithm)
        if self.offset is not None and not 0 <= self.offset <= _MAX_LLR:
            raise InputError(f"the offset must be 0 or more, and finite, not {self.offset}")
        if self.step is not None and not 1 / _MAX_LLR <= self.step <= _MAX_LLR:
            raise InputError(f"the step must be between 1e-6 and 1e6, not {self.step}")
        if self.bits not in (None, *DEFAULT_STEPS):
            raise InputError(f"bits must be 3 to 8, not {self.bits}")
        if self.posterior_bits not in (None, *range(int(self.bits or 3), MAX_POSTERIOR_BITS + 1)):
            raise InputError(
                f"posterior bits must be from the message's up to {MAX_POSTERIOR_BITS}, "
                f"not {self.posterior_bits}"
            )

    def _mention_what_is_idle(self) -> None:
        rule, is_offset = self._rule, self.offset is not None
        if self.layers and self.schedule != "layered":
            warn("the order of the layers is ignored by the flooding schedule")
        if self.normalisation != _USUAL_NORMALISATION:
            self._mention_idle_normalisation()
        if not isinstance(rule, FixedMinSum):
            if self.step or self.posterior_bits:
                warn("the step and the posterior bits are ignored without bits")
        elif not is_offset and not math.isclose(16 * self.normalisation, rule.sixteenths):
            warn(f"in fixed point the normalisation is rounded to {rule.sixteenths}/16")
        elif not math.isclose(self.offset or 0, rule.offset * rule.step):
            warn(f"the offset is rounded to {rule.offset} steps of {rule.step:g}")

    def _mention_idle_normalisation(self) -> None:
        if self.offset is not None:
            warn("normalisation is ignored by offset min-sum")
        elif self.algorithm == "sum-product":
            warn("normalisation is ignored by sum-product")


DEFAULT_DECODER = Decoder()


def decoder_from(given: Mapping[str, Any]) -> Decoder:
    """From the options that a user wrote. One written at its default can be idle too."""
    decoder = Decoder(**given)
    if given.get("algorithm") not in (None, decoder.algorithm):
        warn("sum-product is ignored: bits and offset are for min-sum")
    if given.get("normalisation") == _USUAL_NORMALISATION:
        decoder._mention_idle_normalisation()
    return decoder


def _by_ordered_statistics(code: Code, llrs: Floats, syndromes: Bits | None) -> Decoded:
    words, converged = likeliest_near(code, llrs, None, syndromes), np.ones(len(llrs), np.bool_)
    # With dependent checks, some syndromes have no word.
    if syndromes is not None and code.m > code.n - code.k:
        converged = (code.syndrome(words) == syndromes).all(axis=1)
    weights = np.zeros(len(words), dtype=np.int64)
    nonzero = np.flatnonzero(words.max(axis=1))
    weights[nonzero] = words[nonzero].sum(axis=1)
    return Decoded(words, weights, converged, np.zeros_like(weights))


def _nearest(value: float) -> int:
    return math.floor(value + 0.5)


def _checked(code: Code, llrs: ArrayLike, syndromes: ArrayLike | None) -> tuple[Floats, Bits]:
    batch = np.atleast_2d(real_batch(llrs, code.n, "LLRs"))
    if max(float(batch.max(initial=0)), -float(batch.min(initial=0))) > _MAX_LLR:
        batch = batch.astype(np.float64).clip(-_MAX_LLR, _MAX_LLR)
    # numba compiles anew for an array that is read-only or misaligned, so such a one is copied.
    bounded = np.require(batch, f32, ["C_CONTIGUOUS", "WRITEABLE", "ALIGNED", "ENSUREARRAY"])
    return bounded, code.syndrome_batch(syndromes, len(batch))
