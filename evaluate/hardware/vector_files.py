"""The files in a folder of vectors. Its README.txt, in `templates/`, states their layout."""

import csv
import io
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...codes.base_matrix import BaseMatrix
from ...codes.formats.hardware_constants import Section, sections_of
from ...codes.formats.hardware_writing import C
from ...codes.formats.writing import render
from ...codes.rate_matching import format_indices
from ..decoding.decoder import Decoder
from .decoder_data import decoder_data
from .frames import Frame

FORMAT, VERSION, MANIFEST = "qclattice-vectors", 1, "vectors.json"

_NAME = "ldpc"  # The header and the packages have this name, whatever the folder's is.
_TEMPLATES = "README.txt", "model.c", "testbench.sv"
# Decoding does not show every change in these, so the model also holds them to a checksum.
_INPUTS = "message_bits", "llr", "positive"
# The model declares only these, to stay short.
_MODEL_CONSTANTS = {
    *("Z", "BLOCK_ROWS", "CIRCULANTS", "K", "N", "MAX_LAYER_WEIGHT"),
    *("LAYER_START", "CIRCULANT_COLUMN", "CIRCULANT_SHIFT"),
    *("SHORTENED_RUNS", "SHORTENED_FIRST", "SHORTENED_LAST"),
    *("MAX_ITERATIONS", "LAYERED", "LLR_BITS", "POSTERIOR_BITS", "SIXTEENTHS", "OFFSET_STEPS"),
}


class _HexFile(NamedTuple):
    """An array with so many `bits` in a value. `shape` is in the README's terms."""

    name: str
    bits: int
    shape: str
    meaning: str
    is_signed: bool = False


