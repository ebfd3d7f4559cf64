"""A program that leaves the kernels of a simulation in the cache, by decoding one frame."""

import json
import sys

from ...codes.code import Code
from ..decoding.decoder import Decoder
from .channels import Mod2
from .noise import noise_of_frames, peaks


def main() -> None:
    """Its one argument has the decoder's settings as JSON. A kernel serves codes of every size."""
    decoder, code = Decoder(**json.loads(sys.argv[1])), Code.from_matrix([[1, 1]])
    noise = noise_of_frames(seed=0, frames=[0], n=code.n)
    decoder.decode_unchecked(code, Mod2(0.3).llrs(noise))
    peaks(noise)
