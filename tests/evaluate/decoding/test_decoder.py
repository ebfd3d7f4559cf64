import os
import platform
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from oracles import base_matrices, exact_mod2_llrs, float64_decode
from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Decoder
from qclattice.evaluate.decoding.llrs import mod2_llrs
from qclattice.evaluate.scenarios.channels import Bpsk
from qclattice.evaluate.scenarios.noise import _to_polar, gaussian_noise

DECODERS = [
    Decoder(schedule=schedule, algorithm=algorithm, iterations=20)
    for schedule in ("flooding", "layered")
    for algorithm in ("sum-product", "min-sum")
]


def textbook(decoder, code, llrs):
    factor = decoder.normalisation if decoder.algorithm == "min-sum" else 0.0
    return float64_decode(code, llrs, decoder.schedule == "layered", factor, decoder.iterations)


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
def test_words_equal_those_of_a_float64_decoder(decoder):
    code = load("802.16e-1/2", z=24).code
    llrs = Bpsk(0.85).draw(1, range(300), code.n)
    decoded, expected = decoder.decode(code, llrs), textbook(decoder, code, llrs)
    assert 20 < (~decoded.converged).sum() < 200
    assert (decoded.words != expected).any(axis=1).sum() <= 3  # rounding, in frames that fail
    assert (decoded.converged == ~code.syndrome(decoded.words).any(axis=1)).all()
    assert (decoded.weights == decoded.words.sum(axis=1)).all()


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
@given(base=base_matrices(max_n=40, max_rows=4), seed=st.integers(0, 99))
def test_a_coset_decodes_as_its_code_does(decoder, base, seed):
    code, rng = base.code, np.random.default_rng(seed)
    llrs = rng.normal(2, 2, size=(20, code.n))
    leaders = rng.integers(2, size=llrs.shape)
    plain = decoder.decode(code, llrs)
    shifted = decoder.decode(code, llrs * (1 - 2 * leaders), code.syndrome(leaders))
    quick = plain.converged & (plain.iterations < 5)
    assert (shifted.words ^ leaders == plain.words)[quick].all()
    assert (shifted.converged == (code.syndrome(shifted.words ^ leaders) == 0).all(axis=1)).all()


@pytest.mark.parametrize(
    ("schedule", "frames"),
    [("flooding", [1659172, 1711670, 2369652, 2682651, 2769231]), ("layered", [3152328])],
)
def test_hard_frames_in_the_error_floor(schedule, frames):
    """A decoder whose messages saturate near |LLR| 17, as float32's tanh does, loses these."""
    code, sigma, decoder = load("chen2018-1152").codes[0], 0.28724, Decoder(schedule=schedule)
    noise = np.vstack([gaussian_noise(1, frame, 1, code.n) for frame in frames])
    decoded = decoder.decode(code, mod2_llrs(noise, sigma, gain=sigma))
    assert not textbook(decoder, code, exact_mod2_llrs(sigma * noise, sigma)).any()
    assert not decoded.words.any()
    assert decoded.iterations.min() > 10


def test_a_frame_does_not_depend_on_its_neighbours():
    code = load("tanner-155").code
    llrs = Bpsk(1.0).draw(2, range(200), code.n)
    forwards, backwards = Decoder().decode(code, llrs), Decoder().decode(code, llrs[::-1])
    for one, other in zip(forwards, backwards, strict=True):
        assert (one == other[::-1]).all()


@pytest.mark.parametrize("decoder", DECODERS[::2], ids=str)
def test_wide_checks_and_heavy_bits_do_not_overflow(decoder):
    rng = np.random.default_rng(3)
    code = Code.from_matrix(rng.random((60, 500)) < 0.5)
    llrs = np.vstack([rng.normal(0, 0.01, (2, 500)), rng.normal(14, 4.5, (8, 500))])
    decoded = decoder.decode(code, llrs)
    assert (decoded.words == textbook(decoder, code, llrs)).all()
    assert (decoded.converged & (decoded.iterations > 0)).any()


@pytest.mark.parametrize("decoder", DECODERS, ids=str)
def test_extreme_llrs(decoder):
    code = load("tanner-155").code
    word = code.encode(np.ones(code.k))
    llrs = 1e300 * (1 - 2.0 * word)
    llrs[:3] = 0
    assert (decoder.decode(code, llrs).words == word).all()
    assert decoder.decode(code, np.zeros(code.n)).weights[0] > 0  # erasures never favour zero
    with pytest.raises(InputError, match="NaN"):
        decoder.decode(code, llrs * np.nan)


@pytest.mark.parametrize("sigma", [0.08, 0.15, 0.3, 0.549, 0.551, 1.0, 2.0])
def test_mod2_llrs_equal_the_full_sum(sigma):
    received = np.linspace(-3, 3, 1537)
    assert mod2_llrs(received, sigma) == pytest.approx(exact_mod2_llrs(received, sigma), abs=5e-5)


def test_noise_is_gaussian_and_independent():
    noise = gaussian_noise(4, 0, 20_000, 1001)
    edges = np.array([-np.inf, *np.arange(-4.5, 4.6, 0.25), np.inf])
    counts = np.histogram(noise, edges)[0]
    assert stats.chisquare(counts, np.diff(stats.norm.cdf(edges)) * noise.size).pvalue > 1e-3
    for a, b in (
        (noise[1:], noise[:-1]),
        (noise[:, 1:], noise[:, :-1]),
        (noise[:, :500], noise[:, 501:]),
    ):
        assert abs(np.mean(a * b)) < 4 / np.sqrt(a.size)
        assert abs(np.mean(a * a * b * b, dtype=float) - 1) < 12 / np.sqrt(a.size)
    assert (gaussian_noise(4, 777, 3, 1001) == noise[777:780]).all()


