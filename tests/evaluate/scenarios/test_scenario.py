"""A new scenario takes one class, and what it does not define is refused."""

import numpy as np
import pytest
from scipy.stats import norm

from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Comparison, Decoder, Sweep, simulate
from qclattice.evaluate.scenarios import registry
from qclattice.evaluate.scenarios.binary import BinaryScenario
from qclattice.evaluate.scenarios.channels import Channel
from qclattice.evaluate.scenarios.scenario import Axis
from qclattice.evaluate.simulation.word_floor import word_floor


class OnOffKeying(Channel):
    def llrs(self, unit_noise):
        return ((0.5 + self.noise * unit_noise) / self.noise**2).astype(np.float32)


class OnOffScenario(BinaryScenario):
    axis = Axis("ook", "peak SNR", "Peak SNR (dB)")

    def channel(self, point, code):
        return OnOffKeying(10 ** (-point / 20))


@pytest.fixture
def on_off(monkeypatch):
    monkeypatch.setitem(registry.SCENARIOS, "ook", OnOffScenario)
    return OnOffScenario()


def test_a_new_scenario_is_simulated_and_compared(on_off):
    repetition = Code.from_matrix([[1, 1]])
    rates = simulate(repetition, "ook", [6, 10], errors=3000)
    for rate in rates:
        assert rate.wer == pytest.approx(norm.sf(10 ** (rate.db / 20) / 2**0.5), rel=0.06)
    comparison = Comparison([("twice", Sweep("ook", Decoder(), rates))], 0.05)
    exact = 20 * np.log10(norm.isf(0.05) * 2**0.5)
    assert comparison.to_json()["curves"][0]["at_target"]["value"] == pytest.approx(exact, abs=0.5)


def test_it_is_never_taken_for_bpsk(on_off):
    tanner = load("tanner-155")
    with pytest.raises(InputError, match="no threshold analysis for --ook"):
        on_off.threshold(tanner)
    with pytest.raises(InputError, match="not known for this channel"):
        word_floor(on_off.link(tanner, 10))
    with pytest.raises(InputError, match="for the mod-2 channel"):
        simulate(tanner, on_off, [10], method="importance")


def test_llr_variances_are_those_of_the_channel():
    points, bpsk = np.array([0.0, 3.0]), registry.scenario_for("ebn0")
    code = load("802.11n-648-2/3").code
    sigmas = np.array([bpsk.channel(point, code).noise for point in points])
    assert bpsk.llr_variances(2 / 3, points) == pytest.approx(4 / sigmas[:, None] ** 2)
