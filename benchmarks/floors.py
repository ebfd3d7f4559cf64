"""The floor estimate against plain simulation at its lowest point, and against itself at 1e-10.

The plain counts take about half an hour, and are kept in build/floors/ for the next run.
"""

import time
from pathlib import Path

from scipy.stats import norm

from qclattice.codes import load
from qclattice.evaluate import Decoder, estimate_floor, minimum_distance, simulate

ERRORS = 30
KEPT = Path(__file__).parents[1] / "build" / "floors"
MIN_SUM, FIXED = Decoder(20, "layered", "min-sum"), Decoder(10, "layered", bits=6)
# The design and its z, the axis, the point, and the decoder. The method was tuned on the first set.
TUNED_ON = (
    ("tanner-155", None, "ebn0", 5.5, Decoder()),
    ("802.11n-648-1/2", None, "ebn0", 4.2, FIXED),
    ("802.16e-1/2", 24, "ebn0", 4.0, Decoder()),
    ("record-1152", None, "vnr", 1.95, Decoder()),
)
HELD_OUT = (
    ("ccsds-tc-128", None, "ebn0", 5.6, Decoder()),
    ("802.11n-648-5/6", None, "ebn0", 5.4, MIN_SUM),
    ("chen2018-1152", None, "vnr", 2.6, Decoder()),
    ("record-1024", None, "vnr", 2.15, Decoder()),
)
# These count message errors. The 5G codes are rate matched, and so have no cyclic symmetry left.
COARSE = Decoder(10, "layered", bits=4)
MESSAGE_ERRORS = (
    ("802.11n-648-1/2", None, "ebn0", 3.8, FIXED),
    ("5g-128-64", None, "ebn0", 6.0, COARSE),
    ("5g-2000-1000", None, "ebn0", 3.0, COARSE),
)
# The same, by BPSK. A count of rounds, unlike a time, gives the same figures on a slower machine.
DEEP_ROUNDS = 16
DEEP = (
    ("tanner-155", None, 7.25, Decoder()),
    ("802.16e-1/2", 24, 5.6, Decoder()),
    ("ccsds-tc-128", None, 7.4, Decoder()),
    ("802.11n-648-5/6", None, 6.85, MIN_SUM),
)


def plain_rate(name, z, axis, db, decoder, jobs=None, count="word"):
    KEPT.mkdir(parents=True, exist_ok=True)
    limits = {"errors": ERRORS, "frames": 10**10, "seed": 1, "jobs": jobs, "count": count}
    kept = KEPT / f"{name.replace('/', '_')}-{count}.json"
    return simulate(load(name, z=z), axis, [db], decoder=decoder, checkpoint=kept, **limits)[0]


def timed_estimate(name, z, axis, db, decoder, **options):
    started = time.perf_counter()
    floor = estimate_floor(load(name, z=z), axis, [db], decoder=decoder, **options)
    return floor.points[0], time.perf_counter() - started


def against_plain(cases, count="word"):
    for case in cases:
        plain = plain_rate(*case, count=count)
        point, seconds = timed_estimate(*case, count=count)
        ratio = point.doubt or f"{point.wer / plain.wer:.2f} x"
        yield (
            f"  {case[0]}, {case[4]}, {case[3]} dB: plain {plain} "
            f"({plain.errors}/{plain.frames:,}), estimate {point} in {seconds:.0f} s: {ratio}"
        )


def across_seeds(name, z, db, decoder):
    code, limits = load(name, z=z).code, {"rounds": DEEP_ROUNDS, "seconds": None}
    runs = [timed_estimate(name, z, "ebn0", db, decoder, seed=seed, **limits) for seed in range(10)]
    rates = [point.wer for point, _ in runs if not point.doubt]
    distance = minimum_distance(code)
    # So far down, two words are almost never both nearer than the one sent.
    words = distance.multiplicity * norm.sf(
        (2 * code.rate * distance.lower * 10 ** (db / 10)) ** 0.5
    )
    spread = f"{min(rates):.2e} to {max(rates):.2e}"
    return (
        f"  {name}, {decoder}, {db} dB: {spread} from {len(rates)} trusted seeds, in at most "
        f"{max(seconds for _, seconds in runs):.0f} s; the lightest words alone {words:.2e}"
    )


def measure(options):
    yield "tuned on:"
    yield from against_plain(TUNED_ON)
    yield "held out:"
    yield from against_plain(HELD_OUT)
    yield "message errors:"
    yield from against_plain(MESSAGE_ERRORS, "message")
    yield "ten seeds near 1e-10:"
    yield from (across_seeds(*case) for case in DEEP)
