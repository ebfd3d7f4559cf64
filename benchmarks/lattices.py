"""How encoding scales with n, and importance sampling against plain simulation."""

import numpy as np
from timing import best_times

from qclattice.codes import load
from qclattice.evaluate import simulate

FRAMES = 400
VNR_FOR_1E_6 = 2.32  # of level 1 of the paper's lattice


def encoding(z):
    lattice = load("chen2018-1152", z=z, lifting="modulo")
    messages = np.random.default_rng(0).integers(2, size=(FRAMES, sum(lattice.k)), dtype=np.uint8)
    return lambda: lattice.encode(messages)


def measure(options):
    sizes = 48, 96, 240, 480
    seconds = best_times(*map(encoding, sizes))
    for z, each in zip(sizes, seconds, strict=True):
        per_bit = each / z / (seconds[0] / sizes[0])
        micros = each / FRAMES * 1e6
        yield f"encoding at n={24 * z}: {micros:.0f} us a frame, {per_bit:.2f} x n=1152 per bit"

    def level_one(**limits):
        return simulate(load("chen2018-1152"), "vnr", [VNR_FOR_1E_6], level=1, jobs=1, **limits)[0]

    sampled = level_one(method="importance")
    [whole] = best_times(lambda: level_one(method="importance"), repeats=3)
    plain = level_one(frames=1_000_000)
    needed = 100 / sampled.wer * plain.seconds / plain.frames
    yield (
        f"10% error at {sampled.wer:.1e}: importance sampling {whole:.2f} s, set-up included; "
        f"plain simulation, at its measured pace, {needed:.0f} s: {needed / whole:.0f} x"
    )
