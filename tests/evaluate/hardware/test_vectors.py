"""Test vectors, held against a plain integer decoder, the model in C and a Verilog simulator."""

import csv
import errno
import json
import os
import shutil
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from compilers import execute, run_c, run_verilog
from oracles import agree, base_matrices, integer_min_sum
from qclattice.codes import BaseMatrix, InputError, InputWarning, load
from qclattice.evaluate import Decoder, as_designed, make_vectors, simulate

LAYERED = Decoder(8, "layered", bits=5, posterior_bits=6)
CASES = {
    "flooding": ("802.11n-648-1/2", 2.0, Decoder(15, bits=6, offset=0.5)),
    "order of layers": ("tanner-155", 2.0, LAYERED.varied(layers=(2, 0, 1))),
    "multi-edge cells": ("ccsds-tc-128", 2.5, LAYERED),
    "shortened and punctured": ("5g-128-64", 2.0, Decoder(9, "layered", bits=3)),
    "repeated": ("5g-1000-40", 1.0, Decoder(6, bits=8, posterior_bits=15, normalisation=0.875)),
}
HEX_FILES = "message word llr positive posterior decoded iterations converged history message_bits"


def written(folder, case, **options):
    name, ebn0_db, decoder = CASES[case]
    options = {"frames": 12, "each_iteration": True} | options
    make_vectors(load(name), ebn0_db, decoder, **options).write(folder)
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("case", CASES)
def test_the_arrays_are_those_of_a_plain_integer_decoder(tmp_path, case):
    name, _, decoder = CASES[case]
    code, rule = load(name).code, decoder.fixed_point
    saved = dict(np.load(written(tmp_path, case, frames=4) / "vectors.npz"))
    assert not code.syndrome(saved["word"]).any() and 0.3 < saved["word"].mean() < 0.7
    assert (saved["word"][:, saved["message_bits"]] == saved["message"]).all()
    assert not saved["llr"][:, code.punctured_bits].any()
    in_order = code.from_matrix(code.matrix[decoder.layers_of(code).ravel()])
    wide, is_layered = rule.most_posterior.bit_length() + 1, decoder.schedule == "layered"
    arithmetic = decoder.bits, 1, rule.sixteenths, rule.offset, wide
    for frame, llrs in enumerate(saved["llr"] + 0.25 * saved["positive"]):
        ending = integer_min_sum(in_order, llrs, is_layered, decoder.iterations, *arithmetic)
        for key, value in zip(["decoded", "iterations", "posterior"], ending, strict=True):
            assert np.array_equal(saved[key][frame], value)
        first = integer_min_sum(in_order, llrs, is_layered, 1, *arithmetic)[2]
        assert (saved["history"][frame, 0] == first).all()


@pytest.mark.parametrize("case", CASES)
def test_the_model_passes_and_verilog_loads_the_files(tmp_path, case):
    written(tmp_path, case, each_iteration=case != "flooding")
    result = run_c("model.c", tmp_path)
    assert (result.returncode, result.stdout) == (0, "PASS: 12 frames\n")
    saved = np.load(tmp_path / "vectors.npz")
    wrong = (saved["decoded"] != saved["word"]).any(axis=1).sum()
    result = run_verilog("testbench.sv", folder=tmp_path)
    assert result.stdout == f"PASS: 12 frames, of which {wrong} decode wrongly\n"
    for file in "design.json", "ldpc.h", "ldpc_pkg.sv", "ldpc_pkg.vhd":
        assert load(tmp_path / file) == load(CASES[case][0])
        assert str(as_designed(tmp_path / file).decoder) == str(CASES[case][2])


def test_verilog_reads_the_signed_values_of_the_arrays(tmp_path):
    saved = np.load(written(tmp_path, "multi-edge cells", frames=2) / "vectors.npz")
    (tmp_path / "top.v").write_text(
        "module top; reg signed [4:0] llr [0:255]; reg signed [5:0] posterior [0:255]; integer i;"
        'initial begin $readmemh("llr.hex", llr); $readmemh("posterior.hex", posterior);'
        'for (i = 0; i < 256; i = i + 1) $display("%d %d", llr[i], posterior[i]); end endmodule'
    )
    read = np.loadtxt(run_verilog("top.v", folder=tmp_path).stdout.splitlines())
    assert np.array_equal(read.T, [saved["llr"].ravel(), saved["posterior"].ravel()])


