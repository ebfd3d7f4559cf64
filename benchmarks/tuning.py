"""`tune` against the best of a grid, which takes the layers from the top or by the usual rule."""

from itertools import product

from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate, tune
from qclattice.evaluate.decoding.decoder import DEFAULT_STEPS
from qclattice.evaluate.tuning.layer_orders import by_hidden_columns_then_weight
from qclattice.support.stopwatch import timed

CASES = [
    ("802.11n-648-1/2", None, 2.6, "message", Decoder(10, "layered", bits=6)),
    ("802.16e-1/2", 48, 2.3, "word", Decoder(10, "layered", bits=4)),
    ("802.11n-1296-5/6", None, 3.8, "word", Decoder(20, "flooding", "min-sum")),
    ("5g-1500-500", None, 1.5, "message", Decoder(20, "layered", bits=8)),
    ("5g-2000-1000", None, 4.2, "word", Decoder(3, "layered")),
    ("5g-2000-1000", None, 2.9, "message", Decoder(5, "layered", bits=5)),
]
OFFSETS, FACTORS, STEPS = (0.25, 0.375, 0.5, 0.75), (0.75, 0.8125, 0.875), (0.7, 1, 1.4)
GRID_ERRORS, FINAL_ERRORS, FRAMES = 100, 400, 3_000_000


def grid(base, given):
    orders = [None]
    if given.schedule == "layered" and base.punctured:
        orders.append(by_hidden_columns_then_weight(base))
    if given.algorithm != "min-sum":
        return [given.varied(layers=order) for order in orders]
    rules = [{"offset": each} for each in OFFSETS] + [{"normalisation": each} for each in FACTORS]
    steps = [DEFAULT_STEPS[given.bits] * each for each in STEPS] if given.bits else [None]
    points = product(rules, steps, orders)
    variants = (given.varied(**rule, step=step, layers=order) for rule, step, order in points)
    return {str(each): each for each in variants}.values()


def against_the_grid(name, z, db, count, given):
    base = load(name, z=z)

    def rate(decoder, errors, seed):
        options = {"errors": errors, "frames": FRAMES, "seed": seed, "count": count}
        return simulate(base, "ebn0", [db], decoder=decoder, **options)[0]

    found, seconds = timed(lambda: tune(base, "ebn0", db, given, count=count))
    by_hand = min(grid(base, given), key=lambda decoder: rate(decoder, GRID_ERRORS, 1).wer)
    untuned, grids, tuned = (
        rate(each, FINAL_ERRORS, 2) for each in (given, by_hand, found.decoder)
    )
    return (
        f"{name}, {db} dB, {count}, {given}: "
        f"untuned {untuned.wer:.1e}; grid {grids} ({by_hand}); tuned {tuned} ({found.decoder}); "
        f"{tuned.wer / grids.wer:.2f} times the grid's, in {seconds:.0f} s"
    )


def measure(options):
    for case in CASES:
        yield against_the_grid(*case)
