"""Each way of writing a code gives that code, or an error that names the option to give."""

import io
import json
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io

from oracles import dense, gf2_rank
from qclattice.codes import BaseMatrix, InputError, InputWarning, Protograph, QCLattice, load
from qclattice.codes.formats.writing import render

pytestmark = pytest.mark.filterwarnings("ignore::qclattice.codes.InputWarning")
CASES = Path(__file__).parent / "cases"
TABLE = [[3, -1, 7, 0, -1], [5, 2, -1, 0, 0], [-1, 9, 4, -1, 0]]
BASE = BaseMatrix.from_table(TABLE, 11)
OTHER = [[1, 6, 10, 0], [8, 2, 3, 0]]
EDGES = BASE.edges.tolist()
ONES = np.transpose(BASE.code.ones).tolist()
CHECKS = [np.flatnonzero(row).tolist() for row in dense(BASE.code)]


def beginning(text):
    """As a test's id. A zip file has the time from its 11th byte on, and workers must agree."""
    return repr(text[: 10 if isinstance(text, bytes) else 25])


def lines(rows, separator=" ", row="{}\n", add=0):
    return "".join(row.format(separator.join(str(x + add) for x in each)) for each in rows)


def in_notation(term, zero, separator=" ", end="\n"):
    return end.join(separator.join(zero if s < 0 else term.format(s) for s in r) for r in TABLE)


def saved(save, *arguments):
    file = io.BytesIO()
    save(file, *arguments)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    ("name", "options", "n", "k"),
    [
        ("edge_list.txt", {"z": 16}, 80, 33),
        ("sparse_sets.csv", {"z": 16, "variable": "0"}, 80, 33),
        ("check_lists.txt", {"z": 13}, 12, 7),
        ("check_lists.txt", {}, 12, 7),
        ("rows_first.alist", {}, 25, 11),
        ("rows_first.alist", {"transpose": True}, 25, 11),
        ("rows_first.alist", {"transpose": False}, 15, 1),
        ("pairs_tabbed.txt", {"z": 23}, 92, 48),
        ("two_tables.txt", {"variable": "1"}, 66, 44),
        ("two_structs.m", {"variable": "B"}, 65, 39),
        ("two_same_width.m", {"variable": "B"}, 66, 44),
        *[(name, {}, 55, 23) for name in ("one.h", "rows.yaml", "keyed.json", "sdfec.yml")],
        *[(name, {}, 55, 23) for name in ("z_first.txt", "infty.tex", "symbolic.txt")],
        ("book.xlsx", {"z": 11}, 55, 23),
        ("polynomial.txt", {}, 33, 11),
        ("toy.pchk", {}, 25, 11),
        ("ira_ragged.txt", {"z": 6}, 48, 24),
    ],
)
def test_sizes_of_the_cases(name, options, n, k):
    code = load(CASES / name, **options).code
    assert (code.n, code.k, code.n - gf2_rank(dense(code))) == (n, k, k)


def test_the_other_cases():
    protograph = load(CASES / "proto_with_header.txt")
    assert (protograph.counts.sum(), protograph.punctured) == (14, (2,))
    assert load(CASES / "multiplicities.txt", cells="edges", punctured="2") == protograph
    with pytest.warns(InputWarning, match="--cells edges"):
        assert load(CASES / "multiplicities.txt", z=32).shape == (3, 4)
    lattice = load(CASES / "cell.mat")
    assert (lattice.n, lattice.k) == (25, (11, 20))
    stored = scipy.io.loadmat(CASES / "cell.mat")["H"][0]
    assert all((dense(c) == h.toarray()).all() for c, h in zip(lattice.codes, stored, strict=True))
    assert load(CASES / "stack.mat", z=5, variable="1").table()[0] == [-1, 4, 4, -1, 0]
    addresses = load(CASES / "ira_ragged.txt", z=6, cells="addresses").code
    assert (dense(addresses)[:, 6:] == dense(load(CASES / "ira.alist").code)[:, 6:]).all()


@pytest.mark.parametrize(
    ("name", "options", "advice"),
    [
        ("sparse_sets.csv", {"z": 16}, "--variable, with one of 0, 1, 2"),
        ("two_tables.txt", {}, "--variable, with one of 0, 1"),
        ("two_structs.m", {"z": 13}, "--variable, with one of A.base, B.base"),
        ("two_structs.m", {"z": 13, "variable": "A"}, "has z=11"),
        ("stack.mat", {"z": 5}, "2 pages"),
        ("edge_list.txt", {}, "read as a list of edges.*give --z"),
        ("multiplicities.txt", {}, "give --z; or if this is a protograph, give --cells edges"),
    ],
)
def test_what_is_open_is_asked(name, options, advice):
    with pytest.raises(InputError, match=advice):
        load(CASES / name, **options)


