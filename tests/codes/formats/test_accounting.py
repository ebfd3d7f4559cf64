"""The reader accounts for its input: it reads the right code, or refuses with advice that works."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from oracles import dense, gf2_rank
from qclattice.codes import BaseMatrix, InputError, InputWarning, load

pytestmark = pytest.mark.filterwarnings("ignore::qclattice.codes.InputWarning")
CASES = Path(__file__).parent / "cases"
TABLE = [[0, 1, 3, -1, 2, 5], [4, -1, 0, 6, 1, 2], [-1, 2, 5, 3, 0, 6]]
OTHER = [[2, 0, 6, 1, 4], [3, 5, 1, 0, 0]]
BASE = BaseMatrix.from_table(TABLE, 7)
H = dense(BASE.code).astype(int)
CHECKS = [np.flatnonzero(row).tolist() for row in H]
ONES = np.argwhere(H).tolist()
EDGES = BASE.edges.tolist()
CSC, CSR = scipy.sparse.csc_array(H), scipy.sparse.csr_array(H)
SHIFTS = scipy.sparse.csc_array(np.array(TABLE) + 1)
ADDRESSES = [[0, 17, 30], [1, 22, 35], [2, 11, 28], [3, 14, 33]]


def rows(form="{}", separator=" ", table=TABLE, zero="-1", cell="{}", add=0):
    """The table with each row in `form`, which may use the row's number {i}, or {j} from 1."""
    lines = (separator.join(zero if s < 0 else cell.format(s + add) for s in r) for r in table)
    return "".join(form.format(line, i=i, j=i + 1) + "\n" for i, line in enumerate(lines))


def beside(*forms, separator=" "):
    """The table with a form for each row."""
    return "".join(rows(form, separator, [row]) for form, row in zip(forms, TABLE, strict=True))


def braces(table=TABLE, row="  {{{}}},", **keywords):
    return "{\n" + rows(row, ", ", table, **keywords) + "};\n"


def flat(values, separator=" ", add=0):
    return separator.join(str(value + add) for value in np.ravel(values))


def drawn(mark, blank, separator="", form="{}"):
    lines = (separator.join(mark if bit else blank for bit in row) for row in H)
    return "".join(form.format(line, i=i) + "\n" for i, line in enumerate(lines))


def saved(save, *arguments, **keywords):
    file = io.BytesIO()
    save(file, *arguments, **keywords)
    return file.getvalue()


def cell_array(*cells):
    array = np.empty(len(cells), dtype=object)
    array[:] = cells
    return array


def brief(value):
    return (
        repr(value[: 10 if isinstance(value, bytes) else 30])
        if isinstance(value, str | bytes)
        else ""
    )


@pytest.mark.parametrize(
    ("name", "options", "n", "k"),
    [
        ("row_dropped.txt", {}, 42, 21),
        ("skipped_table.c", {"variable": "rotation", "z": 13}, 234, 143),
        ("checks_header.txt", {"cells": "checks"}, 42, 21),
        ("checks_header.txt", {}, 42, 21),
        ("dots.txt", {"z": 7}, 42, 21),
        ("addresses_stated.c", {"cells": "addresses", "z": 12}, 96, 48),
        *[(name, {}, 42, 21) for name in ("hdl.sv", "csc.json", "csc.txt", "keyed_edges.txt")],
        ("struct.c", {"lines": "4-6", "shape": "3x6", "z": 7}, 42, 21),
        ("struct.c", {"lines": (4, 6), "shape": (3, 6), "z": 7}, 42, 21),
        ("members.cc", {"variable": "rate_1"}, 42, 21),
        ("nested_choice.m", {"variable": "big:0", "z": 7}, 42, 21),
        ("banner.txt", {}, 20, 11),
    ],
)
def test_sizes_of_the_cases(name, options, n, k):
    code = load(CASES / name, **options).code
    assert (code.n, code.k, code.n - gf2_rank(dense(code))) == (n, k, k)


