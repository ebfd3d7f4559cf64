"""Girth and cycles, distance, thresholds, decoders, channels and simulation."""

from .bounds import sphere_bound, uncoded_error_rate
from .cycles import ace_spectrum, certify_girth, count_cycles, girth
from .decoder import Decoded, Decoder
from .description import describe
from .distance import Distance, minimum_distance, spectrum
from .error_rate import ErrorRate, clopper_pearson
from .lattice_distance import LatticeDistance, squared_distance
from .light_words import find_light_word
from .multistage import DecodedPoints, decode
from .simulation import parse_points, simulate
from .sweep import Sweep
from .threshold import threshold_db, threshold_sigma
from .trapping_sets import trapping_sets
from .walks import smallest_z
from .workers import cluster

__all__ = [
    "Decoded",
    "DecodedPoints",
    "Decoder",
    "Distance",
    "ErrorRate",
    "LatticeDistance",
    "Sweep",
    "ace_spectrum",
    "certify_girth",
    "clopper_pearson",
    "cluster",
    "count_cycles",
    "decode",
    "describe",
    "find_light_word",
    "girth",
    "minimum_distance",
    "parse_points",
    "simulate",
    "smallest_z",
    "spectrum",
    "sphere_bound",
    "squared_distance",
    "threshold_db",
    "threshold_sigma",
    "trapping_sets",
    "uncoded_error_rate",
]
