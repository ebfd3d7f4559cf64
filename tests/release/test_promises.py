"""What was written against a release keeps working, and what was stored with it opens whole.

The folder beside this file was recorded with commit 8c66b74, and is never edited.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

from qclattice.codes import load
from qclattice.evaluate import minimum_distance, simulate
from qclattice.search import open_study, run_study
from release import surface

FOLDER = Path(__file__).parent / "8c66b74"
RELEASE = json.loads((FOLDER / "surface.json").read_text())
names_today = cache(surface.public_names)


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


@pytest.mark.parametrize("name", RELEASE["names"])
def test_public_names(name):
    released, today = RELEASE["names"][name], names_today()[name]
    check_calls_still_work(released.get("parameters", []), today.get("parameters", []))
    assert set(released.get("bases", [])) <= set(today.get("bases", []))
    assert released.get("unpacks_to") == today.get("unpacks_to")
    for member, parameters in released.get("members", {}).items():
        assert (today["members"][member] is None) == (parameters is None), member
        check_calls_still_work(parameters or [], today["members"][member] or [])


def test_attributes_that_are_set_on_instances(tmp_path):
    lattice, results = load("chen2018-170"), open_study(unpacked("shifts", tmp_path))
    for instance, names in [
        (lattice.base, "shape z edges punctured"),
        (lattice, "base bases codes groups staircase"),
        (results, "store folder ending study all_trials attributes plan objectives"),
        (results, "complete pruned"),
    ]:
        assert [name for name in names.split() if not hasattr(instance, name)] == []


def changed_defaults(released, today):
    return {
        name: today.get(name, "<gone>")
        for name, default in released.items()
        if name not in today or default not in ("<required>", today[name])
    }


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_flags(command):
    released, today = RELEASE["flags"][command], surface.flags()[command]
    assert changed_defaults(released, today) == {}
    assert [flag for flag in today.keys() - released.keys() if today[flag] == "<required>"] == []


def test_study_keys():
    assert changed_defaults(RELEASE["study keys"], surface.study_keys()) == {}


@pytest.mark.parametrize("command", RELEASE["json keys"])
def test_json_keys(command):
    assert set(RELEASE["json keys"][command]) <= set(surface.json_keys(command))


def test_the_design_behind_each_catalogue_name():
    released = RELEASE["catalogue"]
    assert {name: surface.catalogue_digest(name) for name in released} == released


def test_the_words_that_encode_gives():
    released = RELEASE["encoded"]
    assert {name: surface.encoded_digest(name) for name in released} == released


@pytest.mark.parametrize("case", RELEASE["counts"])
def test_the_counts_of_a_seed(case):
    """Another CPU may round differently, and so decide a rare frame the other way."""
    # With punctured bits, one last place of an LLR changes the fate of 5% of min-sum's frames.
    rounding = 0.03 if case == "punctured" else 0
    assert surface.counts(case) == pytest.approx(RELEASE["counts"][case], abs=2, rel=rounding)


def unpacked(name, tmp_path):
    folder = Path(shutil.copytree(FOLDER / name, tmp_path / name))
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


@pytest.mark.parametrize("name", RELEASE["studies"])
def test_a_study_opens_and_resumes(tmp_path, name):
    folder, released = unpacked(name, tmp_path), RELEASE["studies"][name]
    before = open_study(folder)
    today = json.loads(json.dumps(before.summary()))
    for key in released.keys() - {
        "folder",
        "feasible",
    }:  # `feasible` omitted those that lost a race
        assert holds(today[key], released[key]), key
    assert load(folder) == before.best.design
    after = run_study(folder, trials=released["trials"] + 2, jobs=1)
    assert after.finished == released["trials"] + 2
    assert after.best.confirmed
    for trial in before.complete + before.pruned:
        assert after.design(trial.number) == before.design(trial.number)
        assert after.all_trials[trial.number].values == trial.values


def test_a_design_opens():
    assert load(FOLDER / "design.json") == load("chen2018-170")


@pytest.mark.parametrize(
    ("file", "name", "axis"),
    [("sweep.json", "chen2018-170", "vnr"), ("code-sweep.json", "tanner-155", "ebn0")],
)
def test_a_sweep_resumes(tmp_path, file, name, axis):
    path = Path(shutil.copy(FOLDER / file, tmp_path))
    [saved] = json.loads(path.read_text())["state"].values()
    [opened] = simulate(load(name), axis, [2.5], errors=30, checkpoint=path)
    assert (opened.frames, opened.seconds) == (saved["frames"], saved["seconds"])
    [resumed] = simulate(load(name), axis, [2.5], errors=60, checkpoint=path)
    [afresh] = simulate(load(name), axis, [2.5], errors=60)
    assert resumed.errors == 60
    assert resumed.frames == pytest.approx(afresh.frames, rel=0.05)


def test_a_proof_resumes_in_the_middle_of_a_pass(tmp_path):
    path = Path(shutil.copy(FOLDER / "distance.json", tmp_path))
    assert json.loads(path.read_text())["state"]["search"]["pending"]
    found = minimum_distance(load("chen2018-170").base.code, checkpoint=path)
    assert (found.lower, found.upper, found.multiplicity) == (16, 16, 136)