@settings(max_examples=12)
@given(base=base_matrices(max_n=40, max_rows=4), data=st.data())
def test_the_model_passes_on_any_small_design(tmp_path_factory, base, data):
    """These have empty rows and columns, checks of one bit, and dependent rows."""
    assume(base.code.k)
    bits, order = data.draw(st.integers(3, 8)), data.draw(st.permutations(range(base.shape[0])))
    schedule = data.draw(st.sampled_from([{}, {"schedule": "layered", "layers": order}]))
    rule = data.draw(st.sampled_from([{"offset": 1}, {"normalisation": 1 / 16}, {}]))
    decoder = Decoder(5, bits=bits, step=0.5, posterior_bits=bits + 1, **schedule, **rule)
    folder = tmp_path_factory.mktemp("vectors")
    make_vectors(base, 1.0, decoder, frames=30, each_iteration=True).write(folder)
    assert run_c("model.c", folder).stdout == "PASS: 30 frames\n"


@pytest.fixture(scope="module")
def with_model(tmp_path_factory):
    folder = written(tmp_path_factory.mktemp("vectors"), "shortened and punctured")
    assert run_c("model.c", folder).returncode == 0
    return folder


@pytest.mark.parametrize("name", HEX_FILES.split())
def test_the_model_fails_on_any_change_to_a_file(with_model, tmp_path, name):
    folder = shutil.copytree(with_model, tmp_path / "changed")
    lines = (folder / f"{name}.hex").read_text().split()
    changes = [lines[:-1], [*lines, "0"], ["fffff", *lines[1:]], [*lines[:-1], "x"]]
    for place in np.linspace(0, len(lines) - 1, 12).astype(int):
        changes.append([*lines[:place], f"{int(lines[place], 16) ^ 1:x}", *lines[place + 1 :]])
    for changed in changes:
        (folder / f"{name}.hex").write_text("\n".join(changed) + "\n")
        result = execute(with_model / "program", folder, cwd=tmp_path)
        assert (result.returncode, result.stdout[:5]) == (1, "FAIL:")


def test_the_model_names_the_place_where_it_differs(with_model, tmp_path):
    folder = shutil.copytree(with_model, tmp_path / "changed")
    llrs = (folder / "llr.hex").read_text().split()
    place = 3 * 152 + 30  # in frame 3
    llrs[place] = "5" if llrs[place] in "0123" else "3"  # It is now -3 or 3, with the other sign.
    (folder / "llr.hex").write_text("\n".join(llrs))
    assert "(frame 3, iteration 1, " in execute(folder / "program", cwd=folder).stdout
    assert run_verilog("testbench.sv", folder=folder).returncode == 1


def test_the_message_is_first_wherever_h_allows_it(tmp_path):
    wifi = make_vectors(load("802.11n-648-1/2"), 2, LAYERED, frames=3).arrays
    assert (wifi["word"][:, :324] == wifi["message"]).all()
    base = BaseMatrix.from_table([[0, 1, -1, -1], [-1, 2, 0, 3], [1, 0, -1, -1]], 5)
    with pytest.raises(InputError, match="systematic"):
        base.code.encode([0] * base.code.k, systematic=True)
    make_vectors(base, 2, LAYERED, frames=20).write(tmp_path)
    assert "does not allow the message in the first" in (tmp_path / "README.txt").read_text()
    assert run_c("model.c", tmp_path).returncode == 0


@pytest.mark.parametrize("case", ["shortened and punctured", "repeated"])
def test_the_frames_fail_as_often_as_simulated_ones(case):
    name, ebn0_db, decoder = CASES[case]
    arrays = make_vectors(load(name), ebn0_db + 1, decoder, frames=3000).arrays
    wrong = (arrays["decoded"] != arrays["word"]).any(axis=1).sum()
    [rate] = simulate(load(name), "ebn0", [ebn0_db + 1], decoder=decoder, errors=1000, jobs=1)
    assert 100 < wrong < 2900 and agree(wrong, 3000, rate.errors, rate.frames)


def test_a_seed_gives_the_same_files_and_more_frames_begin_with_the_same(tmp_path):
    first = contents(written(tmp_path / "a", "flooding"))
    assert contents(written(tmp_path / "b", "flooding")) == first
    assert contents(written(tmp_path / "b", "flooding", seed=1))["llr.hex"] != first["llr.hex"]
    more = contents(written(tmp_path / "b", "flooding", frames=120))  # in several batches
    assert more["llr.hex"].startswith(first["llr.hex"])
    assert run_c("model.c", tmp_path / "b").returncode == 0
    manifest = json.loads(first["vectors.json"])
    assert (manifest["version"], set(manifest["files"])) == (1, set(first))
    assert [name for name in first if name.encode() not in first["README.txt"]] == ["README.txt"]


