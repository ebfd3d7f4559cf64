import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from oracles import agree
from qclattice.codes import BaseMatrix, InputError, QCLattice, RateMatching, load
from qclattice.evaluate import (
    Decoder,
    Sweep,
    clopper_pearson,
    parse_points,
    simulate,
    sphere_bound,
    uncoded_error_rate,
)

SMALL, LARGE = "chen2018-170", "chen2018-1152"


def counts(rate):
    return replace(rate, seconds=0)


@pytest.mark.parametrize(
    ("name", "vnr", "level", "wer", "errors"),
    [
        (SMALL, 2.0, 0, 0.427, 3416),
        (SMALL, 2.0, 1, 2.5e-4, 150),
        (SMALL, 3.0, 0, 1.87e-2, 2097),
        (SMALL, 3.5, 0, 1.71e-3, 2015),
        (LARGE, 1.0, 0, 0.744, 5949),
        (LARGE, 1.0, 1, 1.5e-3, 152),
        (LARGE, 1.5, 0, 4.73e-2, 2269),
        pytest.param(LARGE, 1.5, 1, 1.2e-4, 151, marks=pytest.mark.slow),
        pytest.param(LARGE, 1.75, 0, 2.98e-3, 2002, marks=pytest.mark.slow),
        pytest.param(LARGE, 2.0, 0, 1.2e-4, 151, marks=pytest.mark.slow),
    ],
)
def test_levels_agree_with_an_independent_simulator(name, vnr, level, wer, errors):
    [rate] = simulate(load(name), "vnr", [vnr], level=level, errors=errors // 3, frames=10**7)
    assert agree(rate.errors, rate.frames, errors, errors / wer)


@pytest.mark.parametrize(
    ("ebn0", "wer"),
    [
        (1.5, 1.16e-1),
        (2.0, 1.72e-2),
        pytest.param(2.5, 7.61e-4, marks=pytest.mark.slow),
        pytest.param(3.0, 4.03e-5, marks=pytest.mark.slow),
    ],
)
def test_wimax_agrees_with_aff3ct(ebn0, wer):
    """AFF3CT's published reference, with about 100 errors a point."""
    [rate] = simulate(load("802.16e-1/2", z=24), "ebn0", [ebn0], errors=300, frames=1_500_000)
    assert agree(rate.errors, rate.frames, 100, 100 / wer)


def test_a_repetition_code_has_the_error_rate_of_its_transmitted_bits():
    table = [[0, 0, -1], [-1, 0, 0]]
    table = [[*row, 0] for row in table]
    for punctured, bits, repeated in [([], [], []), ([0], [], []), ([], [0], [1, 1, 2])]:
        base = BaseMatrix.from_table(table, 1).sent_as(
            punctured, RateMatching.of([3], bits, repeated)
        )
        [rate] = simulate(base, "ebn0", [3], errors=3000)
        assert rate.wer == pytest.approx(stats.norm.sf(np.sqrt(2 * 10**0.3)), rel=0.06)


def test_the_longest_code_simulates():
    below, above = simulate(load("802.16e-1/2", z=2700), "ebn0", [0, 2.5], frames=16)
    assert (below.errors, above.errors) == (16, 0)


@pytest.mark.parametrize("method", ["plain", "random-points", "importance"])
def test_counts_do_not_depend_on_the_jobs(method):
    runs = [
        simulate(load(SMALL), "vnr", [2.8], seed=7, jobs=jobs, method=method)[0]
        for jobs in (1, 2, 3)
    ]
    assert len({(run.frames, run.errors, run.level_errors, run.wer) for run in runs}) == 1
    assert simulate(load(SMALL), "vnr", [2.8], seed=8, method=method)[0].frames != runs[0].frames


THREE_LEVELS = QCLattice(
    BaseMatrix.from_table([[0, 0, 0, 0], [0, 1, 2, 3], [0, 3, 1, 5]], 7), [[0], [1]], [[0, 1]]
)


@pytest.mark.parametrize(
    ("lattice", "vnr"), [(load(SMALL), 2.5), (load(LARGE), 1.4), (THREE_LEVELS, 1.0)], ids=str
)
def test_random_points_and_the_origin_agree(lattice, vnr):
    [origin] = simulate(lattice, "vnr", [vnr], errors=600, seed=1)
    [points] = simulate(lattice, "vnr", [vnr], errors=600, seed=2, method="random-points")
    for ours, theirs in zip(origin.level_errors, points.level_errors, strict=True):
        assert not ours + theirs or agree(ours, origin.frames, theirs, points.frames)
    assert agree(origin.errors, origin.frames, points.errors, points.frames)


@pytest.mark.parametrize("method", ["plain", "random-points"])
def test_the_uncoded_level_is_counted(method):
    doubled_integers = QCLattice(BaseMatrix.from_table([[0, -1], [-1, 0]], 4), staircase=False)
    [rate] = simulate(doubled_integers, "vnr", [2], errors=3000, method=method)
    expected = 1 - (1 - 2 * stats.norm.sf(1 / rate.sigma)) ** 8
    assert rate.level_errors == (0, 3000)
    assert rate.wer == pytest.approx(expected, rel=0.06)
    assert uncoded_error_rate(doubled_integers, rate.sigma) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "vnr", "errors"),
    [
        pytest.param(LARGE, 1.5, 80, marks=pytest.mark.slow),
        (SMALL, 2.2, 300),
        pytest.param(SMALL, 2.7, 80, marks=pytest.mark.slow),
    ],
)
def test_importance_sampling_agrees_with_plain_simulation(name, vnr, errors):
    [plain] = simulate(load(name), "vnr", [vnr], level=1, errors=errors, frames=10**8)
    [sampled] = simulate(load(name), "vnr", [vnr], level=1, errors=400, method="importance")
    assert sampled.frames < plain.frames / 10
    assert abs(np.log(sampled.wer / plain.wer)) < 3 * np.sqrt(1 / errors + 1 / 400)