@dataclass(frozen=True)
class VectorFiles:
    """Iterating gives each file's name and content, so that only one is in memory at a time."""

    design: BaseMatrix
    decoder: Decoder
    ebn0_db: float
    seed: int
    frames: Sequence[Frame]
    arrays: Mapping[str, NDArray[Any]]

    def __iter__(self) -> Iterator[tuple[str, str | bytes]]:
        names = []
        for name, content in self._contents():
            names.append(name)
            yield name, content
        yield MANIFEST, self._manifest([*names, MANIFEST])

    def _contents(self) -> Iterator[tuple[str, str | bytes]]:
        for each in self._hex_files():
            yield f"{each.name}.hex", _hex_lines(self.arrays[each.name], each.bits)
        yield "vectors.npz", self._npz()
        yield "frames.csv", self._frames_csv()
        data = decoder_data(self.decoder)
        yield "design.json", render(self.design, "json", decoder=data)
        yield f"{_NAME}.h", render(self.design, "h", decoder=data, name=_NAME)
        yield f"{_NAME}_pkg.sv", render(self.design, "sv", decoder=data, name=_NAME)
        yield f"{_NAME}_pkg.vhd", render(self.design, "vhd", decoder=data, name=_NAME)
        yield from self._from_templates()

    def _hex_files(self) -> list[_HexFile]:
        rule = self.decoder.fixed_point
        assert rule is not None
        narrow, wide = rule.widths
        index_bits = self.design.code.n.bit_length()
        count_bits = int(self.decoder.iterations).bit_length()
        files = [
            _HexFile("message", 1, "FRAMES x K", "the message"),
            _HexFile("word", 1, "FRAMES x BITS", "its codeword"),
            _HexFile("llr", narrow, "FRAMES x BITS", "input: the quantised LLR", True),
            _HexFile("positive", 1, "FRAMES x BITS", "input: 1 if the LLR was above 0 unrounded"),
            _HexFile("posterior", wide, "FRAMES x BITS", "output: the last posterior", True),
            _HexFile("decoded", 1, "FRAMES x BITS", "output: the decision"),
            _HexFile("iterations", count_bits, "FRAMES", "output: the iterations taken"),
            _HexFile("converged", 1, "FRAMES", "output: 1 if every check holds"),
            _HexFile("history", wide, "FRAMES x STEPS x BITS", "each iteration's posterior", True),
            _HexFile("message_bits", index_bits, "K", "where each message bit is in a word"),
        ]
        return [each for each in files if each.name in self.arrays]

    def _npz(self) -> bytes:
        labels = {"kind": np.array([frame.kind for frame in self.frames])}
        labels["ebn0_db"] = np.array([frame.ebn0_db for frame in self.frames], dtype=np.float64)
        arrays: dict[str, Any] = {**self.arrays, **labels}
        np.savez_compressed(buffer := io.BytesIO(), **arrays)
        return buffer.getvalue()

    def _frames_csv(self) -> str:
        arrays, rule, frames = self.arrays, self.decoder.fixed_point, self.frames
        assert rule is not None
        columns = {
            "frame": range(len(frames)),
            "kind": [frame.kind for frame in frames],
            "ebn0_db": [frame.ebn0_db for frame in frames],
            "gain": [frame.gain for frame in frames],
            "iterations": arrays["iterations"],
            "converged": arrays["converged"],
            "wrong_bits": (arrays["decoded"] != arrays["word"]).sum(axis=1),
            "clipped_llrs": (abs(arrays["llr"]) == rule.most_message).sum(axis=1),
            "clipped_posteriors": (abs(arrays["posterior"]) == rule.most_posterior).sum(axis=1),
            "trapping_set": [self._set_in_words(frame.pushed_bits) for frame in frames],
        }
        text = io.StringIO()
        rows = zip(*columns.values(), strict=True)
        csv.writer(text, lineterminator="\n").writerows([list(columns), *rows])
        return text.getvalue()

    def _set_in_words(self, bits: tuple[int, ...]) -> str:
        if not bits:
            return ""
        odd_checks = self.design.code.syndrome(np.isin(range(self.design.code.n), bits)).sum()
        return f"({len(bits)}, {odd_checks}): {' '.join(map(str, bits))}"

    def _manifest(self, names: list[str]) -> str:
        manifest = {"format": FORMAT, "version": VERSION, "frames": len(self.frames)}
        manifest |= {"n": self.design.code.n, "k": self.design.code.k}
        manifest |= {"ebn0_db": float(self.ebn0_db), "seed": int(self.seed)}
        manifest["decoder"] = asdict(self.decoder)
        manifest["bits"] = {each.name: each.bits for each in self._hex_files()}
        return json.dumps(manifest | {"files": names}, indent=1) + "\n"

    def _from_templates(self) -> Iterator[tuple[str, str]]:
        from jinja2 import Environment, FileSystemLoader, StrictUndefined

        environment = Environment(
            loader=FileSystemLoader(Path(__file__).parent / "templates"),
            undefined=StrictUndefined,
            trim_blocks=True,
            keep_trailing_newline=True,
        )
        inputs = np.concatenate([self.arrays[name].ravel() for name in _INPUTS], dtype="<i4")
        values = {
            "format": f"{FORMAT}, version {VERSION}",
            "vectors": self,
            "code": self.design.code,
            "rule": self.decoder.fixed_point,
            "files": {each.name: each for each in self._hex_files()},
            "steps": self.arrays["history"].shape[1] if "history" in self.arrays else 0,
            "has_message_first": self.design.code.has_message_first,
            "has_multi_edge_cells": bool(
                (np.diff(self.design.edges[:, :2], axis=0) == 0).all(1).any()
            ),
            "shortened": format_indices(self.design.rate_matching.shortened),
            "is_hard": any(frame.kind != "random" for frame in self.frames),
            "declarations": self._model_declarations(),
            "checksum": zlib.adler32(inputs.data),
        }
        for name in _TEMPLATES:
            yield name, environment.get_template(f"{name}.jinja").render(values)

    def _model_declarations(self) -> str:
        sections = [
            Section(comment, [each for each in constants if each.name in _MODEL_CONSTANTS])
            for comment, constants in sections_of(self.design, decoder_data(self.decoder))
        ]
        return C(_NAME).declarations(sections)


def _hex_lines(values: NDArray[Any], bits: int) -> bytes:
    """A value on each line, in two's complement.

    >>> _hex_lines(np.array([[-1, 5], [-31, 31]]), bits=6).split()
    [b'3f', b'05', b'21', b'1f']
    """
    digits = -(-bits // 4)
    lines = np.array([f"{value:0{digits}x}\n" for value in range(2**bits)], dtype=np.bytes_)
    return bytes(lines[values.ravel()].data)  # A negative index counts from 2^bits.
