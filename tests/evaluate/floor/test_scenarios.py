"""A scenario is either estimated soundly or refused. None is taken for BPSK."""

import numpy as np
import pytest
from scipy.stats import norm

from qclattice.codes import Code, InputError, load
from qclattice.evaluate import Decoder, estimate_floor
from qclattice.evaluate.scenarios.binary import BinaryScenario, BpskScenario
from qclattice.evaluate.scenarios.channels import Bpsk, Channel
from qclattice.evaluate.scenarios.scenario import Axis

REPETITION = Code.from_matrix(np.eye(3, 4, dtype=int) + np.eye(3, 4, 1, dtype=int))


class OnOffKeying(Channel):
    def llrs(self, unit_noise):
        return ((0.5 + self.noise * unit_noise) / self.noise**2).astype(np.float32)


class InvertedBpsk(Bpsk):
    def llrs(self, unit_noise):
        return super().llrs(-unit_noise)


def toy_scenario(kind):
    class Toy(BinaryScenario):
        axis = Axis("toy", "SNR", "SNR (dB)")

        def channel(self, point, code):
            return kind(10 ** (-point / 20))

    return Toy()


class AlwaysRandomWords(BpskScenario):
    def _link(self, target, point, decoder, level, random_messages):
        return super()._link(target, point, decoder, level, True)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (toy_scenario(OnOffKeying), "not for the channel OnOffKeying"),
        (toy_scenario(InvertedBpsk), "not for the channel InvertedBpsk"),
        (AlwaysRandomWords(), "all-zero word"),
        ("bsc", "Gaussian noise"),
        ("bec", "Gaussian noise"),
    ],
)
def test_what_it_cannot_sample_is_refused(scenario, reason):
    with pytest.raises(InputError, match=reason):
        estimate_floor(REPETITION, scenario, [0.1], rounds=2)


def test_punctured_bits_that_stay_unknown_give_a_reason_and_no_number():
    floor = estimate_floor(load("5g-128-64"), "ebn0", [5], decoder=Decoder(1), rounds=2)
    assert (floor.rounds, floor.points[0].wer) == (0, None)
    assert "punctured bits unknown" in floor.points[0].doubt


def test_a_new_axis_on_a_known_channel_is_estimated():
    floor = estimate_floor(REPETITION, toy_scenario(Bpsk), [9], rounds=4)
    assert floor.axis == "toy"
    assert floor.points[0].wer == pytest.approx(norm.sf(2 * 10 ** (9 / 20)), rel=0.2)
