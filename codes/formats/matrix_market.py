"""MatrixMarket, in the integer coordinate form that dist-m4ri reads."""

import io
import re
from typing import Any

import numpy as np

from ...support.errors import InputError
from ..code import Code
from ..limits import check_size
from .nonbinary import NOT_BINARY
from .text import without_comments
from .written_statements import statements_of

_MOST_DENSE_CELLS = 32_000_000  # So many cells take 256 MB as doubles.


def is_mtx(text: str) -> bool:
    return text.lstrip()[:14].lower() == "%%matrixmarket"


def read_mtx(text: str) -> Code:
    from scipy.io import mminfo, mmread

    banner, _, body = text.lstrip().partition("\n")
    body = re.sub(r"\n\s*\n", "\n", without_comments(body).strip())
    data = f"%%MatrixMarket{banner[14:]}\n{body}\n".encode()
    try:
        rows, columns, entries, layout, *_ = mminfo(io.BytesIO(data))
        check_size(rows, columns, 1, entries if layout == "coordinate" else 0)
        if entries > _MOST_DENSE_CELLS:
            raise InputError(f"a dense matrix is limited to {_MOST_DENSE_CELLS:,} cells")
        matrix: Any = mmread(io.BytesIO(data))
        if (largest := np.max(matrix.data if layout == "coordinate" else matrix, initial=0)) > 1:
            raise InputError(f"H must hold only 0 and 1, but has {largest}: perhaps {NOT_BINARY}")
        return Code.from_matrix(matrix)
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"not valid MatrixMarket: {error}") from None


def write_mtx(code: Code) -> str:
    from scipy.io import mmwrite

    comment = "\n".join(statements_of(code, "", None if code.staircase else code.z))
    file = io.BytesIO()
    mmwrite(file, code.matrix, comment=comment, field="integer", symmetry="general")
    return file.getvalue().decode()
