"""Girth and cycles, distance, thresholds, decoders, channels and simulation."""

from ..support.workers import cluster
from .decoding.decoder import Decoder
from .decoding.multistage import DecodedPoints, decode
from .decoding.propagation import Decoded
from .decoding.trace import Trace
from .description import describe
from .distance.lattice_distance import LatticeDistance, squared_distance
from .distance.light_words import find_light_word
from .distance.proof import minimum_distance, spectrum
from .distance.result import Distance
from .floor.estimate import estimate_floor
from .floor.result import Floor, FloorPoint, HarmfulSet
from .graph.cycles import ace_spectrum, certify_girth, count_cycles, girth
from .graph.threshold import threshold_sigma
from .graph.trapping_sets import trapping_set_members, trapping_sets
from .graph.walks import smallest_z
from .hardware.decoder_data import decoder_data
from .hardware.kept_decoder import as_designed
from .hardware.vectors import Vectors, make_vectors
from .scenarios.as_designed import AsDesigned
from .scenarios.bounds import sphere_bound, uncoded_error_rate
from .scenarios.modem import Modem
from .scenarios.power_limited import PowerLimitedScenario
from .scenarios.registry import limit_wer, threshold_db
from .scenarios.signal_facts import SignalFacts
from .simulation.comparison import Comparison
from .simulation.error_rate import ErrorRate, clopper_pearson
from .simulation.saved import read_sweep
from .simulation.simulate import parse_points, simulate
from .simulation.sweep import Sweep
from .tuning.result import Tuning
from .tuning.tuner import tune

__all__ = [
    "AsDesigned",
    "Comparison",
    "Decoded",
    "DecodedPoints",
    "Decoder",
    "Distance",
    "ErrorRate",
    "Floor",
    "FloorPoint",
    "HarmfulSet",
    "LatticeDistance",
    "Modem",
    "PowerLimitedScenario",
    "SignalFacts",
    "Sweep",
    "Trace",
    "Tuning",
    "Vectors",
    "ace_spectrum",
    "as_designed",
    "certify_girth",
    "clopper_pearson",
    "cluster",
    "count_cycles",
    "decode",
    "decoder_data",
    "describe",
    "estimate_floor",
    "find_light_word",
    "girth",
    "limit_wer",
    "make_vectors",
    "minimum_distance",
    "parse_points",
    "read_sweep",
    "simulate",
    "smallest_z",
    "spectrum",
    "sphere_bound",
    "squared_distance",
    "threshold_db",
    "threshold_sigma",
    "trapping_set_members",
    "trapping_sets",
    "tune",
    "uncoded_error_rate",
]