def test_the_other_cases():
    assert load(CASES / "lattice_empty.mat").k == (21, 35)
    protograph = load(CASES / "proto_from1.txt")
    assert (protograph.counts.tolist(), protograph.punctured) == (
        [[2, 1, 0, 1], [1, 2, 2, 3]],
        (3,),
    )
    assert load(CASES / "keyed_edges.txt") == BASE.sent_as([0])


LABELS_BESIDE_ROWS = [
    beside("B = {}", "    {}", "    {}"),
    beside("{}", "H = {}", "{}"),
    beside("Hb={}", "{}", "{}"),
    beside("Base matrix: {}", "{}", "{}"),
    beside("H_1 = {}", "{}", "{}", separator=", "),
    beside("Exponent matrix E = {}", "{}", "{}"),
    beside("B\t{}", "\t{}", "\t{}", separator="\t"),
    beside("H =,{}", ",{}", ",{}", separator=","),
    beside("{}  <- first row", "{}", "{}"),
    beside("{}", "{}", "{}  (last layer)"),
    beside("first row: {}", "second row: {}", "third row: {}"),
    rows("row {i}: {}"),
    rows("Row {j} {}"),
    rows("layer {j} = {}"),
    rows("check {i} | {}"),
    rows("{i} : {}"),
    rows("{} row {i}"),
    rows("{} -- layer {j}"),
    rows("B[{i}] = {}"),
    rows("r{i}={}", ","),
    rows() + "column weights: 2 2 3 2 3 3\n",
    "block column 0 1 2 3 4 5\n" + rows(),
    "Table 2: rate 1/2\nB =\n" + rows(),
]
NAMED_ZERO_BLOCKS = [
    "#define X -1\nint h[3][6] = " + braces(zero="X"),
    "#define NO (-1)\nint h[3][6] = " + braces(zero="NO"),
    "#define NO_CNCT 0xffff\nuint16_t h[3][6] = " + braces(zero="NO_CNCT"),
    "uint16_t h[3][6] = " + braces(zero="NO_EDGE"),
    "enum { Z_ = -1 };\nint h[3][6] = " + braces(zero="Z_"),
    "constexpr uint8_t E = 255;\nuint8_t h[3][6] = " + braces(zero="E"),
    "static const int _ = -1;\nint h[][6] = " + braces(zero="_"),
    "#define N -1\nint h[18] = " + braces(row="{},", zero="N"),
    "#define I 0\n#define O -1\nint h[3][6] = " + braces(zero="O").replace("0", "I"),
    "uint8_t h[3][6] = " + braces(zero="0xFF", cell="0x{:02x}"),
    "uint16_t h[3][6] = " + braces(zero="65535"),
    "x = -1;\nH = [" + rows("{};", zero="x") + "];",
    "NONE = -1\nH = [\n" + rows("[{}],", ", ", zero="NONE") + "]",
]
STATED_SIZES = [
    "# n = 42, k = 21\n" + rows(),
    "A (42,21) code, with a 3 x 6 base matrix of 7x7 blocks\n" + rows(),
    "rows: 3\ncolumns: 6\n" + rows(),
    "size: 3 6\n" + rows(),
    "# n = 24 to 96\n" + rows(),
    f"M = 4; numBits = 1000;\nH = {TABLE}",
    "void f() { int n = 5; }\nint h[3][6] = " + braces(),
    f"H = {TABLE}\nn = 1000",
    "# m = 3, n = 6, column weight 3\n" + rows(),
    "# n = 42, 84, 168\n" + rows(),
    "#define ROWS 3\n#define COLS 6\nint h[ROWS][COLS] = " + braces(),
    "#define MAX_ROWS 12\nint h[MAX_ROWS][6] = " + braces(),
    "int h[3*6] = {" + flat(TABLE, ", ") + "};\nvoid f() { for (int k = 5; k < 9; k++) g(k); }",
    f"H = np.array([{flat(TABLE, ', ')}]).reshape(3, 6)",
    json.dumps({"n": 42, "k": 21, "shape": [3, 6], "H": TABLE}),
    saved(scipy.io.savemat, {"H": TABLE, "N": 42, "K": 21, "k": 99}),
]
HDL = [
    "localparam logic signed [7:0] H [0:2][0:5] = '"
    + braces(row="'{{{}}},", zero="-8'sd1", cell="8'sd{}"),
    "parameter bit [8:0] H [3][6] = '" + braces(row="'{{{}}},", zero="9'h1FF", cell="9'h{:03X}"),
    "localparam NIL = 4'hF;\nlocalparam [3:0] H [3][6] = '"
    + braces(row="'{{{}}},", zero="NIL", cell="4'b{:04b}"),
    "package p;\n  localparam int H [3][6] = '" + braces(row="'{{{}}}, // row {i}") + "endpackage",
    "-- (3, 4, 5)\npackage p is\n type t is array (0 to 2, 0 to 5) of integer;\n"
    " constant Z : natural := 7;\n constant H : t := (\n"
    + rows("({}), -- row {i}", ", ")
    + ");\nend;",
    "constant H : t(0 to 2, 0 to 5) := (\n" + rows("{i} => ({}),", ", ") + ");",
    "constant H : t := (\n"
    + rows("({}),", ", ", zero="to_signed(-1, 8)", cell="to_signed({}, 8)")
    + ");",
    "constant H : rom := (\n" + rows("{},", ", ") + ");",
]
STRUCTS_AND_MEMBERS = [
    "const struct code c = { 7, 3, 6,\n" + braces(row="{},")[:-2] + "};",
    "const struct code c = { .z = 7, .rows = 3, .shifts = " + braces()[:-2] + "};",
    'const code_t c = { "rate 1/2", 7, ' + braces()[:-2] + "};",
    "class C {\npublic:\n  static constexpr int h[3][6] = " + braces() + "};",
    "const std::vector<std::vector<int>> ns::C::h " + braces(),
    "std::array<std::array<int, 6>, 3> h = {" + braces()[:-2] + "};",
    "const int8_t h[3][6] __attribute__((aligned(32))) = " + braces(cell="(int8_t){}"),
    "const int h[3][6] = " + braces(row="[{i}] = {{{}}},"),
    "int weights[6] = {2, 2, 3, 2, 3, 3};\nint h[3][6] = " + braces(),
    json.dumps({f"row{i}": row for i, row in enumerate(TABLE)}),
]
COUNT_HEADERS = [
    "42 21\n" + rows(table=CHECKS),
    "21 42\n" + rows(table=CHECKS, add=1),
    "42\n21\n5\n" + rows(table=CHECKS, add=1),
    "21\n" + rows(table=CHECKS),
    "42 21 3 5\n" + rows(table=CHECKS, add=1),
    "21 42 105\n" + rows("5 {}", table=CHECKS),
    "21 42 105\n" + rows(table=ONES),
    "N = 42\nM = 21\n" + rows("{i}: {}", table=CHECKS),
    rows("check {j}: {}", table=CHECKS, add=1),
    json.dumps({str(i): check for i, check in enumerate(CHECKS)}),
]
DRAWINGS = [
    *(drawn(mark, blank) for mark, blank in ("1.", "X.", "#.", "*-", "10", "\u2588\u00b7", "x ")),
    *(drawn(mark, blank, " ") for mark, blank in ("1.", "1-", "X.", "#_", "Xo", "*0", "1 ")),
    drawn("1", "", ","),
    drawn("x", "", "\t"),
    "H of the (42,21) code\n" + drawn("1", ".", form="{i:2}: {}"),
    drawn("1", ".", form="|{}|"),
    "H = [\n" + drawn("1", "0", form='  "{}",') + "]",
]
SPARSE = [
    json.dumps({"indptr": CSR.indptr.tolist(), "indices": CSR.indices.tolist(), "shape": [21, 42]}),
    json.dumps({"indptr": CSC.indptr.tolist(), "indices": CSC.indices.tolist()}),
    json.dumps({"H": {"rowval": (CSC.indices + 1).tolist(), "colptr": (CSC.indptr + 1).tolist()}}),
    json.dumps(
        {
            "data": (SHIFTS.data - 1).tolist(),
            "row_ind": SHIFTS.indices.tolist(),
            "col_ptr": SHIFTS.indptr.tolist(),
        }
    ),
    json.dumps(dict(zip(("row", "col", "shift"), np.transpose(EDGES).tolist(), strict=True))),
    f"row_ptr: [{flat(CSR.indptr, ', ')}]\ncol_idx: [{flat(CSR.indices, ', ')}]\n",
    f"const int row_ptr[] = {{{flat(CSR.indptr, ',')}}};\n"
    f"const int col_idx[] = {{{flat(CSR.indices, ',')}}};",
    f"{flat(CSR.indptr)}\n{flat(CSR.indices)}\n",
    f"21 42 105\n{flat(CSR.indptr, add=1)}\n{flat(CSR.indices, add=1)}\n{flat(CSR.data)}\n",
    f"rows = 21\ncolptr: {flat(CSC.indptr)}\nrowind: {flat(CSC.indices)}\n",
    f"pointers\n{flat(CSC.indptr)}\nindices\n{flat(CSC.indices)}\n",
    "21 42 105\n" + flat([*CSC.indptr, *CSC.indices], "\n"),
    "21 42 105\n" + re.sub(r"((?:\d+ ){10})", "\\1\n", flat([*CSC.indptr, *CSC.indices])),
    f"3 6 15\n{flat(SHIFTS.indptr)}\n{flat(SHIFTS.indices)}\n{flat(SHIFTS.data, add=-1)}\n",
    saved(np.savez, indptr=CSR.indptr, indices=CSR.indices),
    saved(scipy.io.savemat, {"colptr": CSC.indptr + 1.0, "rowind": CSC.indices + 1.0}),
    "nc: 42\nmc: 21\nnct: 42\nnnz: 105\npuncture [0]:\nshorten [0]: \n" + rows(table=ONES),
    "rows = 3\ncols = 6\nedges = 15\n" + rows(table=EDGES),
    saved(scipy.io.savemat, {"H": cell_array(np.zeros((0, 0)), CSC.astype(float))}),
]


