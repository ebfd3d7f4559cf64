import json
import math
import os

import pytest
from scipy.stats import norm

from qclattice.codes import BaseMatrix, InputError, load
from qclattice.evaluate import Comparison, Decoder, Sweep, read_sweep, simulate
from qclattice.support.tables import fitted
from samples import answer, qclattice, start


def test_the_gap_between_two_curves_that_are_equal():
    """At equal Eb/N0, two copies of a bit do as well as one."""
    twice = BaseMatrix.from_table([[0, 0]], z=1)
    once = twice.sent_as(punctured=[1])
    sweeps = [
        (name, Sweep("ebn0", Decoder(), simulate(code, "ebn0", points, errors=2000)))
        for name, code, points in (("once", once, [4, 4.5]), ("twice", twice, [4, 4.5]))
    ]
    first, second = Comparison(sweeps, 0.01).to_json()["curves"]
    exact = 10 * math.log10(norm.isf(0.01) ** 2 / 2)
    assert first["at_target"]["low"] < exact < first["at_target"]["high"]
    assert second["gain"]["low"] < 0 < second["gain"]["high"]
    assert Comparison(sweeps, 1e-6).to_json()["curves"][0]["at_target"] is None


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_a_saved_sweep_is_read_back(ending, tmp_path):
    decoder, path = Decoder(10, "layered", bits=5, offset=0.75), tmp_path / f"s.{ending}"
    rates = simulate(load("tanner-155"), "ebn0", [2, 3], decoder=decoder)
    Sweep("ebn0", decoder, rates).write(path)
    saved = read_sweep(path)
    assert (str(saved.decoder), [*map(str, saved.points)]) == (str(decoder), [*map(str, rates)])
    assert "<img" in rates._repr_html_()
    path.write_text(path.read_text().replace("wer_low", "other"))
    with pytest.raises(InputError, match="not a sweep"):
        read_sweep(path)


def test_compare_takes_codes_and_sweeps_and_fits_a_terminal(tmp_path):
    points = "--ebn0", "2,3,4", "--frames", "1e5"
    saved = tmp_path / "$a$.json"
    single = qclattice("simulate", "tanner-155", *points, "-o", saved)
    options = "--target", 0.02, "-o", tmp_path / "c.pdf"
    curves = answer("compare", "ccsds-tc-128", saved, *points, *options)["curves"]
    assert [point["errors"] for point in curves[1]["points"]] == [
        point["errors"] for point in json.loads(saved.read_text())["points"]
    ]
    assert 0.3 < curves[1]["gain"]["value"] < 0.8
    table = qclattice("compare", "ccsds-tc-128", saved.name, *points, cwd=tmp_path)
    assert max(map(len, (single.stdout + table.stdout).splitlines())) <= 80
    assert "on one axis" in qclattice("compare", "ccsds-tc-128", saved, "--snr", 9).stderr


def test_a_wide_table_keeps_every_number_whole():
    rows = [["name", "a", "b", "c"], ["x", "1" * 50, "2" * 50, "12345 " * 30 + "6"]]
    text = fitted(rows)
    assert max(map(len, text.splitlines())) <= 80
    assert set(text.split()) == {word for row in rows for cell in row for word in cell.split()}


def test_small_conveniences(tmp_path):
    assert qclattice("--version").stdout.startswith("qclattice 0.")
    qclattice("export", "tanner-155", "-o", tmp_path / "t.tex")
    assert load(tmp_path / "t.tex") == load("tanner-155")
    assert "or '802.11n-648-5/6'" in qclattice("inspect", "802.11n-648").stderr


@pytest.mark.parametrize(
    "command", [("floor", "tanner-155", "--rounds", 2), ("compare", "tanner-155", "ccsds-tc-128")]
)
def test_a_closed_pipe_loses_no_file(tmp_path, command):
    unbuffered = os.environ | {"PYTHONUNBUFFERED": "1"}
    with start(*command, "--ebn0", 2, "-o", tmp_path / "kept.json", env=unbuffered) as process:
        process.stdout.close()
        assert "Traceback" not in process.stderr.read()
    assert json.loads((tmp_path / "kept.json").read_text())["axis"] == "ebn0"
