"""The second stage against plain belief propagation, on the same frames."""

from qclattice.codes import load
from qclattice.evaluate import Decoder, simulate

# The design, its VNR and level, and the frames.
CASES = (
    ("record-1152", 1.3, None, 100_000),
    ("record-1152", 1.55, None, 500_000),
    ("record-1024", 1.65, 0, 1_000_000),
)


def measure(options):
    for name, db, level, frames in CASES:
        limits = {"level": level, "errors": frames, "frames": frames, "jobs": 1}
        plain, rescued = (
            simulate(load(name), "vnr", [db], decoder=Decoder(rescue=rescue), **limits)[0]
            for rescue in (False, True)
        )
        yield (
            f"{name}, level {level}, {db} dB, {frames:,} frames: {plain.errors} errors become "
            f"{rescued.errors} ({rescued.likelier} likelier), in "
            f"{rescued.seconds / plain.seconds:.2f} x the time; iterations "
            f"{plain.mean_iterations:.1f} become {rescued.mean_iterations:.1f}, "
            f"{rescued.most_iterations:,} at worst"
        )
