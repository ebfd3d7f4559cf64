"""A distribution matcher of fixed length: message bits to symbols of least mean energy.

The message is an integer in a range. At each place the range is split among the symbols in
proportion to exp(-nu energy), and the symbol whose part holds the integer is sent. That is
arithmetic decoding, with two additions that make the length fixed. First, nu is chosen again and
again so that the entropy of the remaining places equals log2 of the remaining range. Second, no
part may be larger than the remaining places can hold. The range therefore ends as a single value,
so the map is one to one, and retracing the splits inverts it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support.arrays import Bits, Ints, i64
from ...support.kernel import inline, kernel
from .byte_stream import LEAST_RANGE, empty_stream, to_bits, to_bytes
from .integer_math import PRECISION, UNITS, inverse_power, log2

# Each value of nu is 2^(-1/32) times the one before, which adds 1/64 bit of entropy a symbol.
_NU_STEP, _NU_VALUES, _NU_SHIFT = 8, 512, 12
# Early on nu hardly moves, so it is chosen only at every 16th place until the last 32.
_STEERING_PERIOD, _LAST_PLACES = 16, 32
_CAPACITY_SLACK = 4  # These last places of a capacity cover the rounding of up to 256 parts.
_RANGE_BITS = 39  # A range never has more bits.


class _Tables(NamedTuple):
    """What the kernels need to know. An alphabet's symbols are in order of energy.

    Attributes:
        sizes: The number of symbols in each alphabet.
        cumulative: By nu, alphabet and symbol, the probability of it and of those before it.
        entropies: By nu and alphabet, in 1/256 bit.
        capacities: For each place and the end, a mantissa and an exponent: the places from there
            on can hold a range of mantissa * 2^exponent.
        length: The number of message bits.
    """

    sizes: Ints
    cumulative: Ints
    entropies: Ints
    capacities: Ints
    length: int


class Matcher:
    """Maps `length` bits to `n` symbols, each from one of several alphabets.

    `energies` has those of each alphabet's symbols in rising order. They are the squares of odd
    amplitudes. `holds` must be true of the smallest alphabet.

    >>> matcher = Matcher([np.array([1, 9, 25, 49])], n=6, length=7)
    >>> alphabets, bits = np.zeros((1, 6), np.uint8), np.array([[1, 0, 1, 1, 0, 0, 1]], np.uint8)
    >>> symbols = matcher.match(bits, alphabets)
    >>> matcher.unmatch(symbols, alphabets).tolist()
    [[1, 0, 1, 1, 0, 0, 1]]
    """

    def __init__(self, energies: Sequence[Ints], n: int, length: int) -> None:
        sizes = np.array([len(each) for each in energies], dtype=np.int64)
        cumulative = np.zeros((_NU_VALUES + 1, len(sizes), sizes.max()), dtype=np.int32)
        entropies = np.zeros((_NU_VALUES + 1, len(sizes)), dtype=np.int64)
        for alphabet, own in enumerate(energies):
            cumulative[:, alphabet, : len(own)], entropies[:, alphabet] = _distributions(own)
        capacities = _capacities(int(sizes.min()), n)
        self._tables = _Tables(sizes, cumulative, entropies, capacities, length)

    def match(self, bits: Bits, alphabets: Bits) -> Bits:
        """The index of the symbol at each place, in that place's alphabet, a frame a row."""
        symbols = np.empty(alphabets.shape, dtype=np.uint8)
        _match(self._tables, to_bytes(bits), alphabets, symbols)
        return symbols

    def unmatch(self, symbols: Bits, alphabets: Bits) -> Bits:
        """The inverse of `match`. Symbols that `match` never gives still yield some bits."""
        stream = empty_stream(len(symbols), self._tables.length)
        _unmatch(self._tables, symbols, alphabets, stream)
        return to_bits(stream, self._tables.length)


def holds(size: int, n: int, length: int) -> bool:
    """Whether `n` places, with at least `size` symbols each, can carry `length` bits."""
    mantissa, exponent = _capacities(size, n)[0].tolist()
    return bool(length < exponent + mantissa.bit_length())