@pytest.mark.parametrize(
    "text",
    [
        *LABELS_BESIDE_ROWS,
        *NAMED_ZERO_BLOCKS,
        *STATED_SIZES,
        *HDL,
        *STRUCTS_AND_MEMBERS,
        *COUNT_HEADERS,
        *DRAWINGS,
        *SPARSE,
    ],
    ids=brief,
)
def test_one_code_in_every_dialect(read, text):
    assert read(text, z=7) == BASE


@pytest.mark.parametrize(
    "text",
    [
        "# n = 96\n" + rows(table=ADDRESSES),
        "96 48\n" + rows(table=ADDRESSES),
        "# the (96,48) code\n" + rows(table=ADDRESSES),
        "#define DVB_N 96\nint t[4][3] = " + braces(ADDRESSES),
        "const int M = 48;\nint t[4][4] = " + braces([[3, *row] for row in ADDRESSES]),
        json.dumps({"n": 96, "table": ADDRESSES}),
    ],
    ids=brief,
)
def test_an_address_table_has_its_stated_length(read, text):
    expected = load(CASES / "addresses_stated.c", cells="addresses", z=12)
    assert read(text, cells="addresses", z=12) == expected


def test_listed_bits_are_counted_as_the_edges_are(read):
    design = read("punctured: 2 3\nshortened [1]: 9\n" + rows(table=ONES, add=1))
    assert design.rate_matching[:2] == ((8,), (1, 2))


