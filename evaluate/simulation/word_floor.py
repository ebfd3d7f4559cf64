"""The error floor that a code's light codewords cause, which no decoder avoids."""

from functools import lru_cache

from ...codes.code import Code
from ..distance.light_words import impulse_words
from ..graph.orbits import Bitset, first_of_orbit, orbit_size
from ..scenarios.links import CodeLink

_IMPULSES = 96  # So many take a few tenths of a second near n=1000.


def word_floor(link: CodeLink, impulses: int = _IMPULSES) -> float:
    """Estimate that floor by the union bound over the words that a quick search finds."""
    return sum(word_rates(link, impulses).values())


def word_rates(link: CodeLink, impulses: int = _IMPULSES) -> dict[Bitset, float]:
    """The term of `word_floor` for each cyclic orbit of words, keyed by one of its members."""
    found = _found_words(link.code, impulses)
    errors = {weight: link.channel.pairwise_error(weight) for weight, _ in set(found.values())}
    return {word: count * errors[weight] for word, (weight, count) in found.items()}


@lru_cache(maxsize=4)
def _found_words(code: Code, impulses: int) -> dict[Bitset, tuple[int, int]]:
    """For each orbit, the sent weight of a word, and the number of words."""
    words = sorted({first_of_orbit(word, code.z) for word in impulse_words(code, impulses)})
    return {word: (code.sent_weight(word), orbit_size(word, code.z)) for word in words}
