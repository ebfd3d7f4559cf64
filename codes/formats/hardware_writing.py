"""Writing a design as a C header, a SystemVerilog package or a VHDL package."""

import re
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable

from ..design import Design
from .hardware_constants import DecoderData, Scalar, Section, Table, sections_of

_WIDTH = 100
_LONGEST_NAME = 40  # C tells names apart by their first 63 characters.
_SHIFT_AT = (
    "The base matrix as a table: the shift in a cell, or -1 for a zero block. `edge_index` is 0, "
    "or counts the circulants of a cell that has several."
)


def identifier_of(name: str) -> str:
    """A start for identifiers that is valid in all three languages, whatever `name` holds.

    It is never used without an ending, so it may be a reserved word.

    >>> identifier_of("802.11n (résumé)"), identifier_of("*/"), identifier_of("Modem_pkg")
    ('ldpc_802_11n_resume', 'ldpc', 'modem')
    """
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", letters)
    if not words or words[0][0].isdigit():
        words.insert(0, "ldpc")
    return "_".join(words)[:_LONGEST_NAME].rstrip("_").removesuffix("_pkg")


class Language(ABC):
    """Writes constants whose names, or whose package's name, begin with `identifier`."""

    comment_mark = "//"
    indent = "  "

    def __init__(self, identifier: str) -> None:
        self.identifier = identifier

    def file(self, design: Design, decoder: DecoderData | None) -> str:
        """The only text of a user's in it is the identifier, so comments need no escaping."""
        title = self.comment(
            "A quasi-cyclic LDPC design, written by qclattice. Any qclattice command reads this "
            "file as its CODE, with the numbers as they stand here."
        )
        body = self.declarations(sections_of(design, decoder))
        return f"{title}\n{self.enclosed(textwrap.indent(body, self.indent))}"

    def declarations(self, sections: Iterable[Section]) -> str:
        paragraphs = []
        for section in sections:
            lines = [self.comment(section.comment), ""]
            for each in section.constants:
                if isinstance(each, Scalar):
                    lines.append(f"{self.scalar(each):<44} {self.comment_mark} {each.comment}")
                else:
                    lines += filter(None, [self.comment(each.comment), self.table(_filled(each))])
            paragraphs.append("\n".join(lines))
        return "\n\n".join(paragraphs)

    def comment(self, text: str) -> str:
        mark, width = f"{self.comment_mark} ", _WIDTH - len(self.indent)
        return textwrap.fill(text, width, initial_indent=mark, subsequent_indent=mark)

    @abstractmethod
    def scalar(self, scalar: Scalar) -> str: ...

    @abstractmethod
    def table(self, table: Table) -> str: ...

    @abstractmethod
    def enclosed(self, declarations: str) -> str:
        """The rest of the file around the `declarations`."""


class C(Language):
    """C99, which C++ compiles too."""

    indent = ""

    def scalar(self, scalar: Scalar) -> str:
        return f"#define {self.identifier.upper()}_{scalar.name} {_literal(scalar.value)}"

    def table(self, table: Table) -> str:
        kind = "int16_t" if table.largest < 2**15 else "int32_t"
        name = f"{self.identifier}_{table.name.lower()}"
        size = table.size if table.size.isdigit() else f"{self.identifier.upper()}_{table.size}"
        return f"static const {kind} {name}[{size}] = {{{_entries(table)}}};"

    def enclosed(self, declarations: str) -> str:
        name, macro = self.identifier, self.identifier.upper()
        return f"""\
#ifndef QCLATTICE_{macro}_H
#define QCLATTICE_{macro}_H

#include <stdint.h>

{declarations}

{self.comment(_SHIFT_AT)}
static inline int {name}_shift_at(int row, int column, int edge_index) {{
  for (int layer = 0; layer < {macro}_BLOCK_ROWS; layer++) {{
    if ({name}_layer_row[layer] != row) continue;
    for (int i = {name}_layer_start[layer]; i < {name}_layer_start[layer + 1]; i++)
      if ({name}_circulant_column[i] == column && edge_index-- == 0)
        return {name}_circulant_shift[i];
  }}
  return -1;
}}

#endif
"""


