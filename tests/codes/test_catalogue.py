import pytest

from qclattice.codes import InputError, catalogue, load
from qclattice.evaluate import count_cycles


@pytest.mark.parametrize("name", [name for name in catalogue() if name.startswith("802")])
def test_ieee_codes_have_their_nominal_rate(name):
    numerator, denominator = map(int, name.rstrip("AB")[-3:].split("/"))
    code = load(name).code
    assert code.k * denominator == code.n * numerator


def test_each_wimax_code_lifts_by_its_own_rule():
    assert load("802.16e-1/2", z=24).table()[0][:3] == [-1, 94 * 24 // 96, 73 * 24 // 96]
    assert load("802.16e-1/2", z=24, lifting="modulo").table()[0][:3] == [-1, 22, 1]
    assert load("802.16e-2/3A", z=24) == load("802.16e-2/3A").lift(24, "modulo")


@pytest.mark.parametrize(
    ("name", "z", "four_cycles"),
    [
        ("802.16e-3/4A", 96, 288),
        ("802.16e-5/6", 24, 0),
        ("802.11n-648-3/4", 27, 54),
        ("802.11n-1296-2/3", 54, 108),
        ("802.11n-1944-2/3", 81, 81),
        ("5g-bg2", 52, 208),
    ],
)
def test_four_cycles_of_the_standards(name, z, four_cycles):
    """The counts come from H H^T of the expanded matrices."""
    assert count_cycles(load(name, z=z).code, 4).get(4, 0) == four_cycles


@pytest.mark.parametrize(
    ("name", "shape", "edges", "rate"),
    [("5g-bg1", (46, 68), 316, 1 / 3), ("5g-bg2", (42, 52), 197, 1 / 5)],
)
def test_5g_counts_its_punctured_columns_in_the_rate(name, shape, edges, rate):
    base = load(name, z=15)
    assert (base.shape, len(base.edges), base.punctured) == (shape, edges, (0, 1))
    assert base.code.rate == pytest.approx(rate)


def test_5g_takes_the_set_of_its_lifting_size():
    assert [load("5g-bg1", z=z).table()[0][0] for z in (256, 384, 64)] == [250, 307, 250 % 64]
    with pytest.raises(InputError, match="no lifting size 17"):
        load("5g-bg1", z=17)


def test_a_code_without_a_lifting_rule_asks_for_one():
    with pytest.raises(InputError, match="--lifting"):
        load("802.11n-648-1/2", z=48)


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'tanner-155'"):
        load("taner-155")