def _distributions(energies: Ints) -> tuple[Ints, Ints]:
    """For each nu, the cumulative probabilities and the entropy. The last nu is 0."""
    nus = np.append(inverse_power(_NU_STEP * np.arange(_NU_VALUES)), 0)
    # The squares of odd numbers differ by multiples of 8.
    exponents = nus[:, None] * ((energies - energies[0]) // 8) >> _NU_SHIFT
    weights = inverse_power(exponents)
    totals = weights.sum(axis=1)
    log_totals = np.array([log2(total) for total in totals.tolist()]) - UNITS * PRECISION
    entropies = (weights * exponents).sum(axis=1) // totals + log_totals
    cumulative = (weights.cumsum(axis=1) << PRECISION) // totals[:, None]
    return cumulative, np.maximum.accumulate(entropies)


@kernel
def _capacities(size: int, n: int) -> Ints:
    """size^(n - place), which is rounded down once it has more than 24 bits."""
    capacities = np.zeros((n + 1, 2), dtype=np.int64)
    mantissa, exponent = 1, 0
    capacities[n, 0] = 1
    for place in range(n - 1, -1, -1):
        mantissa *= size
        while mantissa >> PRECISION:
            mantissa, exponent = mantissa >> 1, exponent + 1
        if exponent:
            mantissa -= _CAPACITY_SLACK
        capacities[place, 0], capacities[place, 1] = mantissa, exponent
    return capacities


@inline
def _count_alphabets(alphabets: Bits, counts: Ints) -> None:
    for alphabet in range(len(counts)):
        count = 0
        for place in range(len(alphabets)):
            count += alphabets[place] == alphabet
        counts[alphabet] = count


@inline
def _entropy(tables: _Tables, nu: int, counts: Ints) -> int:
    total = 0
    for alphabet in range(len(counts)):
        total += counts[alphabet] * tables.entropies[nu, alphabet]
    return total


@inline
def _is_steered(place: int, n: int) -> bool:
    return place % _STEERING_PERIOD == 0 or n - place <= _LAST_PLACES


@inline
def _steered(tables: _Tables, nu: int, counts: Ints, needed: int) -> int:
    """The first nu whose entropy, over the remaining places, is at least what is `needed`."""
    while nu > 0 and _entropy(tables, nu - 1, counts) >= needed:
        nu -= 1
    while nu < _NU_VALUES and _entropy(tables, nu, counts) < needed:
        nu += 1
    return nu


@inline
def _largest_part(tables: _Tables, place: int, size: int, unread_bits: int) -> int:
    """What the places after this one can hold of a range of `size`, beside the unread bits."""
    mantissa, shift = tables.capacities[place + 1, 0], tables.capacities[place + 1, 1] - unread_bits
    if shift >= _RANGE_BITS:
        return size
    return min(size, i64(mantissa << shift if shift >= 0 else mantissa >> -shift))


@inline
def _part_end(
    tables: _Tables, nu: int, alphabet: int, symbol: int, start: int, size: int, largest: int
) -> int:
    """Where the symbol's part of a range of `size` ends, if it begins at `start`."""
    share = size * tables.cumulative[nu, alphabet, symbol]
    proportional = (share + (1 << PRECISION) - 1) >> PRECISION
    leaves_room = size - (tables.sizes[alphabet] - 1 - symbol) * largest
    return i64(min(max(proportional, leaves_room), start + largest))


@kernel
def _match(tables: _Tables, stream: Bits, alphabets: Bits, symbols: Bits) -> None:
    n, counts = alphabets.shape[1], np.empty(len(tables.sizes), dtype=np.int64)
    for frame in range(len(stream)):
        _count_alphabets(alphabets[frame], counts)
        value = i64(stream[frame, 0])
        size, unread, nu = 1 << tables.length % 8, tables.length // 8, 0
        for place in range(n):
            while size < LEAST_RANGE and unread:
                value, size = value << 8 | stream[frame, stream.shape[1] - unread], size << 8
                unread -= 1
            if _is_steered(place, n):
                nu = _steered(tables, nu, counts, log2(size) + 8 * UNITS * unread)
            alphabet, largest = (
                alphabets[frame, place],
                _largest_part(tables, place, size, 8 * unread),
            )
            symbol, start, end = -1, 0, 0
            while end <= value:
                symbol, start = symbol + 1, end
                end = _part_end(tables, nu, alphabet, symbol, start, size, largest)
            symbols[frame, place], value, size = symbol, value - start, end - start
            counts[alphabet] -= 1


@kernel
def _unmatch(tables: _Tables, symbols: Bits, alphabets: Bits, stream: Bits) -> None:
    n, counts = alphabets.shape[1], np.empty(len(tables.sizes), dtype=np.int64)
    # The starts of the parts that were chosen while each byte was the last one read.
    sums = np.empty(stream.shape[1], dtype=np.int64)
    for frame in range(len(stream)):
        _count_alphabets(alphabets[frame], counts)
        sums[:] = 0
        size, unread, nu = 1 << tables.length % 8, tables.length // 8, 0
        for place in range(n):
            while size < LEAST_RANGE and unread:
                size, unread = size << 8, unread - 1
            if _is_steered(place, n):
                nu = _steered(tables, nu, counts, log2(size) + 8 * UNITS * unread)
            alphabet, largest = (
                alphabets[frame, place],
                _largest_part(tables, place, size, 8 * unread),
            )
            last = min(i64(symbols[frame, place]), tables.sizes[alphabet] - 1)
            # Unless the parts are capped, each one's end does not depend on those before it.
            first = max(last - 1, 0) if largest == size else 0
            start = end = 0
            for symbol in range(first, last + 1):
                start, end = end, _part_end(tables, nu, alphabet, symbol, end, size, largest)
            sums[len(sums) - 1 - unread] += start
            size = max(end - start, 1)  # Only a wrong symbol has an empty part.
            counts[alphabet] -= 1
        carry = 0
        for byte in range(len(sums) - 1, -1, -1):
            carry += sums[byte]
            stream[frame, byte], carry = carry & 255, carry >> 8
