import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from oracles import dense
from qclattice.codes import BaseMatrix, InputError, InputWarning, load

pytestmark = pytest.mark.filterwarnings("error")

TABLE = [[3, -1, 12, 0, 9], [-1, 5, 0, 7, 2], [8, 1, -1, 4, -1]]
BASE = BaseMatrix.from_table(TABLE, 13)
ALIST = "4 2\n2 3\n1 2 1 1\n2 3\n1 0\n1 2\n2 0\n2 0\n1 2 0\n2 3 4\n"


def typed(separator=" ", zero="-1", number="{}", row="{}", end="\n"):
    lines = (separator.join(zero if s < 0 else number.format(s) for s in r) for r in TABLE)
    return "".join(row.format(line, i=i) + end for i, line in enumerate(lines))


@pytest.mark.parametrize("separator", [" ", "   ", "\t", ",", ", ", ";", " | ", "\u00a0"])
@pytest.mark.parametrize("zero", ["-1", "-", "\u2013", "\u22121", "NaN"])
def test_separators_and_zero_blocks(read, separator, zero):
    assert read(typed(separator, zero), z=13) == BASE


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1250"]
)
def test_encodings(read, encoding):
    text = "Matrice \u00e9t\u00e9\r\n" + typed(";", "\u2013", end="\r\n")
    assert read(text.encode(encoding), z=13) == BASE


@pytest.mark.parametrize(
    "text",
    [
        *(typed(separator, zero="") for separator in "\t,;"),
        typed(end="\r"),
        typed("\t", row="{}\t"),
        typed(",", row=",{},,"),
        typed(",", end="\n,,,,\n\n"),
        typed(",", number='"{}"'),
        typed(number="{:.7e}", zero="-1.0000000e+00"),
        typed(";", number="{},0"),
        typed(row="{};  % a row"),
        "Table 3\nrate 2/5 code, after [12]\n# 1 2 3 4 5\n\n" + typed() + "\nSource: page 7\n",
        "sep=;\nMy code;;;;\n" + typed(";"),
        "c0,c1,c2,c3,c4\n" + typed(","),
        ",c0,c1,c2,c3,c4\n" + typed(",", row="r{i},{}"),
        ",c0,c1,c2,c3,c4\n" + typed(",", row="{i},{}"),
        "row,c0,c1,c2,c3,c4\n" + typed(",", row="{i},{}"),
        ",0,1,2,3,4\n" + typed(",", row="{i},{}"),
        ",1,2,3,4,5\n" + typed(",", row="row {i},{}"),
        "row,0,1,2,3,4\n" + typed(",", row="r{i},{}"),
        "i\\j 0 1 2 3 4\n" + typed(row="{i} {}"),
        "   0 1 2 3 4\n" + typed(row="{i} {}"),
        "| a | b | c | d | e |\n|---|---|---|---|---|\n" + typed(" | ", row="| {} |"),
        "Hb = [" + typed(end="; ...\n") + "];",
        "Hb = [" + typed(", ", end=";") + "]",
        "Hb =\n\n" + typed(row="   {}"),
        f"H = np.array({TABLE}, dtype=np.int32)",
        str(np.array(TABLE)),
        str(TABLE).replace("-1", "None"),
        "\\begin{bmatrix}\n" + typed(" & ", end=" \\\\\n") + "\\end{bmatrix}",
        "\\begin{tabular}{c|ccccc}\n$i \\backslash j$ &0&1&2&3&4\\\\ \\hline\n"
        + typed("&", number="$\\mathbf{{P}}_{{{}}}$", row="\\bf{{{i}}}&{}", end="\\\\\n")
        + "\\end{tabular}",
        "5 3 13\n\n" + typed(),
        "5\t3\t13\r\n" + typed("\t", row="{}\t", end="\r\n"),
    ],
)
def test_tables_as_people_save_them(read, text):
    assert read(text, z=13) == BASE


@pytest.mark.parametrize(
    "text",
    [
        "1&4 2\n-1 3",
        "1/4,2\n,3",
        "[[[1, 4], 2], [-1, 3]]",
        "[[(1, 4), 2], [(), 3]]",
        "1/4 & 2 \\\\ - & 3",
    ],
)
def test_multi_edge_cells(read, text):
    assert read(text, z=5).table() == [[[1, 4], 2], [-1, 3]]


def test_a_stated_z_and_lifting(read):
    assert read("# Z = 13\n" + typed()) == BASE
    assert read("z = 13;\nH = [" + typed(end=";") + "];") == BASE
    assert read(typed(), z=5, lifting="modulo") == BASE.lift(5, "modulo")
    assert read(typed(), z=26, lifting="floor", table_z=13) == BASE.lift(26, "floor")


def test_transmit_flags_and_a_second_table(read):
    assert read("5 3 13\n" + typed() + "\n1 1 0 1 0\n").punctured == (2, 4)
    assert read("2 1 10\n1 2\n\n-1 4\n", z=5).table() == [[1, [2, 4]]]


def test_an_unusual_zero_block_is_read_with_a_note(read):
    with pytest.warns(InputWarning, match="-11"):
        assert read(typed(zero="-11"), z=13) == BASE


