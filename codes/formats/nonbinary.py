"""Recognising a code over GF(q), whose field elements would otherwise pass for shifts."""

from ...support.errors import InputError
from .cells import Row, parse_cell
from .contents import Facts, Options
from .headers import sizes_in
from .sizes import Size

NOT_BINARY = "this is a non-binary code over GF(q), and only binary codes are read"


def refuse_nonbinary_lists(rows: list[Row]) -> None:
    """Refuse the alist of such a code: "n m q", the weights, and then each index with its value."""
    start = next((i for i, row in enumerate(rows) if sizes_in(row)), len(rows))
    if len(rows) - start < 4 or len(sizes := sizes_in(rows[start])) != 3 or sizes[2] < 3:
        return
    n, m, q = sizes
    cells = [parse_cell(cell) for row in rows[start + 1 :] for cell in row.cells if cell]
    numbers = [number for number in cells if isinstance(number, int) and number >= 0]
    if len(numbers) < len(cells):
        return
    for largest_weights in 0, 2:  # MacKay's form has a line of them, and others do not.
        weights = numbers[largest_weights : largest_weights + n + m]
        entries = numbers[largest_weights + n + m :]
        if not weights or min(weights) < 1 or (ones := sum(weights[:n])) != sum(weights[n:]):
            continue
        has_pairs = len(entries) == 2 * ones and not largest_weights
        if has_pairs or sum(map(bool, entries)) > 2 * ones:
            raise InputError(f"{rows[start].place}: {NOT_BINARY.replace('(q)', f'({q})')}")


def refuse_stated_field(rows: list[Row], facts: Facts, options: Options) -> None:
    """Refuse a table whose file calls it non-binary.

    Binary codes are built from GF(q) too, but then their z divides q - 1 or q.
    """
    field = facts.field or _field_of_a_bare_q(rows, facts)
    if field is None or options.cells is not None:
        return
    q, z = field.value, options.table_z or facts.z or options.z
    is_built_from_it = q and z and q % z <= 1
    if not is_built_from_it and any(cell not in ("0", "1") for row in rows for cell in row.cells):
        raise InputError(
            f"{field}, so {NOT_BINARY}; "
            "if the table does hold the shifts of a binary code, give --cells shifts"
        )


def _field_of_a_bare_q(rows: list[Row], facts: Facts) -> Size | None:
    """A "q = 8" names a field if there is no z, and every cell could be one of its elements."""
    q = (facts.constants or {}).get("q", 0)
    if facts.z or q < 4 or q.bit_count() > 1:
        return None
    written = {cell for row in rows for cell in row.cells}
    is_all_elements = all(cell.isdecimal() and int(cell[:9]) < q for cell in written)
    return Size("n", q, f"q = {q}") if is_all_elements else None