@pytest.mark.parametrize(
    "text",
    [
        lines(EDGES),
        lines([(i + 1, j + 1, shift) for i, j, shift in EDGES], ","),
        "col,row,shift\n" + lines([(j, i, shift) for i, j, shift in EDGES], ","),
        "3 5 11\n" + lines(EDGES),
        lines(EDGES, add=0.0),
        str([tuple(edge) for edge in EDGES]),
        json.dumps([{"shift": s, "row": i, "col": j} for i, j, s in EDGES]),
        lines(ONES),
        "33 55\n" + lines(ONES, add=1),
        lines(ONES, add=1, row="{} 1\n"),
        lines([pair[::-1] for pair in ONES]),
        lines(CHECKS),
        lines(CHECKS, ", ", "[{}]\n", add=1),
        lines([[len(check), *check] for check in CHECKS]),
        lines([[*np.add(check, 1), 0][:4] for check in CHECKS]),
        "".join(f"c{i}: {lines([check])}" for i, check in enumerate(CHECKS)),
        json.dumps({"checks": CHECKS}),
        lines([np.flatnonzero(column) for column in dense(BASE.code).T]),
        lines(np.transpose(TABLE)),
        "3 5\n" + lines(TABLE),
        re.sub(r"\d+", r"\g<0>.0", render(BASE, "alist")),
        re.sub(r"(?<=[ \[])\d+", r"\g<0>.0", render(BASE, "json")),
        "int h[3][5] = {" + lines(TABLE, ", ", "{}, ") + "}; /* [1, 2] */",
        "struct code c = { 11, 3, {" + lines(TABLE, ",", "{{{}}},") + "} };",
        "pub const H: [[i8; 5]; 3] = [" + lines(TABLE, "i8, ", "[{}],\n") + "];",
        "fn h() -> Vec<Vec<i32>> { let h = vec![" + lines(TABLE, ",", "vec![{}],") + "]; h }",
        f"def table():\n    sizes = [11, 13]\n    return np.array({TABLE})",
        "H = (" + lines(TABLE, ", ", "({}),\n") + ")\nprint(H[0])",
        "H:\n" + "".join("- " + lines([row], "\n  - ", "- {}\n") for row in TABLE),
        "H: |\n" + lines(TABLE, row="  {}\n"),
        in_notation("x^{}", "0"),
        in_notation("D^{{{}}}", "0", " & ", "\\\\"),
        in_notation("\\mathbf{{P}}^{{{}}}", "\\mathbf{0}", " & ", "\\\\"),
        in_notation("I({})", "0", ","),
        "[" + in_notation("I({})", "O", end=";") + "]",
        in_notation("I_{}", "-", "\t"),
        in_notation("{}", "\u221e"),
        "[" + in_notation("{}", "Inf", end=";") + "]",
        workbook(about=[["a code"]], h=[["Table 1"], [], *[[None, *row] for row in TABLE]]),
        workbook(h=[[None if shift < 0 else float(shift) for shift in row] for row in TABLE]),
        saved(scipy.io.savemat, {"code": {"z": 11, "base": TABLE}}),
    ],
    ids=beginning,
)
def test_one_code_in_every_dialect(read, text):
    assert read(text, z=11) == BASE


@pytest.mark.parametrize(
    "text", ["0, 5\t2\n-1\t1, 3", '"0,5",2\n,"1,3"', "0,5 2\n- 1,3", "(0,5) 2\n-1 (1, 3)",
             "1 + x^5, x^2\n0, x + x^3", "I+I(5) I(2)\n0 I(1)+I(3)", "0+5 2\n-1 1+3",
             "0.0, 5.0\t2,\n-1\t1.0, 3.0,", "0; 5\t2\n-1\t1; 3",
             "h = {{{0,5},{2,-1}},{{-1,-1},{1,3}}};"],
)  # fmt: skip
def test_cells_of_several_shifts(read, text):
    assert read(text, z=7).table() == [[[0, 5], 2], [-1, [1, 3]]]


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        (lines(OTHER) + "\n" + lines(TABLE), "1"),
        (f"Z = 11\ncodes = {{'a': {OTHER}, 'b': {TABLE}}}", "b"),
        (f"z = 13;\nH = {OTHER};\nz = 11;\nH = {TABLE};", "H:1"),
        (json.dumps({"a": {"z": 13, "h": OTHER}, "b": {"z": 11, "h": TABLE}}), "b"),
        (json.dumps({"sets": [TABLE, TABLE[::-1]]}), "0"),
        (render(BaseMatrix.from_table(OTHER, 13), "latex") + render(BASE, "latex"), "1"),
        (workbook(a=OTHER, b=[["z", 11], *TABLE]), "b"),
        (saved(np.save, [TABLE[::-1], TABLE]), "1"),
        (saved(scipy.io.savemat, {"c": np.array([np.array(OTHER), np.array(TABLE)], object)}), "1"),
    ],
    ids=beginning,
)
def test_one_of_several_is_chosen_and_never_guessed(read, text, variable):
    with pytest.raises(InputError, match="--variable"):
        read(text, z=11)
    assert read(text, z=11, variable=variable) == BASE