def test_a_value_that_may_be_missing_gets_a_note(read):
    with pytest.warns(InputWarning, match="mixes"):
        read(typed(",").replace("12", ""), z=13)
    with pytest.warns(InputWarning, match="names 6 columns"):
        read("c0,c1,c2,c3,c4,c5\n" + typed(",", row="{},"), z=13)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (typed(), {}, "give --z"),
        (typed(), {"z": 12}, r"cell \(0, 2\) has shift 12.*--lifting"),
        (typed(), {"z": 26, "lifting": "floor"}, "--table-z"),
        ("# z = 13\n" + typed(), {"z": 26}, "--lifting"),
        ("1,0,1\n0,1,1\n", {}, "--cells bits or --cells shifts"),
        ("1,0,1\n0,1,1\n", {"z": 5}, "--cells"),
        ("0 1 2 3 4\n" + typed(), {"z": 13}, "--labels columns or --labels none"),
        ("0 5\n1 7\n2 2\n3 9\n", {"z": 13}, "--labels rows"),
        (typed() + "1 2 3 4\n", {"z": 13}, "line 4 has 4 cells"),
        ("1 2 3 4\n" + typed(), {"z": 13}, "line 1 has 4 cells"),
        (typed().replace("12", "l2"), {"z": 13}, "line 1: 'l2'"),
        (typed().replace("3", "x"), {"z": 13}, "line 1: 'x'"),
        (typed().replace("4", "4.5"), {"z": 13}, "line 3: '4.5'"),
        (typed(",").replace("12", "#REF!"), {"z": 13}, "#REF!"),
        (typed().replace("12", "-3"), {"z": 13}, "is -3"),
        ("H = [" + typed(end=";"), {"z": 13}, "never closed"),
        ("5 4 13\n" + typed(), {}, "promises 4 rows"),
        ("5 3 65\n" + typed(), {}, "--z 65 or --z 13"),
        (
            typed(",", row="r{i},{}") + "Total,9,9,9,9,9",
            {"z": 13},
            "'Total' looks like no block row",
        ),
        ('// mine\n{"format": "qclattice-design", "shifts": [[1, 2], [3, 4]]}', {"z": 5}, "JSON"),
        ("", {}, "no table"),
        (bytes(range(256)), {}, "not text"),
        (ALIST.replace("2 3 4", "1 3 4"), {}, "halves disagree"),
        (ALIST[:-4], {}, "call for 10 indices"),
        (ALIST.replace("2 3 4", "2 3 9"), {}, "outside"),
        (ALIST, {"z": 2}, "not made of circulants"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 1 2\n", {}, "only 0 and 1"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1\n", {}, "MatrixMarket"),
        ('{"format": "qclattice-design", "version": 99}', {}, "version 99"),
        ('{"format": "qclattice-design", "version": 1, "z": "x"}', {}, "design's z"),
        ('{"z": 3', {}, "not valid JSON"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        ("900000000 900000000\n3 6\n", {}, "limit"),
        ("5 3 900000000\n" + typed(), {}, "limit"),
        ("%%MatrixMarket matrix array integer general\n90000 90000\n", {}, "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 9000000000\n", {}, "limit"),
    ],
)
def test_nothing_is_guessed(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_options_settle_what_is_open(read):
    assert read("1,0,1\n0,1,1\n", cells="bits").table() == [[0, -1, 0], [-1, 0, 0]]
    assert read("1,0,1\n0,1,1\n", cells="shifts", z=5).table() == [[1, 0, 1], [0, 1, 1]]
    assert read("0 1 2 3 4\n" + typed(), z=13, labels="columns") == BASE
    assert read("0 1 2 3 4\n" + typed(), z=13, labels="none").shape == (4, 5)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(2**33)
    with pytest.raises(InputError, match="limit of 64 MiB"):
        load(tmp_path / "big")


@pytest.mark.parametrize(
    "text",
    [
        ALIST,
        ALIST.replace(" 0", "").replace(" ", "\t"),
        "# sizes\n" + ALIST + "# Positions of the information bits in the codewords:\n2\n0 3\n",
        "%%MatrixMarket matrix coordinate pattern general\n% c\n2 4 5\n1 1\n1 2\n2 2\n2 3\n2 4\n",
    ],
)
def test_binary_matrices_without_structure(read, text):
    base = read(text)
    assert (base.z, dense(base.code).tolist()) == (1, [[1, 1, 0, 0], [0, 1, 1, 1]])


def test_a_dense_h_has_its_structure_recognised(read):
    with pytest.warns(InputWarning, match="H itself"):
        assert read("\n".join(",".join(map(str, row)) for row in dense(BASE.code))) == BASE


def saved(save, *arguments, **keywords):
    file = io.BytesIO()
    save(file, *arguments, **keywords)
    return file.getvalue()


def test_matlab_and_numpy_files(read):
    assert read(saved(scipy.io.savemat, {"Hb": np.array(TABLE, float), "Z": 13})) == BASE
    assert read(saved(scipy.io.savemat, {"H": BASE.code.matrix.astype(float)})) == BASE
    assert read(saved(scipy.sparse.save_npz, BASE.code.matrix)) == BASE
    assert read(saved(np.save, TABLE), z=13) == BASE
    two = saved(np.savez, a=TABLE, b=np.eye(2))
    assert read(two, z=13, variable="a") == BASE
    with pytest.raises(InputError, match="--variable"):
        read(two, z=13)


def test_pickles_are_never_loaded(read):
    with pytest.raises(InputError, match="more than numbers"):
        read(saved(np.savez, design=np.array([{}], dtype=object)))
