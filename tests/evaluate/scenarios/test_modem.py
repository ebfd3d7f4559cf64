"""QAM against py3gpp and the definitions, and whole links under a power limit."""

import hashlib
import itertools
import json

import numpy as np
import py3gpp
import pytest
from scipy.special import logsumexp

from oracles import agree
from qclattice.codes import InputError, load
from qclattice.codes.modulation.qam import gray_labels
from qclattice.codes.modulation.qam_code import qam_code
from qclattice.evaluate import (
    Decoder,
    Modem,
    PowerLimitedScenario,
    estimate_floor,
    limit_wer,
    read_sweep,
    simulate,
)
from qclattice.evaluate.scenarios.receivers import decode_lattice
from samples import answer, qclattice

NAMES = {4: "QPSK", 16: "16QAM", 64: "64QAM", 256: "256QAM"}
LATTICE, HIGH_RATE = load("chen2018-170"), load("5g-480-420")


def random_bits(frames, count):
    return np.random.default_rng(0).integers(2, size=(frames, count), dtype=np.uint8)


@pytest.mark.parametrize("order", NAMES)
@pytest.mark.parametrize("sent", [840, 1800])
def test_5g_is_sent_as_py3gpp_sends_it(order, sent):
    """The longer frame wraps around the circular buffer. Both have filler bits."""
    k, z = 230, 30
    modem, mother = Modem(load(f"5g-{sent}-{k}"), qam=order), load("5g-bg2", z=z).code
    [message] = random_bits(1, k)
    word = mother.encode(np.pad(message, (0, mother.k - k)), systematic=True).astype(int)
    word[k : mother.k] = -1
    bits = py3gpp.nrRateMatchLDPC(word[2 * z :, None], sent, 0, NAMES[order], 1)
    symbols = np.array(py3gpp.nrSymbolModulate(bits, NAMES[order]))
    assert modem.transmit(message) == pytest.approx(np.sqrt(2) * symbols.view(float))


@pytest.mark.parametrize("bits", [5, 6])
def test_the_largest_orders_follow_the_standards_formula(bits):
    amplitudes = []
    for label in gray_labels(bits):
        size = 1
        for level, bit in enumerate(label[:0:-1], start=1):
            size = 2**level - (1 - 2 * int(bit)) * size
        amplitudes.append((1 - 2 * int(label[0])) * size)
    assert amplitudes == [*range(1 - 2**bits, 2**bits, 2)]


@pytest.mark.parametrize(("order", "db"), [(4, 0), (16, 12), (64, 5), (256, 24)])
def test_llrs_are_the_sums_over_py3gpps_constellation(order, db):
    code, width = load("802.11n-648-1/2").code, order.bit_length() - 1
    labels = np.array([*itertools.product((0, 1), repeat=width)])
    points = np.sqrt(2) * np.array(py3gpp.nrSymbolModulate(labels.ravel(), NAMES[order]))
    sent, sigma = qam_code(code, order), 10 ** (-db / 20)
    signal = np.random.default_rng(0).normal(0, 1, (1, sent.n))
    metrics = -(np.abs(signal.view(complex).T - points) ** 2) / (2 * sigma**2)
    exact = [
        logsumexp(metrics[:, bit == 0], 1) - logsumexp(metrics[:, bit == 1], 1) for bit in labels.T
    ]
    llrs = sent.llrs(signal * sent.rms, sigma * sent.rms)[0]
    assert llrs.clip(-600, 600) == pytest.approx(
        np.ravel(exact).clip(-600, 600), rel=1e-5, abs=1e-5
    )


def test_the_llrs_of_a_shaped_code_are_calibrated():
    """With the right priors, the chances that the LLRs give add up to the ones that were sent."""
    sent = qam_code(HIGH_RATE.code, 64, rate=2)
    amplitudes, words = sent.encode(random_bits(2000, sent.k))
    llrs = sent.llrs(amplitudes + np.random.default_rng(1).normal(0, 1.5, amplitudes.shape), 1.5)
    for places in sent.places.T:
        chance_of_one = 1 / (1 + np.exp(llrs[:, places]))
        assert chance_of_one.mean() == pytest.approx(words[:, places].mean(), abs=0.004)
    assert words[:, sent.places[:, 1]].mean() < 0.2


@pytest.mark.parametrize(
    ("design", "options", "db"),
    [
        (LATTICE, {"rate": 2.5}, 17.8),
        (LATTICE, {"rate": 4, "shaping": "e8"}, 27.7),
        (HIGH_RATE, {"qam": 64}, 18.2),
        (HIGH_RATE, {"qam": 64, "rate": 2.1}, 14.2),
        (load("5g-480-60"), {"qam": 4096, "decoder": Decoder(20, "layered", bits=6)}, 6.5),
    ],
)
def test_every_method_has_the_rate_of_the_modem_in_plain_noise(design, options, db):
    modem, frames = Modem(design, **options), 1500
    bits = random_bits(frames, modem.k)
    signal = modem.transmit(bits)
    assert np.mean(signal**2) == pytest.approx(1, abs=0.01)
    noisy = signal + np.random.default_rng(1).normal(0, 10 ** (-db / 20), signal.shape)
    wrong = modem.receive(noisy, db) != bits
    errors = wrong.any(axis=1).sum()
    assert 20 < errors < 0.7 * frames
    link = {key: value for key, value in options.items() if key != "decoder"}
    for method in "plain", "random-points":
        limits = {"decoder": modem.decoder, "errors": frames, "frames": frames, "method": method}
        [rate] = simulate(design, PowerLimitedScenario("message", **link), [db], **limits)
        assert agree(rate.errors, frames, errors, frames)
        assert rate.bit_errors / rate.errors == pytest.approx(wrong.sum() / errors, rel=0.35)