def test_a_level_that_fails_away_from_its_codewords_is_not_sampled():
    """Sampling near the light words of such a level gave a third of its true rate."""
    lattice = load("record-1152")
    with pytest.raises(InputError, match="ended on a codeword"):
        simulate(lattice, "vnr", [1.0], level=1, method="importance")
    [rate] = simulate(lattice, "vnr", [0.5], method="importance", errors=20)
    assert [part.method for part in (rate, *rate.parts)] == ["by-level", "plain", "plain"]


@pytest.mark.parametrize("axis", ["vnr", "ebn0", "snr"])
def test_any_noise_level_works(axis):
    deaf, clear = simulate(load(SMALL), axis, [-200, 200], frames=50)
    assert (deaf.errors, clear.errors) == (50, 0)


def test_a_sweep_resumes_to_the_same_counts(tmp_path):
    lattice, path = load(SMALL), tmp_path / "sweep.json"

    def interrupt(rate):
        if rate.db == 3.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(lattice, "vnr", [3, 3.5], checkpoint=path, progress=interrupt)
    saved = list(json.loads(path.read_text())["state"].values())
    resumed = simulate(lattice, "vnr", [3, 3.5], checkpoint=path)
    assert resumed[0].seconds == saved[0]["seconds"]
    assert 0 < saved[1]["frames"] < resumed[1].frames
    assert list(map(counts, resumed)) == list(map(counts, simulate(lattice, "vnr", [3, 3.5])))
    with pytest.raises(InputError, match="another seed"):
        simulate(lattice, "vnr", [3], checkpoint=path, seed=1)


@pytest.mark.parametrize(("errors", "frames"), [(0, 10), (3, 1000), (100, 10**7), (5, 5)])
def test_clopper_pearson(errors, frames):
    assert clopper_pearson(errors, frames) == pytest.approx(
        stats.binomtest(errors, frames).proportion_ci()
    )


@pytest.mark.parametrize(("n", "db"), [(1024, 0.76), (1152, 0.72)])
def test_sphere_bound(n, db):
    assert optimize.brentq(lambda x: sphere_bound(n, x) - 1e-5, 0, 2) == pytest.approx(
        db, abs=0.006
    )


def test_points():
    assert parse_points("1:0.1:1.3,-2") == [1.0, 1.1, 1.2, 1.3, -2.0]
    for text in "", "a", "1:2", "1:0:2", "2:1:1", "nan", "inf", "0:1e-9:1":
        with pytest.raises(InputError):
            parse_points(text)


def test_sweep_files(tmp_path):
    sweep = Sweep("vnr", Decoder(), simulate(load(SMALL), "vnr", [2, 9], frames=2000))
    for suffix in "csv", "json", "png":
        sweep.write(tmp_path / f"sweep.{suffix}")
    table = pd.read_csv(tmp_path / "sweep.csv")
    assert (
        table.errors.tolist() == table.filter(like="errors_level").sum(axis=1).tolist() == [100, 0]
    )
    assert json.loads((tmp_path / "sweep.json").read_text())["points"][1]["frames"] == 2000
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("by_the_release", [False, True])
def test_a_checkpoint_tells_a_lattice_of_one_level_from_that_level(tmp_path, by_the_release):
    lattice, path = load("tanner-155", groups="none"), tmp_path / "sweep.json"
    simulate(lattice, "vnr", [2], level=0, errors=10, checkpoint=path)
    if by_the_release:
        saved = json.loads(path.read_text())
        del saved["settings"]["set of levels"]
        path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match="another set of levels"):
        simulate(lattice, "vnr", [2], errors=20, checkpoint=path)
    assert simulate(lattice, "vnr", [2], level=0, errors=20, checkpoint=path)[0].errors == 20


def test_a_checkpoint_tells_apart_factors_that_differ_in_the_last_digit(tmp_path):
    def run(factor):
        decoder = Decoder(algorithm="min-sum", normalisation=factor)
        simulate(load(SMALL), "vnr", [2], decoder=decoder, errors=5, checkpoint=tmp_path / "c")

    run(0.75)
    with pytest.raises(InputError, match="another decoder"):
        run(0.7500001)


@pytest.mark.slow
def test_sampling_covers_a_code_with_few_lightest_words_and_many_next():
    """158 words of weight 4, and 22,989 of weight 6. Plain counting gives 3.15e-4 +- 10%."""
    base = BaseMatrix.from_table([[0] * 8, [0, 4, 7, 12, 31, 40, 42, 60]], 79)
    options = {"method": "importance", "errors": 30}
    rates = [simulate(base, "snr", [14.4], seed=seed, **options)[0] for seed in range(40)]
    assert sum(rate.wer_low < 3.15e-4 < rate.wer_high for rate in rates) >= 34
    assert np.median([rate.wer for rate in rates]) == pytest.approx(3.15e-4, rel=0.1)
