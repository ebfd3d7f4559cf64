"""Log-likelihood ratios, log P(0) / P(1), of the mod-2 channel."""

import math

import numpy as np

from ...support.arrays import Floats
from ...support.kernel import inline, kernel
from .float_math import exp, f32, log, sin

_WIDE_NOISE = 0.55  # At this sigma the two series below are equally good, to about 1e-6.


def mod2_llrs(values: Floats, sigma: float, gain: float = 1.0) -> Floats:
    """For the parity of an integer, received as `gain * values` in noise of deviation `sigma`."""
    received = np.ascontiguousarray(values, dtype=f32)
    llrs = np.empty_like(received)
    if sigma < _WIDE_NOISE:
        _narrow_mod2(received.ravel(), f32(gain), f32(min(0.5 / sigma**2, 1e9)), llrs.ravel())
    else:
        decay = f32(math.exp(-((math.pi * sigma) ** 2) / 2))
        _wide_mod2(received.ravel(), f32(gain), decay, llrs.ravel())
    return llrs


@inline
def _distance_to_even(x: f32) -> f32:
    return f32(abs(x - f32(2) * np.rint(x * f32(0.5))))


@kernel
def _narrow_mod2(values: Floats, gain: f32, sharpness: f32, llrs: Floats) -> None:
    """Sum the Gaussians at the three nearest even and odd integers, relative to the nearest."""
    both = exp(-min(f32(4) * sharpness, f32(40)))  # This is the product of the two second terms.
    for i in range(len(values)):
        t = _distance_to_even(values[i] * gain)
        # Past this decay a term is lost in rounding anyway.
        larger = exp(-min(f32(4) * sharpness * min(t, f32(1) - t), f32(20)))
        a, b = (larger, both / larger) if t < 0.5 else (both / larger, larger)
        even, odd = f32(1) + b + a * both, f32(1) + a + b * both
        llrs[i] = sharpness * (f32(1) - f32(2) * t) + log(even / odd)


@kernel
def _wide_mod2(values: Floats, gain: f32, decay: f32, llrs: Floats) -> None:
    """The first terms of the wrapped Gaussian's Fourier series."""
    for i in range(len(values)):
        cosine = sin(f32(math.pi) * (f32(0.5) - _distance_to_even(values[i] * gain)))
        first = f32(2) * decay * cosine
        second = f32(2) * (decay * decay) * (decay * decay) * (f32(2) * cosine * cosine - f32(1))
        llrs[i] = log((f32(1) + first + second) / (f32(1) - first + second))
