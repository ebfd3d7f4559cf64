"""From bits to a signal of limited power, and back."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...codes.design import code_at
from ...codes.lattice import Lattice
from ...codes.modulation.lattice_code import LatticeCode, Shaping, lattice_code
from ...codes.modulation.modulation import fixed_bits
from ...codes.modulation.qam_code import QamCode, qam_code
from ...support.arrays import Bits, Floats, bit_batch, real_batch
from ...support.errors import InputError
from ..decoding.decoder import DEFAULT_DECODER, Decoder
from .receivers import decode_lattice, decode_qam, noise_deviation
from .scenario import MAX_DB, CodeOrLattice
from .signal_facts import SignalFacts

_MEASURED_VALUES = 2**19
_LOUDEST = 1e6  # A louder sample is clipped. It tells no more, and could overflow.


class Modem:
    """Sends bits with a shaped lattice, or with a code on QAM.

    Args:
        design: A lattice of two coded levels, or a code.
        rate: Message bits per real dimension. A lattice needs one from 2 to 6. A code has its own
            rate by default, and a lower one gives it probabilistic amplitude shaping.
        qam: For a code, the order of its square Gray QAM: 4, 16, 64, 256, 1024 or 4096.
        shaping: For a lattice: "sphere", which is the default, "cube" or "e8".
        peak: A limit on the largest amplitude, over the rms.
        decoder: That of the receiver.

    Attributes:
        k: The message bits of a frame.
        n: The real values of a frame. With QAM, a symbol's real and imaginary parts alternate.

    >>> from qclattice.codes import load
    >>> modem, rng = Modem(load("chen2018-170"), rate=3), np.random.default_rng(1)
    >>> bits = rng.integers(2, size=(20, modem.k))
    >>> signal = modem.transmit(bits)
    >>> signal.shape, round(float(np.mean(signal**2)), 1)
    ((20, 170), 1.0)
    >>> noisy = signal + rng.normal(0, 10 ** (-24 / 20), signal.shape)
    >>> bool((modem.receive(noisy, esn0_db=24) == bits).all())
    True
    """

    def __init__(
        self,
        design: CodeOrLattice,
        *,
        rate: float | None = None,
        qam: int | None = None,
        shaping: Shaping | None = None,
        peak: float | None = None,
        decoder: Decoder = DEFAULT_DECODER,
    ) -> None:
        if isinstance(design, Lattice) and qam is not None:
            raise InputError("QAM is for a code: a lattice takes a rate and a shaping")
        if not isinstance(design, Lattice) and shaping is not None:
            raise InputError("that shaping is for a lattice: a code is shaped by a lower rate")
        self._modulation = modulation_of(design, rate, qam, shaping, peak)
        self.k, self.n, self.decoder = self._modulation.k, self._modulation.n, decoder

    def __repr__(self) -> str:
        return f"<Modem: {self.k} bits in {self.n} real values, {self._modulation}>"

    def transmit(self, bits: ArrayLike) -> Floats:
        """Real values of mean power 1 for `bits`: one message, or a batch with one a row."""
        messages = bit_batch(bits, self.k, "bits")
        amplitudes = self._modulation.encode(np.atleast_2d(messages)).amplitudes
        return np.reshape(amplitudes / self._modulation.rms, (*messages.shape[:-1], self.n))

    def receive(self, signal: ArrayLike, esn0_db: float) -> Bits:
        """The messages in `signal`, whose noise has the variance 10^(-`esn0_db` / 10) a value.

        A frame that is decoded wrongly gives wrong bits, and nothing tells which frames those are.
        """
        if not abs(esn0_db) <= MAX_DB:
            raise InputError(f"Es/N0 must be between -{MAX_DB} and {MAX_DB} dB, not {esn0_db}")
        values, sent = real_batch(signal, self.n, "the signal"), self._modulation
        batch = np.atleast_2d(values).astype(np.float64).clip(-_LOUDEST, _LOUDEST)
        if isinstance(sent, LatticeCode):
            words, _ = decode_lattice(sent, batch, noise_deviation(esn0_db), self.decoder)
        else:
            words = decode_qam(sent, batch, noise_deviation(esn0_db), self.decoder)[1].words
        return sent.message(words).reshape(*values.shape[:-1], self.k)

    @cached_property
    def facts(self) -> SignalFacts:
        """The modulation and the rate, with the mean and the peak power as measured."""
        return facts_of(self._modulation)


@lru_cache(maxsize=8)
def modulation_of(
    design: CodeOrLattice,
    rate: float | None,
    qam: int | None,
    shaping: Shaping | None,
    peak: float | None,
) -> LatticeCode | QamCode:
    """A lattice ignores `qam` and a code `shaping`, so that both can be compared on one link."""
    if isinstance(design, Lattice):
        return lattice_code(design, rate, shaping or "sphere", peak)
    return qam_code(code_at(design), qam, rate, peak)


@lru_cache(maxsize=8)
def facts_of(sent: LatticeCode | QamCode) -> SignalFacts:
    """The power is measured on other messages than those that set the signal's scale."""
    frames = -(-_MEASURED_VALUES // sent.n)
    bits = fixed_bits("qclattice check", frames * sent.k).reshape(frames, sent.k)
    powers = np.square(sent.encode(bits).amplitudes / sent.rms)
    gain = sent.shaping_gain_db if isinstance(sent, LatticeCode) else None
    return SignalFacts(str(sent), sent.k, sent.n, float(powers.mean()), float(powers.max()), gain)