class SystemVerilog(Language):
    """A table is one packed vector with a function that indexes it.

    Icarus Verilog and some synthesis tools take no parameter that is an array.
    """

    def scalar(self, scalar: Scalar) -> str:
        kind = "real" if isinstance(scalar.value, float) else "int"
        return f"localparam {kind} {scalar.name} = {_literal(scalar.value)};"

    def table(self, table: Table) -> str:
        bits, name = max(table.largest.bit_length(), 1), table.name
        size = f"({table.size})" if "+" in table.size else table.size
        entries = _entries(table, f"{bits}'d")
        return f"""\
localparam logic [{bits}*{size}-1:0] {name} = {{{entries}}};
function automatic int {name.lower()}(input int i);
  return int'({name}[{bits}*({_last_index(table)} - i) +: {bits}]);
endfunction"""

    def enclosed(self, declarations: str) -> str:
        return f"""\
// Entry i of a table such as LAYER_ROW is layer_row(i), in constant expressions too.
package {self.identifier}_pkg;

{declarations}

{textwrap.indent(self.comment(_SHIFT_AT), self.indent)}
  function automatic int shift_at(input int row, input int column, input int edge_index);
    int layer, i, seen, shift;
    seen = 0;
    shift = -1;
    for (layer = 0; layer < BLOCK_ROWS; layer = layer + 1)
      if (layer_row(layer) == row)
        for (i = layer_start(layer); i < layer_start(layer + 1); i = i + 1)
          if (circulant_column(i) == column) begin
            if (seen == edge_index) shift = circulant_shift(i);
            seen = seen + 1;
          end
    return shift;
  endfunction

endpackage
"""


class Vhdl(Language):
    """VHDL-93, which is also valid VHDL-2008."""

    comment_mark = "--"

    def scalar(self, scalar: Scalar) -> str:
        kind = "real" if isinstance(scalar.value, float) else "natural"
        return f"constant {scalar.name} : {kind} := {_literal(scalar.value)};"

    def table(self, table: Table) -> str:
        # One number in brackets would be a number, and not an array.
        entries = _entries(table, "0 => " if sum(map(len, table.rows)) == 1 else "")
        return f"constant {table.name} : natural_table(0 to {_last_index(table)}) := ({entries});"

    def enclosed(self, declarations: str) -> str:
        package = f"{self.identifier}_pkg"
        return f"""\
package {package} is

  type natural_table is array (natural range <>) of natural;

{declarations}

{textwrap.indent(self.comment(_SHIFT_AT), self.indent)}
  function shift_at(row, column, edge_index : natural) return integer;

end package {package};

package body {package} is

  function shift_at(row, column, edge_index : natural) return integer is
    variable seen : natural := 0;
  begin
    for layer in LAYER_ROW'range loop
      if LAYER_ROW(layer) = row then
        for i in LAYER_START(layer) to LAYER_START(layer + 1) - 1 loop
          if CIRCULANT_COLUMN(i) = column then
            if seen = edge_index then
              return CIRCULANT_SHIFT(i);
            end if;
            seen := seen + 1;
          end if;
        end loop;
      end if;
    end loop;
    return -1;
  end function shift_at;

end package body {package};
"""


LANGUAGES: dict[str, type[Language]] = {"h": C, "sv": SystemVerilog, "vhd": Vhdl}


def _filled(table: Table) -> Table:
    return table if any(table.rows) else table._replace(rows=[[0]], size="1")


def _last_index(table: Table) -> str:
    if table.size == "1":
        return "0"
    return table.size.removesuffix(" + 1") if "+" in table.size else f"{table.size} - 1"


def _entries(table: Table, before_each: str = "") -> str:
    """The numbers between a table's brackets: on lines of their own, unless there is just one."""
    rows = [[f"{before_each}{value}" for value in row] for row in table.rows if row]
    if len(rows) == len(rows[0]) == 1:
        return rows[0][0]
    width = max(len(entry) for row in rows for entry in row)
    in_a_line = (_WIDTH - 4) // (width + 2)
    lines = (
        ", ".join(entry.rjust(width) for entry in row[first : first + in_a_line])
        for row in rows
        for first in range(0, len(row), in_a_line)
    )
    return "\n  " + ",\n  ".join(lines) + "\n"


def _literal(value: int | float) -> str:
    """VHDL needs a point in every real number."""
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")
