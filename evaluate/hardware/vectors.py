"""Seeded, bit-exact test vectors of a fixed-point decoder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...codes.base_matrix import BaseMatrix
from ...codes.design import Design, base_of
from ...codes.lattice import Lattice
from ...support.errors import InputError, check_seed, warn
from ..decoding.decoder import Decoder
from ..scenarios.binary import BpskScenario
from .folder import replace_folder
from .frames import Chain, Frame, Received
from .hard_frames import hard_frames
from .vector_files import VectorFiles

MAX_FRAMES, MAX_HARD_FRAMES = 100_000, 1000
# With at most so many values in one array, a folder stays below some 400 MB.
MAX_VALUES = 20_000_000
MAX_HISTORY_VALUES = 50_000_000


@dataclass(frozen=True, repr=False)
class Vectors:
    """What `make_vectors` gave for a `design`, a `decoder`, an `ebn0_db` and a `seed`.

    Attributes:
        frames: How each frame was made, with its `kind` and its own `ebn0_db`.
        arrays: The integers, by the names that `vectors.npz` has: `message`, `word`, `llr`,
            `positive`, `posterior`, `decoded`, `iterations` and `converged` with a frame a row,
            `message_bits`, and `history` if it was asked for.
    """

    design: BaseMatrix
    decoder: Decoder
    ebn0_db: float
    seed: int
    frames: Sequence[Frame]
    arrays: Mapping[str, NDArray[Any]]

    def __repr__(self) -> str:
        return f"<Vectors of {len(self.frames)} frames, n={self.design.code.n}>"

    def write(self, folder: str | Path) -> None:
        """Write the `folder`, atomically. It must be new, empty, or one that holds vectors."""
        files = VectorFiles(
            self.design, self.decoder, self.ebn0_db, self.seed, self.frames, self.arrays
        )
        replace_folder(Path(folder), files)


def make_vectors(
    design: Design,
    ebn0_db: float,
    decoder: Decoder,
    *,
    frames: int = 100,
    seed: int = 0,
    each_iteration: bool = False,
    hard: bool = False,
    seconds: float = 60,
    jobs: int | None = None,
) -> Vectors:
    """Send random messages by BPSK, and keep every integer that a hardware decoder must match.

    Args:
        design: A base matrix, with any puncturing and rate matching.
        ebn0_db: The channel's Eb/N0.
        decoder: One in fixed point. Any second stage is left out.
        frames: How many to keep.
        seed: It fixes the messages and the noise.
        each_iteration: Also keep the posteriors after every iteration.
        hard: Pick failures, late convergence, saturation and the floor's worst trapping sets.
        seconds: The most time for finding those, compiling aside.
        jobs: Workers for finding the trapping sets; by default one for each core.

    >>> from qclattice.codes import load
    >>> vectors = make_vectors(load("tanner-155"), 3.0, Decoder(bits=6), frames=10)
    >>> vectors.arrays["llr"].shape, int(abs(vectors.arrays["llr"]).max()) <= 31
    ((10, 155), True)
    """
    if isinstance(design, Lattice):
        raise InputError(
            "vectors are for a binary code, and this is a lattice. For the code of its base "
            "matrix, write that with `export -o base.txt`, and give base.txt"
        )
    base = base_of(design)
    if not decoder.fixed_point:
        raise InputError(f"vectors need fixed point, and the decoder is {decoder}: add --bits 6")
    check_seed(seed)
    BpskScenario.axis.check(ebn0_db)
    if not seconds > 0:
        raise InputError(f"the time must be above 0, not {seconds}")
    _check_size(base.code.n, frames, decoder.iterations if each_iteration else 0, hard)
    decoder.layers_of(base.code)  # This refuses an order that does not fit the code.
    if decoder.rescue:
        warn("the vectors end with belief propagation: the second stage is left out")
    chain = Chain(base.code, decoder.varied(rescue=False), seed)
    if hard:
        chosen = hard_frames(chain, ebn0_db, frames, seconds, jobs)
    else:
        chosen = [Frame(number, ebn0_db) for number in range(frames)]
    arrays = _arrays(chain, list(chain.send(chosen, each_iteration)))
    return Vectors(base, chain.decoder, ebn0_db, seed, chosen, arrays)


def _check_size(n: int, frames: int, kept_iterations: int, hard: bool) -> None:
    most = MAX_HARD_FRAMES if hard else MAX_FRAMES
    if not 1 <= frames <= most:
        raise InputError(f"{'hard ' * hard}frames must be 1 to {most:,}, not {frames:,}")
    if frames * n > MAX_VALUES:
        raise InputError(
            f"frames x n is limited to {MAX_VALUES:,}: give at most {MAX_VALUES // n:,} frames"
        )
    if frames * n * kept_iterations > MAX_HISTORY_VALUES:
        fitting = MAX_HISTORY_VALUES // (n * kept_iterations)
        raise InputError(
            f"with --each-iteration, frames x iterations x n is limited to {MAX_HISTORY_VALUES:,}: "
            f"give {f'at most {fitting:,} frames, or ' * bool(fitting)}fewer --iterations"
        )


def _arrays(chain: Chain, batches: list[Received]) -> dict[str, NDArray[Any]]:
    traces, message_bits = [batch.trace for batch in batches], chain.code.message_bits
    words = np.concatenate([batch.words for batch in batches])
    arrays: dict[str, NDArray[Any]] = {
        "message": words[:, message_bits],
        "word": words,
        "llr": np.concatenate([trace.channel for trace in traces]),
        "positive": np.concatenate([trace.is_positive for trace in traces], dtype=np.uint8),
        "posterior": np.concatenate([trace.posteriors for trace in traces]),
        "decoded": np.concatenate([trace.decoded.words for trace in traces]),
        "iterations": np.concatenate([trace.decoded.iterations for trace in traces]),
        "converged": np.concatenate([trace.decoded.converged for trace in traces], dtype=np.uint8),
        "message_bits": message_bits,
    }
    if histories := [trace.history for trace in traces if trace.history is not None]:
        # Each batch is as long as its own slowest frame, and a stopped frame keeps its posteriors.
        steps = np.arange(arrays["iterations"].max())
        padded = [history.take(steps, axis=1, mode="clip") for history in histories]
        arrays["history"] = np.concatenate(padded)
    return arrays
