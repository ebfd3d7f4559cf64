"""The rate and the power of a signal, and what the Gaussian channel allows at that rate."""

import math
from typing import Any, NamedTuple

_MOST_RATE = 7  # No modem sends so many bits a dimension.


class SignalFacts(NamedTuple):
    """What a modem sends.

    Attributes:
        modulation: The shaping of a lattice, or the QAM of a code, in words.
        k: The message bits of a frame, and `dimensions` its real values.
        mean_power: As measured on half a million values, and `peak_power` their largest square.
        shaping_gain_db: For a lattice, the power that is saved against a cube.
    """

    modulation: str
    k: int
    dimensions: int
    mean_power: float
    peak_power: float
    shaping_gain_db: float | None

    @property
    def rate(self) -> float:
        """In message bits per real dimension."""
        return self.k / self.dimensions

    @property
    def capacity_db(self) -> float:
        """The Es/N0 at which the Gaussian channel's capacity is that rate."""
        return 10 * math.log10(math.pow(4, self.rate) - 1)

    def limit_wer(self, esn0_db: float) -> float:
        """The normal approximation of Polyanskiy, Poor and Verdu, for any signal of this size."""
        n, snr = self.dimensions, math.pow(10, esn0_db / 10)
        capacity = math.log2(1 + snr) / 2
        dispersion = snr * (snr + 2) / (2 * (snr + 1) ** 2) / math.log(2) ** 2
        spare = n * capacity - self.k + math.log2(n) / 2
        return math.erfc(spare / math.sqrt(2 * n * dispersion)) / 2

    def __str__(self) -> str:
        gain = (
            "" if self.shaping_gain_db is None else f" with {self.shaping_gain_db:.2f} dB of gain"
        )
        return (
            f"{self.modulation}{gain}, {self.rate:.4g} bits in each of {self.dimensions} real "
            f"dimensions; measured power {self.mean_power:.3f}, "
            f"peak amplitude {math.sqrt(self.peak_power / self.mean_power):.1f} times the rms; "
            f"capacity at {self.capacity_db:.2f} dB"
        )

    def to_json(self) -> dict[str, Any]:
        """Return the facts as a sweep's JSON holds them, with the rate and the capacity."""
        return {**self._asdict(), "rate": self.rate, "capacity_db": self.capacity_db}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "SignalFacts":
        """Its numbers may be text, as in a CSV file."""
        sizes = int(saved["k"]), int(saved["dimensions"])
        if not 0 < sizes[0] <= _MOST_RATE * sizes[1]:
            raise ValueError("its signal has no possible rate")
        powers = float(saved["mean_power"]), float(saved["peak_power"])
        gain = None if saved["shaping_gain_db"] in (None, "") else float(saved["shaping_gain_db"])
        return cls(str(saved["modulation"]), *sizes, *powers, gain)
