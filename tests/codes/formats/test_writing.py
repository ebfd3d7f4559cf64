import errno
import os

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given

from oracles import CCSDS_128, base_matrices, dense, lattices
from qclattice.codes import BaseMatrix, InputError, export, load, read_basis

pytestmark = pytest.mark.filterwarnings("ignore::qclattice.codes.InputWarning")
FORMATS = "json", "txt", "csv", "qc", "alist", "mtx", "npz", "mat", "latex"
SMALL = BaseMatrix.from_table([[0, -1], [1, 0]], 2, punctured=[1])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("exports") / "file"


@pytest.mark.parametrize("format", FORMATS)
@given(base=base_matrices(max_n=40, max_rows=5))
def test_round_trip(path, format, base):
    if format == "qc" and base.protograph.max() > 1:
        with pytest.raises(InputError, match="use alist"):
            export(base, path, format)
    else:
        export(base, path, format)
        assert load(path) == base


@pytest.mark.parametrize("format", FORMATS)
def test_puncturing_survives(path, format):
    base = load("5g-bg2", z=6)
    export(base, path, format)
    assert load(path) == base


@pytest.mark.parametrize("format", ["json", "npz", "mat"])
@given(lattice=lattices())
def test_lattices_round_trip(path, format, lattice):
    export(lattice, path, format)
    assert load(path) == lattice


@pytest.mark.parametrize("format", ["alist", "mtx"])
@pytest.mark.parametrize("level", [0, 1])
def test_levels_round_trip(path, format, level):
    lattice = load("chen2018-1152")
    export(lattice, path, format, level)
    assert (dense(load(path).code) == dense(lattice.codes[level])).all()


def test_the_longest_codes_round_trip(path):
    base = load("802.16e-1/2", z=2700)
    export(base, path, "alist")
    assert load(path) == base
    unstructured = load(path, z=1)
    export(unstructured, path, "json")
    assert load(path) == unstructured
    assert (unstructured.code.n, unstructured.code.k) == (64_800, 32_400)


def test_layouts_that_other_programs_read(path):
    export(SMALL, path, "qc")
    assert path.read_text() == "2 2 2\n\n0 -1\n1 0\n\n1 0\n"
    export(BaseMatrix.from_table(SMALL.table(), 2), path, "alist")
    assert (
        path.read_text() == "4 4\n2 2\n2 2 1 1\n1 1 2 2\n1 4\n2 3\n3 0\n4 0\n1 0\n2 0\n2 3\n1 4\n"
    )
    base = BaseMatrix.from_table(CCSDS_128, 16)
    export(base, path, "mtx")
    assert path.read_text().startswith("%%MatrixMarket matrix coordinate integer general\n")
    with path.open("rb") as file:
        assert (scipy.io.mmread(file).toarray() == dense(base.code)).all()


def test_the_basis_in_each_format(path):
    from fpylll import IntegerMatrix

    lattice = load("chen2018-170")
    basis = lattice.generator_matrix()
    export(lattice, path, "fplll")
    assert [list(row) for row in IntegerMatrix.from_file(str(path))] == basis.tolist()
    assert (read_basis(path) == basis).all()
    with pytest.raises(InputError, match="json"):
        load(path)
    export(lattice, path, "npz", level=1)
    assert (np.load(path)["G"] == basis).all()
    assert (scipy.sparse.load_npz(path).toarray() == dense(lattice.codes[1])).all()
    export(lattice, path, "mat")
    variables = scipy.io.loadmat(str(path))
    assert (variables["G"] == basis).all()
    assert (variables["H0"].toarray() == dense(lattice.codes[0])).all()


def test_a_format_that_cannot_hold_the_design_names_one_that_can(path):
    with pytest.raises(InputError, match=r"staircase.*alist"):
        export(load("chen2018-170"), path, "txt", level=0)
    with pytest.raises(InputError, match="--groups"):
        export(SMALL, path, "fplll")


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "design.json"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(OSError, match=r"No space.*design\.json"):
        export(SMALL, target, "json")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_version_1_of_the_design_file_opens(path):
    path.write_text(
        '{"format": "qclattice-design", "version": 1, "z": 5, "shifts": [[0, [1, 2]], [-1, 3]],'
        ' "lattice": {"groups": [[[0, 1]]], "staircase": false}}'
    )
    lattice = load(path)
    assert (lattice.bases[1].table(), lattice.staircase) == ([[0, [1, 2, 3]]], False)


@pytest.mark.parametrize("name", ["5g-128-64", "5g-1000-40"])
@pytest.mark.parametrize("format", FORMATS)
def test_rate_matching_survives(path, name, format):
    base = load(name)
    if format == "qc":
        with pytest.raises(InputError, match="single bits"):
            export(base, path, format)
        return
    export(base, path, format)
    assert load(path).code.fingerprint == base.code.fingerprint


@pytest.mark.parametrize("systematic", [False, True])
def test_the_generator_matrix_and_the_message_positions(path, systematic):
    base = load("802.11n-648-1/2")
    generator = base.code.generator_matrix(systematic)
    positions = list(range(324)) if systematic else base.code.information_bits.tolist()
    options = {"generator": True, "systematic": systematic}
    export(base, path, "npz", **options)
    assert (np.load(path)["G"] == generator).all()
    assert np.load(path)["message_bits"].tolist() == positions
    export(base, path, "mat", **options)
    assert (scipy.io.loadmat(str(path))["message_bits"] - 1).tolist() == [positions]
    export(base, path, "csv", **options)
    assert (np.loadtxt(path, delimiter=",") == generator).all()
    assert " ".join(map(str, positions)) in path.read_text()
    export(base, path, "mtx", **options)
    with path.open("rb") as file:
        assert (scipy.io.mmread(file).toarray() == generator).all()