def test_each_table_has_its_own_sizes(read):
    text = f"n = 25; z = 5;\nA = {np.mod(OTHER, 5).tolist()}\nn = 42; z = 7;\nB = {TABLE}"
    assert (read(text, variable="A").code.n, read(text, variable="B")) == (25, BASE)
    with pytest.warns(InputWarning, match="line 1 states N = 35"):
        assert read(f"N = 35\nA = {OTHER}\nB = {TABLE}", variable="B", z=7) == BASE


def test_a_length_may_be_that_of_the_table_or_of_its_lifting(read):
    options = {"table_z": 7, "z": 14, "lifting": "floor"}
    for n in 42, 84:
        assert read(f"n = {n}\n" + rows(), **options) == BASE.lift(14, "floor")
    with pytest.raises(InputError, match="states n = 90"):
        read("n = 90\n" + rows(), **options)


def test_a_length_after_puncturing_gets_a_note(read):
    with pytest.warns(InputWarning, match="--punctured"):
        assert read("# (35,21) code\n" + rows(), z=7) == BASE


NON_BINARY_ALIST = (
    "4 2 16\n2 3\n1 2 2 1\n3 3\n1 5 0 0\n1 3 2 7\n1 9 2 1\n2 4 0 0\n1 5 2 3 3 9\n2 7 3 1 4 4\n"
)
# Each has the options, and what the refusal says.
REFUSALS = [
    (beside("seed: {}", "{}", "{}"), {"z": 7}, "line 1 has numbers that could be a row"),
    (beside("{}", "{}", "order = {}"), {"z": 7}, "line 3 has numbers that could be a row"),
    ("the first is 0 1 3 -1 2 5 and 1 2 3 more\n" + rows(), {"z": 7}, "line 1 has numbers"),
    (rows("r{i}: {}") + "perm: 3 1 2 0 5 4", {"z": 7}, "line 4 has numbers"),
    (rows("r{i} {}") + "sum 3 1 2 0 5 4", {"z": 7}, "line 4"),
    (
        beside("foo {}", "bar {}", "baz {}", separator=", "),
        {"z": 7},
        "line 1: the 0 could be a cell",
    ),
    (beside("A = {}", "{}", "{}") + beside("B = {}", "{}", "{}"), {"z": 7}, "each name a matrix"),
    ("3 6 5 0 0 0\n" + rows(), {"z": 7}, "line 1 has the sizes"),
    (beside("H = [{};", "{}];", "{}"), {"z": 7}, "line 3 has a row of numbers outside"),
    ("42 21 7 3\n" + rows(), {"z": 7}, "line 1 has 4 cells"),
    ("# n = 49\n" + rows(), {"z": 7}, "line 1 states n = 49, but H is 21 x 42"),
    ("# n = 42\n" + rows(), {"z": 8}, "line 1 states n = 42.*--z 7"),
    ("# n = 42\n" + rows(), {}, "give --z 7"),
    ("n 48\nk 24\n" + rows(), {"z": 7}, "line 1 states n = 48"),
    ("z = 7\nA =\n" + rows() + "\nB =\n" + rows(table=OTHER), {}, "2 tables"),
    ("q = 8\n" + rows(table=OTHER), {"z": 11}, "q = 8, so this is a non-binary"),
    ("int h[3][6] = " + braces(zero="W"), {"z": 7}, "line 2: 'W'.*--lines 2-4 --shape 3x6$"),
    ("Title\nk: 14\n" + rows(), {"z": 7}, "line 2 states k = 14"),
    ("% a 4 x 6 base matrix\n" + rows(), {"z": 7}, "line 1 states 4 rows"),
    ("// LDPC (48,24)\nint h[3][6] = " + braces(), {"z": 7}, "line 1 states n = 48"),
    ("#define COLS 8\nint h[][6] = " + braces(), {"z": 7}, "line 1 states COLS = 8"),
    ("int h[4][6] = " + braces(), {"z": 7}, "line 1 declares 4 x 6"),
    ("int h[4][6] = " + braces(row="{},"), {"z": 7}, "line 1 declares 4 x 6"),
    (json.dumps({"n": 48, "H": TABLE}), {"z": 7}, "states n = 48"),
    (saved(scipy.io.savemat, {"H": TABLE, "N": 48}), {"z": 7}, "states N = 48"),
    ("# n = 90\n" + rows(table=ADDRESSES), {"z": 12, "cells": "addresses"}, "states n = 90"),
    (
        "96 60\n" + rows(table=ADDRESSES),
        {"z": 12, "cells": "addresses"},
        "line 1 looks like a header",
    ),
    (
        "42 22 6 0 0\n" + rows(table=CHECKS, add=1),
        {"cells": "checks"},
        "line 1 looks like a header",
    ),
    ("22 42\n" + rows(table=CHECKS), {"cells": "checks"}, "line 1 looks like a header"),
    ("22 42\n" + rows(table=ONES), {"cells": "list"}, "line 1 looks like a header"),
    ("ones: 106\n" + rows(table=ONES), {}, "line 1 states ones = 106"),
    ("42 21 5\n" + rows(table=H), {}, "only 0 and 1"),
    (rows(table=2 * H - 1), {"z": 7}, "only 1 and -1"),
    ("int h[] = {" + flat(TABLE, ", ") + "};", {"z": 7}, "flat list.*--shape 3x6"),
    (flat(TABLE, "\n"), {"z": 7}, "flat list"),
    (saved(np.save, np.ravel(TABLE)), {"z": 7}, "flat list"),
    (
        "c = { 7, 3, 6, {\n" + rows("{},", ",", np.reshape(TABLE, (2, 9))) + "}};",
        {"z": 7},
        "--lines 2-3 --shape 3x6",
    ),
    (CASES / "struct.c", {"z": 11}, "--lines 4-6 --shape 3x6"),
    (CASES / "members.cc", {}, "Codec::rate_1, Codec::rate_0"),
    (CASES / "skipped_table.c", {"z": 17}, "rotation, used_columns"),
    (CASES / "nested_choice.m", {"variable": "big", "z": 7}, "one of big:0, big:1"),
    (CASES / "nested_choice.m", {"z": 7}, "one of big, small"),
    (CASES / "two_tables.txt", {}, "2 tables"),
    (CASES / "stack.mat", {"z": 5}, "2 pages"),
    (json.dumps({"a b": [[TABLE, TABLE]] * 2, "c": OTHER}), {"z": 7}, "'a b', c"),
    (str([[TABLE, TABLE], [TABLE, TABLE]]), {"z": 7}, "one of 0, 1"),
    (
        f"int a[18] = {{{flat(TABLE, ',')}}};\nint b[2][5] = " + braces(OTHER),
        {"z": 7},
        "one of b, a|one of a, b",
    ),
    (rows("H({j},:) = [{}];"), {"z": 7}, "--lines 1-3 --shape 3x6"),
    ("".join(f"row={i} col={j} shift={s}\n" for i, j, s in EDGES), {"z": 7}, "--shape 15x3"),
    ("".join(f"h[{i}][{j}] = {s};\n" for i, j, s in EDGES), {"z": 7}, "--shape 15x3"),
    ("<table>\n" + rows("<tr><td>{}</td></tr>", "</td><td>") + "</table>", {"z": 7}, "--lines 2-4"),
    ("0 1 2 3 4 5\n" + rows(), {"z": 7}, "--labels"),
    (rows(table=H), {"z": 7}, "--cells bits"),
    ("# a code over GF(64)\n" + rows(), {"z": 11}, r"line 1 states GF\(64\).*non-binary"),
    (json.dumps({"q": 8, "H": TABLE}), {"z": 11}, "non-binary"),
    ("int h[3][6] = " + braces(), {"z": 7, "variable": "g"}, "no matrix 'g'"),
    (rows(table=CHECKS), {"variable": "H"}, "leave out --variable"),
    (rows(), {"z": 7, "shape": "3x5"}, "18 numbers|is 3 x 6"),
]
_OPTION = r"--(?:lines \d+-\d+|shape \d+x\d+|z \d+|(?:cells|labels) [a-z]+|(?:no-)?transpose)"


