"""export and vectors take a study's decoder unasked, and given options win."""

import json

import numpy as np
import pytest

from qclattice.codes import load
from qclattice.evaluate import Decoder, as_designed
from samples import qclattice, study_file

SCORE = {"objectives": ["wer"], "ebn0_db": 2.0, "vnr_db": None, "errors": 5}
OWN = {"schedule": "layered", "iterations": 7, "bits": 5, "offset": 0.75}
POINT = "--ebn0", 2, "--frames", 5


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hand-off")
    run = {"trials": 2, "finalists": 1, "confirm_errors": 5}
    file = study_file(folder, lattice=None, constraints=None, score=SCORE | OWN, run=run)
    result = qclattice("run", file, "--out", folder / "study", "--jobs", 1)
    assert result.returncode == 0, result.stderr
    return folder / "study"


def decoder_of(folder):
    return Decoder(**json.loads((folder / "vectors.json").read_text())["decoder"])


@pytest.mark.parametrize("ending", ["h", "sv", "vhd", "json"])
def test_an_export_has_the_studys_decoder(study, tmp_path, ending):
    file = tmp_path / f"modem.{ending}"
    assert "7 iterations" in qclattice("export", study, "-o", file).stderr
    assert (load(file), str(as_designed(file))) == (load(study), str(as_designed(study)))
    qclattice("export", file, "-o", tmp_path / "b.h", "--iterations", 9, "--layers", "2,0,1")
    changed = Decoder(**OWN | {"iterations": 9, "layers": (2, 0, 1)})
    assert str(as_designed(tmp_path / "b.h").decoder) == str(changed)


def test_an_export_invents_no_decoder_and_says_when_one_is_lost(study, tmp_path):
    qclattice("export", "tanner-155", "--format", "sv", "-o", tmp_path / "a", "--name", "b")
    assert as_designed(tmp_path / "a") is None and "b_pkg" in (tmp_path / "a").read_text()
    assert "note" not in qclattice("export", study, "-o", tmp_path / "a.alist").stderr
    assert "cannot hold" in qclattice("export", study, "-o", tmp_path / "a.qc", "--bits", 6).stderr


def test_vectors_have_the_studys_decoder(study, tmp_path):
    result = qclattice("vectors", study, *POINT, "-o", tmp_path)
    assert "offset 0.75, 5 and 7 bits" in result.stdout and "note" not in result.stderr
    assert decoder_of(tmp_path) == Decoder(**OWN)
    saved = np.load(tmp_path / "vectors.npz")
    keys = "message", "word", "llr", "posterior", "decoded", "iterations"
    assert {len(saved[key]) for key in keys} == {5}
    result = qclattice("vectors", study, *POINT, "-o", tmp_path, "--iterations", 3, "--rescue")
    assert "second stage is left out" in result.stderr
    assert decoder_of(tmp_path) == Decoder(**OWN | {"iterations": 3})


@pytest.mark.filterwarnings("ignore::qclattice.codes.InputWarning")
@pytest.mark.parametrize("code", ["tanner-155", "code-648-324", "code-128-64"])
def test_the_advice_for_a_floating_point_decoder_works(tmp_path, code):
    refusal = qclattice("vectors", code, *POINT, "-o", tmp_path / "v")
    assert (refusal.returncode, list(tmp_path.iterdir())) == (2, [])
    advice = refusal.stderr.rpartition("add ")[2].split()
    assert qclattice("vectors", code, *POINT, "-o", tmp_path / "v", *advice).returncode == 0


def test_the_advice_for_a_lattice_works(tmp_path):
    options = *POINT, "--bits", 6, "-o", "v"
    assert (
        "export -o base.txt" in qclattice("vectors", "record-1024", *options, cwd=tmp_path).stderr
    )
    qclattice("export", "record-1024", "-o", "base.txt", cwd=tmp_path)
    assert qclattice("vectors", "base.txt", *options, cwd=tmp_path).returncode == 0


def test_idle_options_get_a_note(tmp_path):
    result = qclattice("export", "tanner-155", "--name", "a", "-o", tmp_path / "a.txt")
    assert "--name is ignored" in result.stderr
    idle = "--time", 5, "--count", "message"
    result = qclattice("vectors", "tanner-155", "--bits", 6, *POINT, *idle, "-o", tmp_path / "v")
    assert "--time is ignored" in result.stderr and "--count is ignored" in result.stderr