@pytest.mark.parametrize(
    "options", [{"rate": 3}, {"rate": 3, "shaping": "cube"}, {"qam": 256, "rate": 3}]
)
def test_any_signal_gives_bits(options):
    modem = Modem(HIGH_RATE if "qam" in options else LATTICE, **options)
    for scale, db in (0, 20), (1, -200), (1e30, 200), (3, 20):
        bits = modem.receive(scale * np.random.default_rng(0).normal(size=modem.n), db)
        assert bits.shape == (modem.k,) and np.isin(bits, (0, 1)).all()
    assert modem.receive(modem.transmit(np.zeros((0, modem.k))), 20).shape == (0, modem.k)


def test_the_released_amplitudes_of_a_shaped_code():
    modem = Modem(HIGH_RATE, qam=64, rate=2.1)
    signal = modem.transmit(np.arange(4 * modem.k).reshape(4, -1) ** 2 // 7 % 2).astype("<f8")
    assert hashlib.sha256(signal.tobytes()).hexdigest()[:12] == "37878c441adb"


def test_the_limit_is_the_published_normal_approximation():
    """Polyanskiy, Poor and Verdu's formula puts 1e-4 at 18.68 dB for 3 bits in 1022 dimensions."""
    link, lattice = PowerLimitedScenario(rate=3), load("lattice-1024")
    assert limit_wer(lattice, link, 18.67) > 1e-4 > limit_wer(lattice, link, 18.69)
    assert link.signal(lattice).capacity_db == pytest.approx(10 * np.log10(63))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("5g-480-420 --esn0 9", "needs --qam"),
        ("5g-480-420 --esn0 9 --qam 32", "one of 4, 16, 64, 256, 1024, 4096"),
        ("802.11n-648-1/2 --esn0 9 --qam 1024", "the orders that fit are 4, 16, 64, 256, 4096"),
        ("5g-480-420 --esn0 9 --qam 256 --rate 3.6", "above 0.5 and up to 3.5"),
        ("5g-480-240 --esn0 9 --qam 256 --rate 1.5", "only its own rate, 2"),
        ("5g-480-420 --esn0 9 --qam 16 --peak 1.2", "must be 1.35 or more"),
        ("5g-480-420 --esn0 9 --qam 16 --shaping e8", "is for a lattice"),
        ("chen2018-170 --esn0 9", "give --rate"),
        ("chen2018-170 --esn0 9 --rate 3 --qam 16", "is for a code"),
        ("chen2018-170 --vnr 3 --rate 3", "goes with --esn0"),
        ("chen2018-170 --esn0 9 --rate 3 --shaping e8 --method importance", "mod-2 channel"),
    ],
)
def test_an_impossible_link_is_refused_with_what_is_possible(command, message):
    result = qclattice("simulate", *command.split())
    assert (result.returncode, message in " ".join(result.stderr.split())) == (2, True)


@pytest.mark.parametrize(
    ("design", "link"),
    [
        (LATTICE, {"rate": 3, "shaping": "cube"}),
        (LATTICE, {"rate": 3, "peak": 2.5}),
        (HIGH_RATE, {"qam": 16}),
    ],
)
def test_a_floor_without_a_model_is_refused(design, link):
    with pytest.raises(InputError, match="simulate it"):
        estimate_floor(design, PowerLimitedScenario(**link), [20], rounds=1)


def test_lattices_and_codes_share_a_figure_and_their_files_keep_the_signal(tmp_path):
    link = "--esn0", "20,22", "--rate", 3, "--errors", 20, "--frames", 500, "--count", "message"
    saved = [tmp_path / name for name in ("own.json", "own.csv")]
    checkpoint = "--checkpoint", tmp_path / "checkpoint"
    own = answer("simulate", "chen2018-170", *link, "-o", saved[0], "-o", saved[1], *checkpoint)
    assert own["signal"]["mean_power"] == pytest.approx(1, abs=0.003)
    assert [read_sweep(path).signal.to_json() for path in saved] == [own["signal"]] * 2
    other = qclattice("simulate", "chen2018-170", *link, "--shaping", "e8", *checkpoint)
    assert "checkpoint for another shaping" in other.stderr
    outputs = "-o", tmp_path / "both.svg", "-o", tmp_path / "both.json"
    qclattice("compare", saved[0], "chen2018-170", "5g-480-420", *link, "--qam", 256, *outputs)
    curves = json.loads((tmp_path / "both.json").read_text())["curves"]
    assert [curve["signal"]["rate"] for curve in curves] == [3, 3, 3]
    assert curves[0]["points"][0]["frames"] == curves[1]["points"][0]["frames"]
    assert "normal approximation" in (tmp_path / "both.svg").read_text()


def test_level_0_of_a_sphere_shaped_lattice_has_the_llrs_of_its_amplitudes():
    link = PowerLimitedScenario(rate=2).link(LATTICE, 13.0)
    sent, values = link.sent, np.random.default_rng(0).normal(0, 1, (3, LATTICE.n))
    [(llrs, _), _] = decode_lattice(sent, values, link.sigma, link.decoder)[1]
    amplitudes, counts = np.unique(sent.typical_amplitudes, return_counts=True)
    joint = counts * np.exp(-(((values[..., None] - amplitudes / sent.rms) / link.sigma) ** 2) / 2)
    is_even = amplitudes // 2 % 2 == 0
    exact = np.log(joint[..., is_even].sum(axis=2) / joint[..., ~is_even].sum(axis=2))
    assert llrs == pytest.approx(exact, abs=0.1)
