"""A design file keeps its decoder, and the commands use it when asked."""

import json

import pytest

from qclattice.codes import load
from qclattice.codes.formats.design_json import write_json
from qclattice.evaluate import AsDesigned, Decoder, as_designed
from samples import answer, qclattice

OWN = AsDesigned(Decoder(5, "layered", bits=5, offset=0.75, layers=(2, 0, 1)), "message")
POINT = "--ebn0", 2, "--errors", 20


@pytest.fixture
def file(tmp_path):
    (tmp_path / "own.json").write_text(write_json(load("tanner-155"), OWN.to_json()))
    return tmp_path / "own.json"


def used(sweep):
    return AsDesigned(Decoder(**sweep["decoder"]), sweep["count"])


def test_the_default_stays_with_a_note(file):
    result = qclattice("simulate", file, *POINT, "--json")
    assert used(json.loads(result.stdout)) == AsDesigned()
    assert "--as-designed" in result.stderr and "offset 0.75" in result.stderr
    assert "--as-designed" not in qclattice("simulate", "tanner-155", *POINT).stderr


@pytest.mark.parametrize(
    ("options", "decoder", "count"),
    [
        ("", OWN.decoder, "message"),
        ("--count word --iterations 100", OWN.decoder.varied(iterations=100), "word"),
        ("--normalisation 0.75", OWN.decoder.varied(offset=None), "message"),
        ("--algorithm sum-product --schedule flooding", Decoder(5), "message"),
    ],
)
def test_explicit_options_win(file, options, decoder, count):
    result = qclattice("simulate", file, *POINT, "--as-designed", *options.split(), "--json")
    assert used(json.loads(result.stdout)) == AsDesigned(decoder, count)
    assert "note" not in result.stderr


def test_a_standard_is_compared_with_the_designs_decoder(file):
    standard, own = answer("compare", "ccsds-tc-128", file, *POINT, "--as-designed")["curves"]
    assert used(own) == OWN
    assert used(standard) == AsDesigned(OWN.decoder.varied(layers=None), "message")


def test_an_older_design_file_has_its_studys_decoder():
    assert as_designed("code-648-324") == AsDesigned(Decoder(10, "layered", "min-sum"))
    assert as_designed("802.11n-648-1/2") is None


def test_a_missing_or_damaged_decoder_is_named(file):
    refusal = qclattice("simulate", "tanner-155", *POINT, "--as-designed")
    assert (refusal.returncode, "no decoder is stored" in refusal.stderr) == (2, True)
    file.write_text(file.read_text().replace('"iterations": 5', '"iterations": "many"'))
    refusal = qclattice("simulate", file, *POINT, "--as-designed")
    assert (refusal.returncode, "unreadable: iterations" in refusal.stderr) == (2, True)
    assert qclattice("simulate", file, *POINT).returncode == 0


def test_every_output_says_what_is_counted_and_simulate_shows_both():
    options = "--ebn0", 2.5, "--errors", 30, "--schedule", "layered", "--iterations", 4
    text = qclattice("simulate", "802.11n-648-1/2", *options).stdout
    first_line, _, rest = text.partition("\n")
    assert "errors in any bit" in first_line and "message errors" in rest
    text = qclattice("compare", "tanner-155", "ccsds-tc-128", *options, "--count", "message").stdout
    assert "message errors" in text and "any bit" not in text
