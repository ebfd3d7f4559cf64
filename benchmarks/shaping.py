"""The matcher of sphere shaping and its inverse, against the decoding of the same frames."""

import numpy as np
from timing import best_times

from qclattice.codes import load
from qclattice.codes.modulation.lattice_code import lattice_code
from qclattice.codes.modulation.sphere_shaping import SphereShaping, useful_sizes
from qclattice.evaluate import Decoder
from qclattice.evaluate.scenarios.receivers import decode_lattice, noise_deviation

FRAMES, PLACES = 1000, 1_000_000
ESN0_DB = {2: 13.1, 3: 19.4, 6: 37.5}  # At these, about 1e-4 of the frames are lost.


def round_trip(n, uncoded_bits, frames):
    rng = np.random.default_rng(0)
    shaping = SphereShaping(n, uncoded_bits, useful_sizes(n, uncoded_bits)[-1])
    residues = rng.integers(4, size=(frames, n), dtype=np.uint8)
    bits = rng.integers(2, size=(frames, uncoded_bits), dtype=np.uint8)
    return lambda: shaping.unshape(shaping.shape(residues, bits))


def against_decoding(rate, db):
    code, rng = lattice_code(load("lattice-1024"), rate), np.random.default_rng(0)
    sent = code.encode(rng.integers(2, size=(FRAMES, code.k), dtype=np.uint8)).amplitudes
    sigma = noise_deviation(db)
    signal = sent / code.rms + rng.normal(0, sigma, sent.shape)
    matching, decoding = best_times(
        round_trip(code.n, code.k - sum(code.lattice.k), FRAMES),
        lambda: decode_lattice(code, signal, sigma, Decoder()),
    )
    return (
        f"lattice-1024 at {rate} bits: matching and its inverse take {1e6 * matching / FRAMES:.0f} "
        f"us a frame, {matching / decoding:.2f} times the decoding at {db} dB"
    )


def measure(options):
    for rate, db in ESN0_DB.items():
        yield against_decoding(rate, db)
    lengths = 1000, 10_000, 100_000
    first, *others = best_times(*(round_trip(n, 3 * n // 2, PLACES // n) for n in lengths))
    for n, seconds in zip(lengths[1:], others, strict=True):
        yield f"time per coordinate at n={n:,}: {seconds / first:.2f} times that at n=1,000"