def advice_in(message):
    """Each set of options that a refusal offers."""
    for offer in re.finditer(rf"{_OPTION}(?: {_OPTION})*", re.sub(r"\(--[^)]*\)", "", message)):
        words = offer[0].replace("--no-transpose", "--transpose 0").split("--")[1:]
        pairs = ([*word.split(), "1"][:2] for word in words)
        kinds = {"z": int, "transpose": lambda value: value == "1"}
        options = {key: kinds.get(key, str)(value) for key, value in pairs}
        yield options | ({"variable": None} if "lines" in options else {})
    for listed in re.findall(r"--variable, with one of ([^;]*)|choose from ([^;]*)", message):
        for name in shlex.split("".join(listed)):
            yield {"variable": name.rstrip(",")}
    yield from [{"variable": None}] * ("leave out --variable" in message)


def follow(read, text, options, steps=3):
    """Follow every piece of advice, and any that comes after it, and return what loads."""
    try:
        return [read(text, **options)]
    except InputError as error:
        offers = [offer for offer in advice_in(str(error)) if options | offer != options]
        assert offers and steps, f"no way forward from {options}: {error}"
    return [design for offer in offers for design in follow(read, text, options | offer, steps - 1)]


@pytest.mark.parametrize(("text", "options", "cause"), REFUSALS, ids=brief)
def test_a_refusal_names_its_cause_and_each_piece_of_its_advice_loads(read, text, options, cause):
    text = text.read_bytes() if isinstance(text, Path) else text
    with pytest.raises(InputError, match=cause):
        read(text, **options)
    assert follow(read, text, options)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (CASES / "nonbinary.txt", {}, r"line 1: .* over GF\(8\)"),
        (CASES / "nonbinary.txt", {"z": 8, "cells": "checks"}, r"GF\(8\)"),
        (NON_BINARY_ALIST, {}, r"GF\(16\)"),
        (NON_BINARY_ALIST.replace(" 16", ""), {}, r"GF\(q\)"),
        ("%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 5\n2 2 3\n", {}, r"GF\(q\)"),
        (
            "int h[3][6] = " + braces(zero="W") + "int g[2][5] = " + braces(OTHER),
            {"variable": "h", "z": 7},
            "line 2: 'W'",
        ),
        ("int h[3][6] = " + braces().replace("0, 1, 3, -1", "a, b, c, d"), {"z": 7}, "line 2: 'a'"),
        (drawn("X", ".").replace(".", "?", 1), {}, r"line 1: '\?'"),
        ("r0 4 w 1 2 3\nr1 5 w 0 6 2\n", {"z": 7}, "line 1: 'w'"),
        (rows(table=ONES) + "20 4O\n", {"cells": "list"}, "line 106: '4O'"),
        (drawn("X", ".")[1:], {}, "line 1 has 41 cells"),
        ("21 42 106\n" + rows(table=ONES), {}, "line 1 states 106 edges"),
        ("unsent [3]: 0 1\n" + rows(table=ONES), {}, "line 1 announces 3 bits"),
        (f"22 42 105\n{flat(CSC.indptr)}\n{flat(CSC.indices)}\n", {}, "line 1 states 22 rows"),
        ("2 4\nsparse\n1 1 2\n1 1 1\n2 4 1\n", {}, "line 4: the cell is listed twice"),
        ("2 4\nsparse\n1 1 2\n0 2 1\n2 4 1\n", {}, "line 5: the cell is outside"),
        (rows(), {"lines": "2-9"}, "the last line is 3"),
        (rows(), {"lines": "3-2"}, "as in 4-6"),
        (rows(), {"shape": "3 by 6"}, "as in 3x6"),
        (saved(np.save, TABLE), {"lines": "1-2"}, "for a text"),
    ],
    ids=brief,
)
def test_what_no_option_can_mend_is_refused(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text.read_bytes() if isinstance(text, Path) else text, **options)


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_an_unknown_variable_never_gives_another_matrix(path):
    for options in {}, {"z": 13}, {"z": 13, "cells": "shifts"}, {"cells": "checks"}:
        with pytest.raises(InputError):
            load(path, variable="nothing", **options)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Table 5 has\n" + flat(TABLE) + "\nas its 18 entries.", "2"),
        ("z = 7\n" + rows(table=np.reshape(TABLE, (2, 9))), None),
        (f"int h[18] = {{{flat(TABLE, ', ')}}}; /* 802.11n, 3 rows */", None),
        ("code(7, 3, 6, {" + flat(TABLE, ", ") + "}, 50);", None),
        ("int f();\n/*\n" + rows(" * {}") + "*/", "3-5"),
        ("x = 1\n" + rows("# {}"), "2-4"),
        ("#define NIX -1\n{ 7, {\n" + rows("{},", ", ", zero="NIX") + "}}", "3-5"),
        (rows(zero="*"), None),
        ("".join(f"rom[{i}] = {s};\n" for i, s in enumerate(np.ravel(TABLE))), None),
        (rows("For layer {j} we take {}."), None),
        (rows("- [{}]", ", "), None),
        (rows("{} \\\\", "&", zero="-"), None),
        (",0,1,2,3,4,5\n" + rows("{i},{}", ",", zero=""), None),
        ("memory_initialization_radix=10;\nvector=\n" + flat(TABLE, ",\n") + ";", "3-20"),
        (json.dumps({"z": 7, "sizes": [3, 6], "h": np.ravel(TABLE).tolist()}), None),
    ],
    ids=brief,
)
def test_lines_and_shape_get_a_table_out_of_any_text(read, text, lines):
    assert read(text, lines=lines, shape="3x6", z=7) == BASE


