"""The time to a full matrix of a given girth at the smallest published z, on all cores."""

import tempfile
import time

from qclattice.search import run_study
from qclattice.search.study.bundled import PUBLISHED_Z


def measure(options):
    for name, z in PUBLISHED_Z.items():
        with tempfile.TemporaryDirectory() as folder:
            started = time.perf_counter()
            outcome = "found" if run_study(name, folder).best else "not found"
            yield f"{name} at z={z}: {outcome} in {time.perf_counter() - started:.0f} s"