def textbook_pair(seed, index):
    """Box-Muller on an output of SplitMix64, in Python's integers and float64."""
    key = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])
    bits = (key + index * 0x9E3779B97F4A7C15) % 2**64
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        bits = (bits ^ bits >> shift) * factor % 2**64
    radius = np.sqrt(-2 * np.log(((bits >> 22) + 0.5) / 2**42)) * (-1) ** (bits >> 21 & 1)
    angle = np.pi * ((bits % 2**21 + 0.5) / 2**21 - 0.5)
    return radius * np.cos(angle), radius * np.sin(angle)


@pytest.mark.parametrize(("frames", "n"), [(1100, 1), (30, 155), (2, 2500)])
def test_each_frame_has_its_own_stretch_of_the_generator(frames, n):
    first, pairs = 10**12, (n + 1) // 2
    values = [textbook_pair(7, first * pairs + index) for index in range(frames * pairs)]
    expected = np.reshape(values, (frames, pairs, 2)).transpose(0, 2, 1).reshape(frames, -1)
    noise = gaussian_noise(7, first, frames, n, mean=1, deviation=2)
    assert noise == pytest.approx(1 + 2 * expected[:, :n], abs=1e-4)


@pytest.mark.parametrize("rank", [0, 1, 1000, 2**21, 2**30, 2**41])
def test_the_far_tail_of_the_noise(rank):
    """Too rare to sample, so the generator's bits are set by hand."""
    high, low = np.array([divmod(rank << 22 | 12345, 2**32)], dtype=np.uint32).T.copy()
    radius, angle = np.empty((2, 1), dtype=np.float32)
    numba.njit(lambda *arrays: _to_polar(*arrays))(high, low, radius, angle)
    assert radius[0] == pytest.approx(np.sqrt(-2 * np.log((rank + 0.5) / 2**42)), rel=1e-6)


PROBE = """
import re
from qclattice.codes import load
from qclattice.evaluate import simulate
from qclattice.evaluate.decoding import propagation
from qclattice.evaluate.scenarios import noise
[rate] = simulate(load("802.16e-1/2", z=24), "ebn0", [2.0], errors=10**6, frames=6000, jobs=1)
texts = ["".join(k.inspect_asm().values()) for k in (propagation._propagate, noise._fill)]
print(rate.errors, *(len(re.findall(r"v(div|sqrt)ps.*ymm", t)) for t in texts), "zmm" in str(texts))
"""


@pytest.mark.slow
def test_a_cpu_without_avx512_stays_right_and_vectorised(tmp_path):
    from llvmlite.binding import get_host_cpu_features

    if not get_host_cpu_features().get("avx2"):
        pytest.skip("this CPU cannot run AVX2 code")
    haswell = {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    output = subprocess.check_output(
        [sys.executable, "-c", PROBE], env=os.environ | haswell, text=True
    )
    errors, divisions, roots, wide = output.split()
    code = load("802.16e-1/2", z=24).code
    here = Decoder().decode(code, Bpsk(10**-0.1).draw(0, range(6000), code.n))
    assert abs(int(errors) - np.count_nonzero(here.weights)) <= 2
    assert (int(divisions) > 0, int(roots) > 0, wide) == (True, True, "False")


FIXED_POINT_PROBE = """
import hashlib, sys
import numpy as np
from qclattice.codes import load
from qclattice.evaluate import Decoder
from qclattice.evaluate.decoding.vector_ir import HAS_AVX2_VECTORS, VECTOR_BYTES
digest, rng = hashlib.sha256(), np.random.default_rng(0)
for name, z in ("802.16e-1/2", 96), ("802.11n-648-5/6", None), ("5g-200-100", None), ("5g-bg2", 3):
    code = load(name, z=z).code
    llrs, syndromes = rng.normal(6, 3.5, (200, code.n)), rng.random((200, code.m)) < 0.001
    for cosets in None, syndromes:
        found = Decoder(8, sys.argv[1], bits=int(sys.argv[2])).trace(code, llrs, cosets)
        digest.update(b"".join(part.tobytes() for part in (found.posteriors, *found.decoded)))
print(digest.hexdigest(), VECTOR_BYTES, HAS_AVX2_VECTORS)
"""
# LLVM heeds the last mention of a feature, so this has the 64-byte vectors of AVX-512 on any CPU.
WIDE_VECTORS = "+avx512bw,-avx512bw,-avx512f,-avx"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it names the features of x86")
@pytest.mark.parametrize(
    ("features", "vector_bytes", "schedule", "bits"),
    [
        (WIDE_VECTORS, 64, "layered", 6),
        pytest.param("", 32, "layered", 6, marks=pytest.mark.slow),
        pytest.param(WIDE_VECTORS, 64, "flooding", 6, marks=pytest.mark.slow),
        pytest.param(WIDE_VECTORS, 64, "layered", 8, marks=pytest.mark.slow),
    ],
)
def test_fixed_point_is_the_same_on_every_cpu(features, vector_bytes, schedule, bits):
    command = [sys.executable, "-c", FIXED_POINT_PROBE, schedule, str(bits)]
    plain_x86 = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": features}
    here, there = (
        subprocess.check_output(command, env=os.environ | variables, text=True).split()
        for variables in ({}, plain_x86)
    )
    assert there == [here[0], str(vector_bytes), "False"]
