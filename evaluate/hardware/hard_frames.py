"""Finding the frames that take a decoder to its limits.

Every search does a fixed amount of work, so that a seed gives the same frames on any machine that
ends within the time limit.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice

import numpy as np
from numpy.typing import ArrayLike

from ...support.arrays import Floats
from ...support.errors import warn
from ...support.time_limit import OutOfTime, seconds_left, time_limit
from ..floor.estimate import estimate_floor
from ..floor.result import HarmfulSet
from .frames import Chain, Frame, Kind, Received

HARD_KINDS: tuple[Kind, ...] = "failure", "late", "saturation", "trapping-set"

# Plain simulation looks for failures in frames that have so many edges together, which takes about
# a second, and in no more than so many frames.
_SIMULATED_EDGES, _MOST_SIMULATED = 50_000_000, 50_000
# There are so many candidates for each frame that is chosen as the slowest or the most saturated.
_CANDIDATES = 4
_LOWEST_DB, _HIGHEST_DB, _DB_DIGITS = -20.0, 20.96, 2  # Twelve halvings give 0.01 dB.
_OVERDRIVE = 2  # The mean LLR of a saturating frame, over the largest that the decoder takes.
_CLEANER_DB = 0, 2, 4  # In much noise the messages stay small, and no posterior clips.
# The floor's sets are taken at least so far above the point where half of the frames fail. Nearer
# to it, failures have too many wrong bits to be trapping sets.
_ABOVE_THE_WATERFALL_DB = 2.0
_FLOOR_ROUNDS, _FLOOR_SHARE_OF_TIME = 2, 0.8
_FRAMES_OF_A_SET = 2
# A set's bits are pushed by each of these multiples of its usual strength. Where posteriors clip,
# the errors mostly spread, and only one failure in hundreds ends on the set. So each push has many
# frames, as far as they have no more edges together than this.
_PUSHES, _TRIES_OF_A_PUSH, _EDGES_OF_A_PUSH = (1.0, 1.2, 1.5, 2.0), (8, 500), 500_000


def hard_frames(
    chain: Chain, ebn0_db: float, frames: int, seconds: float, jobs: int | None
) -> list[Frame]:
    """So many `frames`, a quarter of each kind. Random ones stand in for any that are not found."""
    wanted = Counter(HARD_KINDS[index % len(HARD_KINDS)] for index in range(frames))
    search, found = _Search(chain, ebn0_db, wanted, jobs), list[Frame]()
    try:
        with time_limit(seconds):
            for frame in search.frames():
                found.append(frame)
    except OutOfTime:
        search.was_cut_short = True
    if search.was_cut_short:
        warn("the time ended the search for hard frames: give a longer --time to repeat it exactly")
    if lacking := wanted - Counter(frame.kind for frame in found):
        listed = ", ".join(f"{number} {kind}" for kind, number in lacking.items())
        warn(f"random frames stand in for those that were not found: {listed}")
    found.sort(key=lambda frame: HARD_KINDS.index(frame.kind))
    return found + search.fresh(lacking.total())


class _Search:
    def __init__(
        self, chain: Chain, ebn0_db: float, wanted: Counter[Kind], jobs: int | None
    ) -> None:
        self._chain, self._ebn0_db, self._wanted, self._jobs = chain, ebn0_db, wanted, jobs
        self._numbers = count()
        self.was_cut_short = False

    def fresh(self, frames: int) -> list[Frame]:
        """Frames at the asked Eb/N0, whose messages and noise have not been used yet."""
        return [Frame(number, self._ebn0_db) for number in islice(self._numbers, frames)]

    def frames(self) -> Iterator[Frame]:
        """The quick searches come first, so that a short time costs the fewest kinds."""
        wanted = self._wanted
        yield from self._saturating()
        failing, decoding = self._at_the_edge(self.fresh(_CANDIDATES * wanted["failure"]))
        failures, late = self._simulated()
        failures += self._best(failing, lambda received: received.failed, wanted["failure"])
        yield from _as("failure", failures[: wanted["failure"]])
        late = late[: len(decoding)] + decoding
        yield from _as("late", self._best(late, _iterations_if_decoded, wanted["late"]))
        if wanted["trapping-set"]:
            waterfall_db = float(np.median([frame.ebn0_db for frame in decoding]))
            floor_db = max(self._ebn0_db, round(waterfall_db + _ABOVE_THE_WATERFALL_DB, 1))
            yield from islice(self._trapped(floor_db), wanted["trapping-set"])

    def _simulated(self) -> tuple[list[Frame], list[Frame]]:
        """The frames that fail at the asked Eb/N0, and those that take most of the iterations."""
        edges = max(len(self._chain.code.graph.check_bits), 1)
        frames = self.fresh(min(_SIMULATED_EDGES // edges, _MOST_SIMULATED))
        failures, late, first = list[Frame](), list[Frame](), 0
        for received in self._chain.send(frames):
            is_late = _iterations_if_decoded(received) > self._chain.decoder.iterations / 2
            failures += [frames[first + row] for row in np.flatnonzero(received.failed)]
            late += [frames[first + row] for row in np.flatnonzero(is_late)]
            first += len(received.words)
            if len(failures) >= self._wanted["failure"]:
                break
        return failures, late

    def _at_the_edge(self, frames: list[Frame]) -> tuple[list[Frame], list[Frame]]:
        """Each frame with its noise scaled until it just fails, and until it just decodes."""

        def at(points: Floats) -> list[Frame]:
            pairs = zip(frames, points.round(_DB_DIGITS).tolist(), strict=True)
            return [frame._replace(ebn0_db=point) for frame, point in pairs]

        failing, width = np.full(len(frames), _LOWEST_DB), _HIGHEST_DB - _LOWEST_DB
        while width > 1.5 * 10**-_DB_DIGITS:
            width /= 2
            failing += width * self._scores(at(failing + width), lambda received: received.failed)
        return at(failing), at(failing + width)

    def _saturating(self) -> list[Frame]:
        rule = self._chain.decoder.fixed_point
        assert rule is not None
        wanted, frames = self._wanted["saturation"], list[Frame]()
        for ebn0_db in (round(self._ebn0_db + more, _DB_DIGITS) for more in _CLEANER_DB):
            mean_llr = 2 / self._chain.channel(ebn0_db).noise ** 2
            gain = max(1.0, round(_OVERDRIVE * rule.most_message * rule.step / mean_llr, 1))
            fresh = self.fresh(_CANDIDATES * wanted)
            frames += [frame._replace(ebn0_db=ebn0_db, gain=gain) for frame in fresh]

        def saturated(received: Received) -> ArrayLike:
            """Clipped posteriors count most, and the more for each iteration that can read them."""
            posteriors = np.abs(received.trace.posteriors) == rule.most_posterior
            inputs = np.abs(received.trace.channel) == rule.most_message
            return np.asarray(posteriors.sum(axis=1) * received.iterations + inputs.mean(axis=1))

        return _as("saturation", self._best(frames, saturated, wanted))

    def _trapped(self, ebn0_db: float) -> Iterator[Frame]:
        """Failures on the floor's sets, the worst first, and round again while any set gives."""
        chain, seconds = self._chain, _FLOOR_SHARE_OF_TIME * seconds_left()
        if seconds <= 0:
            raise OutOfTime
        floor = estimate_floor(
            chain.code,
            "ebn0",
            [ebn0_db],
            decoder=chain.decoder,
            seconds=seconds,
            rounds=_FLOOR_ROUNDS,
            seed=chain.seed,
            jobs=self._jobs,
        )
        self.was_cut_short = floor.rounds < _FLOOR_ROUNDS
        sets = list(floor.sets)
        for harmful in sets:
            if frames := self._failing_on(harmful, ebn0_db):
                yield from _as("trapping-set", frames)
                sets.append(harmful)

    def _failing_on(self, harmful: HarmfulSet, ebn0_db: float) -> list[Frame]:
        def overlap(received: Received) -> ArrayLike:
            """The wrong bits in the set, over the bits that are wrong or in the set."""
            wrong = received.wrong_bits
            inside = wrong[:, harmful.bits].sum(axis=1)
            return np.asarray(inside / (wrong.sum(axis=1) + harmful.a - inside))

        edges = max(len(self._chain.code.graph.check_bits), 1)
        tries = int(np.clip(_EDGES_OF_A_PUSH // edges, *_TRIES_OF_A_PUSH))
        frames = [
            frame._replace(ebn0_db=ebn0_db, pushed_bits=harmful.bits, push=push * harmful.strength)
            for push in _PUSHES
            for frame in self.fresh(tries)
        ]
        return self._best(frames, overlap, _FRAMES_OF_A_SET)

    def _best(
        self, frames: list[Frame], score: Callable[[Received], ArrayLike], most: int
    ) -> list[Frame]:
        """The frames with the highest scores above 0. Among equals the earlier one comes first."""
        scores = self._scores(frames, score)
        return [frames[row] for row in np.argsort(-scores, kind="stable")[:most] if scores[row] > 0]

    def _scores(self, frames: list[Frame], score: Callable[[Received], ArrayLike]) -> Floats:
        return np.concatenate([np.zeros(0), *map(score, self._chain.send(frames))])


def _iterations_if_decoded(received: Received) -> Floats:
    return np.where(received.failed, 0.0, received.iterations)


def _as(kind: Kind, frames: Sequence[Frame]) -> list[Frame]:
    return [frame._replace(kind=kind) for frame in frames]
