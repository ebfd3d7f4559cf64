"""C headers and HDL packages: what compilers make of them, and how they read back."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compilers import run_c, run_verilog, run_vhdl
from oracles import CCSDS_128, base_matrices, lattices
from qclattice.codes import BaseMatrix, InputError, InputWarning, RateMatching, export, load
from qclattice.codes.formats.hardware_writing import identifier_of
from qclattice.codes.formats.writing import render
from qclattice.evaluate import AsDesigned, Decoder, as_designed, decoder_data

FORMATS = "h", "sv", "vhd"
MATCHING = RateMatching.of(range(20, 32), [100, 101, 127], [40, 40, 41, 50])
MATCHED = BaseMatrix.from_table(CCSDS_128, 16).sent_as([0], MATCHING)
DECODER = Decoder(12, "layered", bits=5, offset=1.5, layers=(2, 0, 3, 1))
SMALL = BaseMatrix.from_table([[0, 11, -1, 3], [5, -1, 7, 9]], 13)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("headers") / "file"


def compiled_values(folder, format, expressions, name="modem"):
    """What a compiler makes of `expressions` such as Z and LAYER_ROW(1), from the file `design`."""

    def spelled(table):
        for expression in expressions:
            if expression.startswith("shift_at"):
                yield f"{name}_{expression}" if format == "h" else expression
            elif call := re.fullmatch(r"(\w+)\((\d+)\)", expression):
                yield table.format(call[1].lower(), call[2])
            else:
                yield f"{name.upper()}_{expression}" if format == "h" else expression

    if format == "h":
        lines = "".join(f'printf("= %d\\n", {each});\n' for each in spelled(name + "_{}[{}]"))
        includes = '#include <stdio.h>\n#include "design"\n#include "design"\n'
        (folder / "top.c").write_text(f"{includes}int main(void) {{\n{lines}}}\n")
        result = run_c("top.c", folder)
    elif format == "sv":
        lines = "".join(f'$display("= %0d", {each});\n' for each in spelled("{}({})"))
        module = f"module top;\nimport {name}_pkg::*;\ninitial begin\n{lines}end\nendmodule\n"
        (folder / "top.sv").write_text(module)
        result = run_verilog("design", "top.sv", folder=folder)
    else:
        lines = "".join(f'report "= " & integer\'image({each});\n' for each in spelled("{}({})"))
        (folder / "top.vhd").write_text(
            f"use work.{name}_pkg.all;\nentity top is end;\narchitecture test of top is begin\n"
            f"process begin\n{lines}wait;\nend process;\nend;\n"
        )
        result = run_vhdl("design", "top.vhd", top="top", folder=folder)
    assert result.returncode == 0, result.stdout + result.stderr
    return [int(value) for value in re.findall(r"= (-?\d+)", result.stdout + result.stderr)]


def entries(name, values):
    return {f"{name}({index})": value for index, value in enumerate(values)}


@pytest.mark.parametrize("format", FORMATS)
def test_a_compiler_sees_the_design_and_its_decoder(tmp_path, format):
    export(MATCHED, tmp_path / "design", format, decoder=decoder_data(DECODER), name="modem")
    cells = [[[cell] if isinstance(cell, int) else cell for cell in row] for row in CCSDS_128]
    circulants = [
        (column, shift)
        for row in DECODER.layers
        for column, cell in enumerate(cells[row])
        for shift in cell
        if shift >= 0
    ]
    expected = {"Z": 16, "BLOCK_ROWS": 4, "BLOCK_COLUMNS": 8, "CIRCULANTS": 32, "N": 128, "M": 64}
    expected |= {"K": 52, "SENT_BITS": 128 - 16 - 12 - 3 + 4, "MAX_LAYER_WEIGHT": 8}
    expected |= {"MAX_ITERATIONS": 12, "LAYERED": 1, "LLR_BITS": 5, "POSTERIOR_BITS": 7}
    expected |= {"SIXTEENTHS": 16, "OFFSET_STEPS": 2}
    expected |= {"SHORTENED_RUNS": 1, "PUNCTURED_RUNS": 2, "REPEATED_RUNS": 3}
    for name, values in {
        "LAYER_ROW": [2, 0, 3, 1],
        "LAYER_START": [0, 8, 16, 24, 32],
        "CIRCULANT_COLUMN": [column for column, _ in circulants],
        "CIRCULANT_SHIFT": [shift for _, shift in circulants],
        "COLUMN_PUNCTURED": [1, 0, 0, 0, 0, 0, 0, 0],
        "SHORTENED_FIRST": [20],
        "SHORTENED_LAST": [31],
        "PUNCTURED_FIRST": [100, 127],
        "PUNCTURED_LAST": [101, 127],
        "REPEATED_FIRST": [40, 50, 40],
        "REPEATED_LAST": [41, 50, 40],
    }.items():
        expected |= entries(name, values)
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            expected |= {f"shift_at({i}, {j}, {e})": [*cell, -1][e] for e in (0, 1)}
    values = compiled_values(tmp_path, format, expected)
    assert dict(zip(expected, values, strict=True)) == expected


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("design", "expected"),
    [
        (BaseMatrix.from_table([[-1]], 1), {"CIRCULANTS": 0, "shift_at(0, 0, 0)": -1}),
        (load("5g-bg1", z=384), {"N": 26112, "K": 8448, "shift_at(0, 0, 0)": 307}),
        (load("802.16e-1/2", z=2700, shortened_bits=[40000]), {"SHORTENED_LAST(0)": 40000}),
        (load("tanner-155", groups="0+2,1/0+1"), entries("MEMBER_ROW", [0, 2, 1, 0, 1])),
    ],
)
def test_the_smallest_and_largest_designs_and_lattices_compile(tmp_path, format, design, expected):
    decoder = decoder_data(Decoder(algorithm="min-sum", offset=1e-5))  # a real with an exponent
    export(design, tmp_path / "design", format, decoder=decoder, name="modem")
    assert compiled_values(tmp_path, format, expected) == [*expected.values()]
    assert load(tmp_path / "design") == design


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("name", "identifier"),
    [
        ("begin", "begin"),
        ("802.11n", "ldpc_802_11n"),
        ("a*/\n#error b\\\n??/ --`c__", "a_error_b_c"),
        ("_符号_é_", "e"),
        ("qclattice format", "qclattice_format"),
    ],
)
def test_any_name_is_harmless(tmp_path, format, name, identifier):
    export(SMALL, tmp_path / "design", format, name=name)
    assert compiled_values(tmp_path, format, ["Z"], identifier) == [13]
    assert (tmp_path / "design").read_bytes().isascii()
    assert load(tmp_path / "design") == SMALL


@given(st.text())
def test_every_name_gives_an_identifier(name):
    assert re.fullmatch(r"[a-z](_?[a-z0-9]){0,39}", identifier_of(name))


@pytest.mark.parametrize(
    ("file", "text"), [("My code.h", "MY_CODE_Z"), ("a_pkg.sv", " a_pkg;"), ("b.vhdl", " b_pkg is")]
)
def test_the_file_gives_the_language_and_the_name(tmp_path, file, text):
    export(SMALL, tmp_path / file)
    assert text in (tmp_path / file).read_text()


@pytest.mark.parametrize("format", FORMATS)
@given(design=base_matrices(max_n=40, max_rows=5) | lattices(), data=st.data())
def test_round_trip_in_any_order_of_layers(path, format, design, data):
    order = data.draw(st.permutations(range(getattr(design, "base", design).shape[0])))
    export(design, path, format, decoder=decoder_data(Decoder(5, "layered", layers=order)))
    assert load(path) == design


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("design", [MATCHED, "5g-128-64", "5g-1000-40", "record-1024"])
def test_rate_matching_hidden_columns_and_dense_levels_survive(path, format, design):
    export(load(design), path, format)
    assert (load(path), as_designed(path)) == (load(design), None)


@pytest.mark.parametrize("format", [*FORMATS, "json"])
@pytest.mark.parametrize(
    "decoder",
    [
        DECODER,
        Decoder(rescue=True),
        Decoder(7, algorithm="min-sum", normalisation=0.8),
        Decoder(offset=0.3),
        Decoder(bits=8, step=0.1, posterior_bits=12, normalisation=0.875),
        Decoder(bits=8, step=0.1, offset=0.3),
    ],
)
def test_the_decoder_reads_back(path, format, decoder):
    designed = AsDesigned(decoder, "message")
    export(MATCHED, path, format, decoder=decoder_data(designed))
    assert str(as_designed(path)) == str(designed)


def edited(path, format, pattern, replacement, design=SMALL):
    text = render(design, format, decoder=decoder_data(Decoder(bits=6)))
    changed, count = re.subn(pattern, replacement, text, count=1)
    assert count == 1
    path.write_text(changed)
    return path


@pytest.mark.parametrize("format", FORMATS)
def test_an_edit_is_read_as_edited(path, format):
    assert load(edited(path, format, "11,", "12,")).table() == [[0, 12, -1, 3], [5, -1, 7, 9]]
    edited(path, format, r"(SIXTEENTHS\D*)12", r"\g<1>14")
    assert as_designed(path).decoder.normalisation == 0.875


@pytest.mark.parametrize("format", FORMATS)
def test_comments_and_the_way_of_saving_do_not_matter(path, format):
    text, mark = render(SMALL, format), "--" if format == "vhd" else "//"
    older = render(BaseMatrix.from_table([[1]], 2), format)
    path.write_text("".join(f"{mark} {line}\n" for line in older.splitlines()) + text)
    assert load(path) == SMALL
    path.write_text(f"/* {older} */\n" + re.sub(f"{mark}.*", "", text), "utf-16", newline="\r\n")
    assert load(path) == SMALL
    assert load(path, z=7, lifting="modulo") == SMALL.lift(7, "modulo")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        (r"(FORMAT\D*)1", r"\g<1>2", "version 2"),
        (r"([ _]Z\D*)13", r"\g<1>14", "M is 26, but the tables give 28"),
        (r"([ _]K\D*)26", r"\g<1>27", "K is 27, but the tables give 26"),
        (r"(SENT_BITS\D*)52", r"\g<1>50", "SENT_BITS is 50"),
        (r"(CIRCULANTS\D*)6", r"\g<1>7", "has 6 entries, but CIRCULANTS is 7"),
        (r"(4'd)?11,", "", "has 5 entries"),
        ("11,", "13,", "z=13 allows 0 to 12"),
        ("11,", "011,", "not a plain decimal"),
        ("11,", "5 + 6,", "not a plain decimal"),
        (r"0, ((1'd)?)1\n", r"0, \g<1>0\n", "each block row once"),
        (r"3, ((3'd)?)6\n", r"3, \g<1>5\n", "must rise from 0 to 6"),
        (r"CIRCULANTS(\]|-1| - 1\) :=)", r"BLOCK_ROWS\1", "6 entries, but is declared with 2"),
        (r"(?i)(.*BLOCK_COLUMNS\D*4.*\n)", r"\1\1", "BLOCK_COLUMNS must be declared once"),
        (r"(?s)11,.*", "", "ends within|declared once"),
        (r"(?s)(.+)", r"\1\1", "2 designs"),
    ],
)
def test_a_file_that_contradicts_itself_is_refused(path, format, pattern, replacement, message):
    with pytest.raises(InputError, match=message):
        load(edited(path, format, pattern, replacement))


@pytest.mark.parametrize("entry", ["5'd11,", "11,", "4'd16,"])
def test_an_entry_that_systemverilog_would_misplace_or_cut_is_refused(path, entry):
    with pytest.raises(InputError, match="takes 4'd0 to 4'd15"):
        load(edited(path, "sv", "4'd11,", entry))


def test_a_huge_run_is_refused_before_it_is_listed(path):
    with pytest.raises(InputError, match="limited to 200,000"):
        load(edited(path, "h", r"\{31\}", "{999999999}", MATCHED))


@pytest.mark.parametrize("filler", ["/*", "const a b[", "# ", "localparam int [", "constant a:"])
def test_endless_openings_do_not_stall_the_reader(path, filler):
    """A pattern that searched on from each of these would take hours."""
    path.write_text(render(SMALL, "vhd") + filler * 300_000)
    assert load(path) == SMALL


def test_what_a_format_cannot_hold_is_named(path):
    with pytest.raises(InputError, match="whole lattice"):
        export(load("chen2018-170"), path, "h", level=1)
    with pytest.raises(InputError, match="2 block rows"):
        export(SMALL, path, "sv", decoder=decoder_data(DECODER))
    with pytest.raises(InputError, match="decoder_data"):
        export(SMALL, path, "h", decoder=DECODER)
    with pytest.warns(InputWarning, match="alist cannot hold the decoder"):
        export(SMALL, path, "alist", decoder=decoder_data(Decoder()))