def test_a_list_with_a_gap_is_not_taken_for_a_transposed_table(read):
    with pytest.raises(InputError, match="several ways"):
        read(lines(EDGES, ",").replace("0", "", 1), z=11)


def test_an_address_table_with_counts_and_padding(read):
    text = "int t[4][6] = {{5,0,13,22,9,15}, {3,1,7,17,0,0}, {3,2,10,3,0,0}, {3,3,20,14,0,0}};"
    options = {"z": 6, "cells": "addresses"}
    assert read(text, **options) == load(CASES / "ira_ragged.txt", **options)


def test_a_code_with_redundant_checks_is_not_transposed(read):
    redundant = np.vstack([dense(BASE.code)] * 2)
    with pytest.warns(InputWarning, match="--transpose"):
        assert read(lines(redundant)).code.k == BASE.code.k


def test_nested_matrices_without_structure_are_a_lattice(read):
    lattice = load("chen2018-170")
    cells = np.array([code.matrix.astype(float) for code in lattice.codes], dtype=object)
    loaded = read(saved(scipy.io.savemat, {"H": cells}))
    assert (loaded.k, loaded.contains(lattice.generator_matrix()).all()) == (lattice.k, True)


def inflated_workbook():
    file = io.BytesIO(workbook(h=TABLE))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(70 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "options", "cause"),
    [
        (inflated_workbook, {}, "64 MiB unpacked"),
        (lambda: workbook(h=[[1, 2], [3, "=A1+1"]]), {}, "formula"),
        (lambda: "0 0\n999999999 5\n", {"cells": "list"}, "limit"),
        (lambda: "1 999999999\n2 3", {"cells": "checks"}, "limit"),
        (lambda: "1 5 999999999\n2 3 4", {"cells": "addresses", "z": 6}, "limit"),
        (lambda: "1 999999999 1\n2 3 1", {"cells": "edges"}, "limit"),
        (lambda: np.array([0x5080, 2**30, 2**30, -1, 1, 0], "<i4").tobytes(), {}, "limit"),
        (lambda: "a: &a [1, 2]\nb: [*a, *a]", {}, "aliases"),
        (lambda: "h = " + "[" * 999 + "1" + "]" * 999, {}, "depth"),
        (lambda: "h = [[1, 2, 3], [4, 2*3, 6]]", {"z": 11}, r"'2\*3' is not"),
    ],
)
def test_limits_hold_and_nothing_is_evaluated(read, make, options, cause):
    with pytest.raises(InputError, match=cause):
        read(make(), **options)


PIECES = [*b'-1 0 1 999999 , ; & [ ] { } ( ) : # x^ I( \\\\ z= 1e9 .5 " \\begin{array}'.split()]
OPTIONS = {
    "z": [1, 6, 11, 16],
    "cells": ["shifts", "bits", "edges", "list", "checks", "addresses"],
    "variable": ["0", "B", "all"],
    "transpose": [True, False],
    "lifting": ["modulo", "floor"],
    "labels": ["both", "rows"],
    "lines": ["1-2", "2-4", "3"],
    "shape": ["3x6", "3x5", "1x1"],
}


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", b"\n", b"\t", rng.randbytes(1), rng.choice(PIECES), data[:start]])
        data[start : start + rng.choice([0, len(piece), len(piece), 9, 10**6])] = piece
    return bytes(data)


def fuzz(read, seed, rounds):
    rng = random.Random(seed)
    samples = [path.read_bytes() for path in sorted(CASES.iterdir())]
    formats = "json", "qc", "csv", "mtx", "npz", "mat", "latex"
    samples += [render(load("5g-bg2", z=2) if f == "csv" else BASE, f) for f in formats]
    samples += [saved(np.save, TABLE), lines(ONES), lines(CHECKS), rng.randbytes(40)]
    loaded = 0
    for _ in range(rounds):
        sample = rng.choice(samples)
        data = mutated(sample.encode() if isinstance(sample, str) else sample, rng)
        options = {
            key: rng.choice(values) for key, values in OPTIONS.items() if rng.random() < 0.15
        }
        try:
            assert isinstance(read(data, **options), BaseMatrix | QCLattice | Protograph)
            loaded += 1
        except InputError:
            pass
    return loaded


@pytest.mark.slow
def test_any_bytes_end_in_a_design_or_an_input_error(read):
    assert fuzz(read, seed=0, rounds=4000) > 200
