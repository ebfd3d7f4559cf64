"""The proof of d=23 for the paper's code, against a plain branch-and-bound program."""

import tempfile
from pathlib import Path

from timing import answer, best_times, output

from qclattice.codes import export, load
from qclattice.evaluate import find_light_word, minimum_distance


def measure(options):
    lattice = load("chen2018-1152")

    def ours():
        found = answer("distance", "chen2018-1152", "--jobs", 1)
        assert (found["lower"], found["multiplicity"]) == (23, 48)

    ours()  # warms the cache
    [whole] = best_times(ours)
    yield f"d=23 and its 48 words, one core, whole process: {whole:.2f} s"
    if options.baseline:
        with tempfile.TemporaryDirectory() as folder:
            export(lattice, path := Path(folder, "H.mtx"), "mtx")

            def baseline():
                assert "A23=48" in output(options.baseline.resolve(), path, 48, 23)

            [theirs] = best_times(baseline, repeats=2)
        yield f"baseline: {theirs:.1f} s, {theirs / whole:.1f} x ours"
    else:
        yield "baseline: not run; give --baseline PROGRAM"
    proofs = (
        lambda jobs=jobs: minimum_distance(lattice.codes[0], threshold=28, jobs=jobs)
        for jobs in (1, 2)
    )
    one, two = best_times(*proofs, repeats=2)
    yield f"d0 >= 28: {one:.1f} s on one core; two cores {one / two:.2f} x one"
    searches = [
        lambda s=seed: find_light_word(lattice.base.code, 60, s, target=23) for seed in range(20)
    ]
    slowest = max(best_times(*searches, repeats=2))
    yield f"the weight-23 word, slowest of 20 seeds: {slowest:.3f} s, {slowest / whole:.3f} x proof"
