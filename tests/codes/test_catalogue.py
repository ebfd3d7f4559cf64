import re
from fractions import Fraction

import numpy as np
import pytest

from qclattice.codes import InputError, catalogue, load
from qclattice.evaluate import count_cycles

STANDARDS = [name for name in catalogue() if name.startswith(("802", "ccsds"))]


@pytest.mark.parametrize("name", STANDARDS)
def test_standard_codes_have_their_nominal_rate_and_put_the_message_first(name):
    nominal = re.search(r"\d+/\d+|$", name)[0] or {"802.3ca": "14592/17664"}.get(name, "1/2")
    code = load(name).code
    assert code.rate == pytest.approx(float(Fraction(nominal)))
    messages = np.random.default_rng(0).integers(2, size=(3, code.k))
    words = code.encode(messages, systematic=True)
    assert (words[:, : code.k] == messages).all()
    assert not (code.matrix @ words.T % 2).any()


def test_the_first_generator_row_of_the_telecommand_code():
    """As public copies of the standard's table have it."""
    row = load("ccsds-tc-128").code.generator_matrix(systematic=True)[0]
    assert np.packbits(row[64:]).tobytes().hex() == "0e69166bef4c0bc2"


@pytest.mark.parametrize(
    ("sent", "k", "graph", "z"),
    [
        (128, 64, "bg2", 11),
        (300, 292, "bg2", 40),
        (440, 304, "bg2", 40),
        (400, 308, "bg2", 40),  # The payload has 292 bits,
        (400, 309, "bg1", 15),  # and here 293.
        (1000, 686, "bg2", 72),  # The payload's rate is 0.67,
        (1000, 687, "bg1", 32),  # and here above it.
        (1200, 600, "bg2", 72),
        (2000, 1000, "bg2", 104),
        (7648, 3824, "bg2", 384),
        (7680, 3840, "bg2", 384),  # The longest payload with a CRC of 16 bits,
        (7698, 3849, "bg1", 176),  # and the shortest with one of 24.
        (25344, 8448, "bg1", 384),
        (1000, 40, "bg2", 7),
    ],
)
def test_5g_chooses_its_graph_by_the_payload_without_the_crc(sent, k, graph, z):
    assert load(f"5g-{sent}-{k}") == load(f"5g-{graph}-{sent}-{k}")
    check_circular_buffer(sent, k, graph, z)


@pytest.mark.parametrize(
    ("sent", "k", "graph", "z"),
    [(128, 64, "bg1", 3), (30, 3, "bg1", 2), (20000, 4000, "bg1", 192), (3000, 2400, "bg2", 240)],
)
def test_a_5g_name_can_give_the_other_graph(sent, k, graph, z):
    check_circular_buffer(sent, k, graph, z)


def check_circular_buffer(sent, k, graph, z):
    """The code sends what the circular buffer of the whole graph holds."""
    base, mother = load(f"5g-{graph}-{sent}-{k}"), load(f"5g-{graph}", z=z).code
    assert (base.z, base.code.k, base.code.rate) == (z, k, pytest.approx(k / sent))
    message = np.random.default_rng(k).integers(2, size=k)
    whole = mother.encode(np.pad(message, (0, mother.k - k)), systematic=True)
    buffer = [
        bit for place, bit in enumerate(whole) if place >= 2 * z and not k <= place < mother.k
    ]
    word = base.code.encode(message, systematic=True)
    assert word[base.code.transmitted_bits].tolist() == (buffer * 4)[:sent]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("5g-10-20", "K <= N"),
        ("5g-20000-9000", "8448"),
        ("5g-20000-4000", "3840"),
        ("5g-16000-4024", "3840"),
        ("5g-bg2-5000-4000", "3840"),
    ],
)
def test_5g_refuses_what_is_no_single_block(name, cause):
    with pytest.raises(InputError, match=cause):
        load(name)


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