def test_lines_take_the_files_z_unless_one_is_given(read):
    text = "# z = 7\n" + rows(table=OTHER) + rows()
    assert (read(text, lines="4-6"), read(text, lines="4-6", z=9).z) == (BASE, 9)


@pytest.mark.parametrize(
    ("text", "account"),
    [
        (
            "My code\n# z = 7\n,0,1,2,3,4,5\n" + rows("{i},{}", ",") + "\nSee page 3",
            [
                ((1, 1), "a title or note, not read"),
                ((2, 2), "z = 7"),
                ((3, 3), "labels of the columns"),
                ((4, 6), "labels of the rows, in the first column"),
                ((4, 6), "shifts, 3 x 6"),
                ((8, 8), "a title or note, not read"),
            ],
        ),
        (
            "/* a\n b */\nint z = 7, h[3][6] = " + braces(),
            [((3, 3), "z = 7"), ((4, 6), "shifts, 3 x 6, from 'h'")],
        ),
        (
            '{"z": 7, "h": [\n' + rows("[{}],", ",")[:-2] + "]}",
            [(None, "z = 7"), ((2, 4), "shifts, 3 x 6, from 'h'")],
        ),
        (
            "z: 7\nh:\n" + rows("- [{}]", ","),
            [(None, "z = 7"), ((3, 5), "shifts, 3 x 6, from 'h'")],
        ),
        (
            "% z = 7\n\\begin{bmatrix}\n" + rows("{}\\\\", "&") + "\\end{bmatrix}",
            [((1, 1), "z = 7"), ((3, 5), "shifts, 3 x 6")],
        ),
    ],
    ids=brief,
)
def test_the_account_gives_each_part_its_lines(read, text, account):
    parts = []
    assert (read(text, on_read=parts.extend), parts) == (BASE, account)


tables = st.integers(2, 4).flatmap(
    lambda height: st.integers(height + 1, 9).flatmap(
        lambda width: st.lists(
            st.lists(st.integers(-1, 30), min_size=width, max_size=width),
            min_size=height,
            max_size=height,
        )
    )
)
LABELS = ["", "", "", "", "B = ", "H: ", "foo ", "x = ", "the next one: ", "Table 3 (b) "]
remarks = st.sampled_from(["", "", " <- this", " (see 2)", " ok", " ; done", " and so on, 4 5"])


@settings(max_examples=300)
@given(tables, st.data(), st.sampled_from([" ", ", ", "\t"]))
def test_words_beside_the_rows_never_change_the_table(tmp_path_factory, table, data, separator):
    labels = iter(data.draw(st.permutations(LABELS)))
    lines = [next(labels) + flat(row, separator) + data.draw(remarks) for row in table]
    path = tmp_path_factory.getbasetemp() / "words-beside"
    path.write_text("\n".join(lines))
    try:
        design = load(path, z=31, cells="shifts")
    except InputError:
        return
    assert design.table() == table
