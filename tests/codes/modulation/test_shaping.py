"""Shaped lattice codes, against the documented format and against brute force."""

import hashlib
import itertools
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qclattice.codes import InputError, Lattice, load
from qclattice.codes.modulation import mixed_radix
from qclattice.codes.modulation.lattice_code import lattice_code
from qclattice.codes.modulation.matcher import Matcher, holds
from qclattice.codes.modulation.nested_shaping import NestedShaping

SMALL, RECORD = load("chen2018-170"), load("lattice-1024")
COSETS = [[1, 7, 9, 15], [3, 5, 11, 13], [3, 5, 11], [1, 7, 9]]
ROOTS = [int(Decimal(2) ** (24 + Decimal(step) / 256)) for step in range(256)]


def random_bits(frames, count, seed=0):
    return np.random.default_rng(seed).integers(2, size=(frames, count), dtype=np.uint8)


def power(exponent):
    return ROOTS[-exponent % 256] >> -(-exponent // 256)


def lg(value):
    first = value.bit_length() - 1
    return 256 * first + sum(root <= (value << 24) >> first for root in ROOTS[1:])


def documented_distributions(amplitudes):
    entropy = 0
    for slope in [*(power(8 * t) for t in range(512)), 0]:
        exponents = [slope * (a * a - amplitudes[0] ** 2) >> 15 for a in amplitudes]
        weights = [*map(power, exponents)]
        total, mean = sum(weights), sum(w * e for w, e in zip(weights, exponents, strict=True))
        entropy = max(entropy, mean // total + lg(total) - 6144)
        yield [(each << 24) // total for each in itertools.accumulate(weights)], entropy


DISTRIBUTIONS = [[*documented_distributions(each)] for each in COSETS]


def documented_match(bits, alphabets):
    """The matcher of docs/signal-format.md, in Python's own integers."""
    n, capacities, cut = len(alphabets), [1], 0
    for _ in range(n):
        cut = max((3 * capacities[0]).bit_length() - 24, cut)
        capacities.insert(0, ((3 * capacities[0] >> cut) - 4 * (cut > 0)) << cut)
    message, unread = int("".join(map(str, bits)), 2), len(bits) // 8 * 8
    value, size, symbols = message >> unread, 2 ** (len(bits) % 8), []
    for place, alphabet in enumerate(alphabets):
        while size < 2**31 and unread:
            unread -= 8
            value, size = 256 * value + (message >> unread) % 256, 256 * size
        if place % 16 == 0 or n - place <= 32:
            counts = np.bincount(alphabets[place:], minlength=4).tolist()
            totals = (
                sum(c * d[t][1] for c, d in zip(counts, DISTRIBUTIONS, strict=True))
                for t in range(513)
            )
            t = next((t for t, total in enumerate(totals) if total >= lg(size) + 256 * unread), 512)
        largest, start = min(capacities[place + 1] >> unread, size), 0
        cumulative = DISTRIBUTIONS[alphabet][t][0]
        for symbol, share in enumerate(cumulative):
            leaves_room = size - (len(cumulative) - 1 - symbol) * largest
            end = min(start + largest, max(-(-size * share // 2**24), leaves_room))
            if value < end:
                break
            start = end
        value, size = value - start, end - start
        symbols.append(symbol)
    assert (size, unread) == (1, 0)
    return symbols


@given(n=st.integers(1, 90), fill=st.floats(0, 1), seed=st.integers(0, 99), ones=st.booleans())
def test_the_matcher_follows_its_documented_format(n, fill, seed, ones):
    length = max(int(fill * n * np.log2(3) - 0.01), 1)
    assert holds(3, n, length)
    matcher = Matcher([np.array(each) ** 2 for each in COSETS], n, length)
    alphabets = np.random.default_rng(seed).integers(4, size=(1, n), dtype=np.uint8)
    bits = random_bits(1, length, seed) | ones
    symbols = matcher.match(bits, alphabets)
    assert symbols[0].tolist() == documented_match(bits[0], alphabets[0])
    assert (matcher.unmatch(symbols, alphabets) == bits).all()


def test_every_message_gets_its_own_word_of_nearly_the_least_energy():
    energies, n, length = np.array([1, 9, 25, 49]), 9, 12
    bits = np.array([*itertools.product((0, 1), repeat=length)], dtype=np.uint8)
    symbols = Matcher([energies], n, length).match(bits, np.zeros((len(bits), n), np.uint8))
    assert len(np.unique(symbols, axis=0)) == len(bits)
    every_word = np.sort(np.sum([*itertools.product(energies, repeat=n)], axis=1))
    least = every_word[: len(bits)].mean()
    assert least <= energies[symbols].sum(axis=1).mean() < 1.1 * least


@given(radices=st.lists(st.integers(1, 3000), min_size=1, max_size=40), seed=st.integers(0, 99))
def test_digits_hold_nearly_as_many_bits_as_their_product(radices, seed):
    most, radices = sum(map(np.log2, radices)), np.array(radices)
    length = max(int(most - 0.01), 0)
    assert mixed_radix.holds(radices, length) and not mixed_radix.holds(radices, int(most + 1.01))
    index, bits = mixed_radix.MixedRadix(radices, length), random_bits(5, length, seed)
    digits = index.digits(bits)
    assert ((digits >= 0) & (digits < radices)).all() and (index.bits(digits) == bits).all()


@given(
    shaping=st.sampled_from(["sphere", "cube", "e8"]),
    rate=st.sampled_from([2, 2.01, 2.7, 3.333, 5, 6]),
    seed=st.integers(0, 99),
)
def test_messages_come_back_from_lattice_points(shaping, rate, seed):
    code = lattice_code(SMALL, rate, shaping)
    bits = np.vstack([random_bits(6, code.k, seed), np.zeros((1, code.k), np.uint8)])
    amplitudes, points = code.encode(bits)
    assert code.k == round(rate * 170) and (amplitudes == 2 * points + 1).all()
    assert SMALL.contains(points).all() and (code.message(points) == bits).all()
    nonsense = np.random.default_rng(seed).integers(-(10**6), 10**6, size=points.shape)
    assert np.isin(code.message(nonsense >> seed % 20), (0, 1)).all()


@pytest.mark.parametrize(
    ("shaping", "rate", "low", "high"),
    [
        ("sphere", 3, 1.48, 1.533),
        ("sphere", 2, 1.4, 1.533),
        ("e8", 4, 0.63, 0.67),
        ("cube", 6, -0.02, 0.02),
    ],
)
def test_the_shaping_gain(shaping, rate, low, high):
    code = lattice_code(RECORD, rate, shaping)
    power = np.mean((code.encode(random_bits(500, code.k)).words + 0.5) ** 2)
    cube = 4 ** (rate + RECORD.log2_volume / 1022) / 12
    assert low < 10 * np.log10(cube / power) < high
    assert code.shaping_gain_db == pytest.approx(10 * np.log10(cube / power), abs=0.02)


@pytest.mark.parametrize("norm", [1, 2])
def test_e8_sends_the_least_point_of_each_coset_of_its_shaping_lattice(norm):
    """At these norms there is a message for each coset, so equal messages mean the same coset."""
    length = int(np.log2(16 * norm**4))
    shaping, bits = NestedShaping(([norm], []), length), random_bits(10, length)
    points = shaping.shape(random_bits(10, 8) * 3, bits)
    steps = 4 * np.array([*itertools.product((-1, 0, 1), repeat=8)])
    for point, own in zip(points, bits, strict=True):
        same_coset = (point + steps)[(shaping.unshape(point + steps) == own).all(axis=1)]
        assert len(same_coset) > 8
        assert ((same_coset + 0.5) ** 2).sum(axis=1).min() == ((point + 0.5) ** 2).sum()


@pytest.mark.parametrize("peak", [2.2, 2.5, 3.2])
def test_a_peak_limit_holds_for_every_message(peak):
    code = lattice_code(SMALL, 4, peak=peak)
    amplitudes = code.encode(random_bits(3000, code.k)).amplitudes
    assert 0.85 * peak < np.abs(amplitudes).max() / np.sqrt(np.mean(amplitudes**2.0)) <= peak


def test_what_is_impossible_is_refused_with_the_range():
    with pytest.raises(InputError, match=r"the peak must be 2\.\d+ or more") as refusal:
        lattice_code(SMALL, 4, peak=1.2)
    assert lattice_code(SMALL, 4, peak=float(str(refusal.value).split(" be ")[1].split()[0])).k
    for rate in 1.9, 6.1, float("nan"), None:
        with pytest.raises(InputError, match="2 to 6 bits"):
            lattice_code(SMALL, rate)
    with pytest.raises(InputError, match="two coded levels"):
        lattice_code(Lattice([[[1, 1]]]), 3)
    with pytest.raises(InputError, match="only sphere"):
        lattice_code(SMALL, 3, "e8", peak=3)


@pytest.mark.parametrize(
    ("shaping", "peak", "digest"),
    [
        ("sphere", None, "f559627ce55c"),
        ("sphere", 2.5, "2028fbd3c9f6"),
        ("cube", None, "85f37b429676"),
        ("e8", None, "327d3210c59a"),
    ],
)
def test_the_released_amplitudes(shaping, peak, digest):
    code = lattice_code(SMALL, 3.3, shaping, peak)
    bits = (np.arange(4 * code.k).reshape(4, -1) ** 2 // 7 % 2).astype(np.uint8)
    signal = (code.encode(bits).amplitudes / code.rms).astype("<f8")
    assert hashlib.sha256(signal.tobytes()).hexdigest()[:12] == digest