def test_hard_frames_are_what_their_labels_say(tmp_path):
    """At 5 dB no frame of a short simulation fails, so the search must add noise."""
    decoder = Decoder(10, "layered", bits=5, posterior_bits=6)
    options = {"frames": 16, "hard": True, "seconds": 1e4, "jobs": 1}
    vectors = make_vectors(load("tanner-155"), 5.0, decoder, **options)
    vectors.write(tmp_path)
    assert run_c("model.c", tmp_path).returncode == 0
    saved = np.load(tmp_path / "vectors.npz")
    kinds, wrong = saved["kind"], saved["decoded"] != saved["word"]
    assert Counter(kinds) == dict.fromkeys(["failure", "late", "saturation", "trapping-set"], 4)
    assert wrong[kinds == "failure"].any(axis=1).all()
    assert not wrong[kinds == "late"].any() and saved["iterations"][kinds == "late"].min() >= 9
    assert (abs(saved["llr"][kinds == "saturation"]) == 15).mean() > 0.7
    assert (abs(saved["posterior"][kinds == "saturation"]) == 31).any(axis=1).all()
    rows = list(csv.DictReader((tmp_path / "frames.csv").read_text().splitlines()))
    assert [row["kind"] for row in rows] == kinds.tolist()
    for row, errors in zip(rows[12:], wrong[12:], strict=True):
        bits = [int(bit) for bit in row["trapping_set"].partition(":")[2].split()]
        assert errors[bits].sum() >= max(len(bits), errors.sum()) / 2
    assert rows[12]["trapping_set"].startswith("(8, 2)")  # which is known to set this code's floor
    assert make_vectors(load("tanner-155"), 5.0, decoder, **options).frames == vectors.frames


def test_saturating_frames_clip_posteriors_where_the_asked_noise_would_not():
    decoder = Decoder(8, "layered", bits=6, offset=0.5)
    vectors = make_vectors(load("802.11n-648-5/6"), 3.0, decoder, frames=3, hard=True, jobs=1)
    assert vectors.frames[2].kind == "saturation"
    assert abs(vectors.arrays["posterior"][2]).max() == 127


def test_random_frames_stand_in_when_the_time_is_up():
    with pytest.warns(InputWarning) as notes:
        vectors = make_vectors(load("tanner-155"), 3, LAYERED, frames=8, hard=True, seconds=1e-9)
    assert [frame.kind for frame in vectors.frames] == ["random"] * 8
    assert "longer --time" in str(notes[0].message) and "2 trapping-set" in str(notes[1].message)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"decoder": Decoder()}, "add --bits 6"),
        ({"decoder": LAYERED.varied(layers=(1, 0))}, "12 block rows"),
        ({"design": load("chen2018-170")}, "lattice"),
        ({"design": load("tanner-155", cells="edges")}, "protograph"),
        ({"design": BaseMatrix.from_table([[0]], 3)}, "no information bits"),
        ({"ebn0_db": float("nan")}, "between -200 and 200"),
        ({"seed": -1}, "seed"),
        ({"seconds": 0}, "above 0"),
        ({"frames": 0}, "1 to 100,000"),
        ({"frames": 1001, "hard": True}, "1 to 1,000"),
        ({"frames": 40_000}, "at most 30,864 frames"),
        ({"frames": 10_000, "each_iteration": True}, "at most 9,645 frames, or fewer"),
    ],
)
def test_bad_input_is_named(changes, message):
    usual = {"design": load("802.11n-648-1/2"), "ebn0_db": 2.0, "decoder": LAYERED}
    with pytest.raises(InputError, match=message):
        make_vectors(**usual | changes)


def test_writing_again_drops_stale_vectors_and_keeps_the_users_files(tmp_path):
    folder = written(tmp_path / "new" / "vectors", "flooding")
    (folder / "mine.sv").write_text("mine")
    written(folder, "repeated", each_iteration=False)
    assert (folder / "mine.sv").read_text() == "mine" and not (folder / "history.hex").exists()
    (folder / "history.hex").write_text("mine too")
    before = contents(folder)
    with pytest.raises(InputError, match=r"your own history\.hex"):
        written(folder, "flooding")
    assert (contents(folder), list(folder.parent.iterdir())) == (before, [folder])


def test_other_folders_and_files_are_left_alone(tmp_path, monkeypatch):
    (tmp_path / "model.c").write_text("mine")
    for place, message in (tmp_path, "holds other files"), (tmp_path / "model.c", "is a file"):
        with pytest.raises(InputError, match=message):
            written(place, "flooding")
    assert contents(tmp_path) == {"model.c": b"mine"}
    monkeypatch.chdir(written(tmp_path / "vectors", "flooding"))
    with pytest.raises(InputError, match="from outside"):
        written(".", "flooding")


def test_a_full_disk_leaves_the_old_folder(tmp_path, monkeypatch):
    before, calls = contents(written(tmp_path / "vectors", "flooding")), []

    def full_after_five_files(descriptor):
        calls.append(descriptor)
        if len(calls) > 5:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_after_five_files)
    with pytest.raises(OSError, match=r"No space.*vectors'"):
        written(tmp_path / "vectors", "repeated")
    assert contents(tmp_path / "vectors") == before
    assert list(tmp_path.iterdir()) == [tmp_path / "vectors"]
