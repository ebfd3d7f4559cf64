"""What was written against a release keeps working, and what was stored with it opens whole.

Each folder beside this file was recorded with the commit that it is named for, and is never edited.
A later recording has more sections, so a test runs on the releases that have its section.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

from qclattice.codes import load
from qclattice.evaluate import Decoder, estimate_floor, minimum_distance, read_sweep, simulate
from qclattice.search import open_study, run_study, write_report
from release import surface

FIRST, SECOND = FOLDERS = [Path(__file__).parent / commit for commit in ("8c66b74", "a98e3de")]
RECORDINGS = {folder: json.loads((folder / "surface.json").read_text()) for folder in FOLDERS}
names_today, flags_today = cache(surface.public_names), cache(surface.flags)
json_keys_today, counts_today = cache(surface.json_keys), cache(surface.counts)
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def each_entry(section):
    """Run a test on the `name` and the `released` value of each entry, in every recording."""
    entries = [
        pytest.param(name, released, id=f"{folder.name}-{name}")
        for folder, recording in RECORDINGS.items()
        for name, released in recording.get(section, {}).items()
    ]
    return pytest.mark.parametrize(("name", "released"), entries)


def check_calls_still_work(released, today):
    """Released parameters keep their place, name and default, and new ones are optional."""
    by_name = {name: (kind, default) for name, kind, default in today}
    for place, (name, kind, default) in enumerate(released):
        assert name in by_name
        assert default in ("<required>", by_name[name][1]), name
        if kind != "KEYWORD_ONLY":
            assert today[place][:2] == [name, kind]
    added = by_name.keys() - {name for name, *_ in released}
    assert [name for name in added if by_name[name][1] == "<required>"] == []


@each_entry("names")
def test_public_names(name, released):
    today = names_today()[name]
    check_calls_still_work(released.get("parameters", []), today.get("parameters", []))
    assert set(released.get("bases", [])) <= set(today.get("bases", []))
    assert released.get("unpacks_to") == today.get("unpacks_to")
    for member, parameters in released.get("members", {}).items():
        assert (today["members"][member] is None) == (parameters is None), member
        check_calls_still_work(parameters or [], today["members"][member] or [])


def test_attributes_that_are_set_on_instances(tmp_path):
    lattice, results = load("chen2018-170"), open_study(unpacked(FIRST / "shifts", tmp_path))
    for instance, names in [
        (lattice.base, "shape z edges punctured rate_matching"),
        (lattice, "base bases codes groups staircase dense"),
        (results, "store folder ending study all_trials attributes plan objectives"),
        (results, "complete pruned reader"),
    ]:
        assert [name for name in names.split() if not hasattr(instance, name)] == []


def changed_defaults(released, today):
    return {
        name: today.get(name, "<gone>")
        for name, default in released.items()
        if name not in today or default not in ("<required>", today[name])
    }


@each_entry("flags")
def test_flags(name, released):
    today = flags_today()[name]
    assert changed_defaults(released, today) == {}
    assert [flag for flag in today.keys() - released.keys() if today[flag] == "<required>"] == []


@each_release
def test_study_keys(folder):
    assert changed_defaults(RECORDINGS[folder]["study keys"], surface.study_keys()) == {}


@each_entry("json keys")
def test_json_keys(name, released):
    assert set(released) <= set(json_keys_today(name))


@each_release
def test_the_design_behind_each_catalogue_name(folder):
    released = RECORDINGS[folder]["catalogue"]
    assert {name: surface.catalogue_digest(name) for name in released} == released


@each_entry("rate matched")
def test_the_bits_that_a_5g_code_sends(name, released):
    assert surface.sent_digest(name) == released


@each_entry("encoded")
def test_the_words_that_encode_gives(name, released):
    assert surface.encoded_digest(name) == released


@each_entry("counts")
def test_the_counts_of_a_seed(name, released):
    """Another CPU may round differently, and so decide a rare frame the other way."""
    # With punctured bits, one last place of an LLR changes the fate of 5% of min-sum's frames.
    rounding = 0.03 if name == "punctured" else 0
    assert counts_today(name) == pytest.approx(released, abs=2, rel=rounding)


@each_entry("decoder counts")
def test_the_counts_of_a_seed_with_other_decoders(name, released):
    assert surface.decoder_counts(name) == pytest.approx(released, abs=2)


@each_entry("fixed point")
def test_fixed_point_decoding_is_the_same_bit_for_bit(name, released):
    assert surface.fixed_point_digests(name) == released


def unpacked(recorded_study, tmp_path):
    folder = Path(shutil.copytree(recorded_study, tmp_path / recorded_study.name))
    with closing(sqlite3.connect(folder / "study.db")) as database:
        database.executescript((folder / "study.sql").read_text())
    return folder


def holds(today, released):
    """Whether a JSON value is the released one, with perhaps more keys."""
    if isinstance(released, dict):
        return all(key in today and holds(today[key], released[key]) for key in released)
    if isinstance(released, list):
        return len(today) == len(released) and all(map(holds, today, released))
    return today == released


def check_it_resumes(folder, trials):
    before = open_study(folder)
    after = run_study(folder, trials=trials + 2, jobs=1)
    assert (before.finished, after.finished) == (trials, trials + 2)
    assert after.best.confirmed
    for trial in before.complete + before.pruned:
        assert after.design(trial.number) == before.design(trial.number)
        assert after.all_trials[trial.number].values == trial.values


@pytest.mark.parametrize(
    "study",
    [
        FIRST / "shifts",
        FIRST / "protograph",
        *(SECOND / n for n in ("shifts", "protograph", "dense")),
    ],
    ids=lambda study: f"{study.parent.name}-{study.name}",
)
def test_a_study_opens_and_resumes(tmp_path, study):
    folder, released = unpacked(study, tmp_path), RECORDINGS[study.parent]["studies"][study.name]
    before = open_study(folder)
    today = json.loads(json.dumps(before.summary()))
    # In the first release, `feasible` left out the designs that were pruned by their scores.
    changed = {"folder", "feasible"} if study.parent == FIRST else {"folder"}
    for key in released.keys() - changed:
        assert holds(today[key], released[key]), key
    assert load(folder) == before.best.design
    check_it_resumes(folder, released["trials"])


def test_a_study_that_scored_whole_graph_distances_opens_and_resumes(tmp_path):
    """Its distances counted the hidden bits, so neither they nor their ranking are promised."""
    folder, released = (
        unpacked(SECOND / "hidden", tmp_path),
        RECORDINGS[SECOND]["studies"]["hidden"],
    )
    exported, results = load(folder), open_study(folder)
    assert exported.punctured
    assert results.design(released["best"]["trial"]) == exported
    assert results.start.design == load("5g-128-64")
    for finalist in released["finalists"]:
        assert results.design(finalist["trial"]).table() == finalist["shifts"]
    assert released.keys() <= results.summary().keys()
    check_it_resumes(folder, released["trials"])


@pytest.mark.parametrize("name", ["hidden", "dense"])
def test_a_report_shows_the_stored_curves(tmp_path, name):
    folder = unpacked(SECOND / name, tmp_path)
    stored = {path: path.read_text() for path in (folder / "curves").iterdir()}
    page = write_report(open_study(folder), jobs=1).read_text(encoding="utf-8")
    assert {path: path.read_text() for path in stored} == stored
    # No two runs take the same time, so the seconds tell a stored curve from a new one.
    timings = [json.loads(text)["simulated"][0]["seconds"] for text in stored.values()]
    assert any(repr(seconds) in page for seconds in timings)


@pytest.mark.parametrize(
    ("path", "version", "name"),
    [
        (FIRST / "design.json", 1, "chen2018-170"),
        (SECOND / "design.json", 1, "chen2018-170"),
        (SECOND / "version-2.json", 2, "5g-1000-100"),
        (SECOND / "version-3.json", 3, "lattice-128"),
    ],
)
def test_a_design_opens(path, version, name):
    assert json.loads(path.read_text())["version"] == version
    assert load(path) == load(name)


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_saved_sweep_opens(ending):
    saved = json.loads((SECOND / "saved-sweep.json").read_text())["points"]
    sweep = read_sweep(SECOND / f"saved-sweep.{ending}")
    assert str(sweep.decoder) == str(Decoder(schedule="layered", bits=6))
    assert [(point.db, point.errors, point.frames) for point in sweep.points] == [
        (point["db"], point["errors"], point["frames"]) for point in saved
    ]


def test_a_floor_estimate_resumes(tmp_path):
    path, released = Path(shutil.copy(SECOND / "floor.json", tmp_path)), RECORDINGS[SECOND]["floor"]

    def estimate(rounds):
        return estimate_floor(load("tanner-155"), "ebn0", [5.0], rounds=rounds, checkpoint=path)

    opened = estimate(released["rounds"])
    assert opened.points[0].wer == pytest.approx(released["wer"], rel=1e-9)
    assert list(opened.sets[0].bits) == released["worst set"]
    resumed = estimate(released["rounds"] + 2)
    assert resumed.rounds == released["rounds"] + 2
    assert 0.5 < resumed.points[0].wer / released["wer"] < 2


@each_release
@pytest.mark.parametrize(
    ("file", "name", "axis"),
    [("sweep.json", "chen2018-170", "vnr"), ("code-sweep.json", "tanner-155", "ebn0")],
)
def test_a_sweep_resumes(tmp_path, folder, file, name, axis):
    path = Path(shutil.copy(folder / file, tmp_path))
    [saved] = json.loads(path.read_text())["state"].values()
    [opened] = simulate(load(name), axis, [2.5], errors=30, checkpoint=path)
    assert (opened.frames, opened.seconds) == (saved["frames"], saved["seconds"])
    [resumed] = simulate(load(name), axis, [2.5], errors=60, checkpoint=path)
    [afresh] = simulate(load(name), axis, [2.5], errors=60)
    assert resumed.errors == 60
    assert resumed.frames == pytest.approx(afresh.frames, rel=0.05)


@each_release
def test_a_proof_resumes_in_the_middle_of_a_pass(tmp_path, folder):
    path = Path(shutil.copy(folder / "distance.json", tmp_path))
    assert json.loads(path.read_text())["state"]["search"]["pending"]
    found = minimum_distance(load("chen2018-170").base.code, checkpoint=path)
    assert (found.lower, found.upper, found.multiplicity) == (16, 16, 136)
