"""Matrix Market's files, which SciPy reads."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from ..core.arrays import Floats
from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError
from .declared import Declaration, check_sizes

BANNER = re.compile(r"\s*%+\s*MatrixMarket", re.IGNORECASE)
#: A line that is not two indices and some numbers. SciPy would read as much of it as it can, and so
#: take "0,5" for 0 without a word.
_MALFORMED = re.compile(r"^(?![ \t]*(\d+[ \t]+\d+([ \t]+[-+.\deE]+)*)?[ \t]*$).*", re.MULTILINE)


def read_market(
    lines: list[str], first: int, wanted: Sequence[Any]
) -> tuple[list[str], list[str], Floats | None, Declaration]:
    """Return the sources, targets and weights of all entries, and what the file declares.

    The banner is ``lines[first]``. A symmetric file gives the entries of both triangles.
    """
    source, target, weight = wanted
    if (source, target) not in [(None, None), (0, 1), (1, 0)] or weight not in (None, False, 2):
        raise FuzzyInputError(
            "A Matrix Market file has its ends in the columns 0 and 1, and its weights in column "
            "2. Drop source, target and weight."
        )
    start = next((k for k in range(first, len(lines)) if lines[k].strip()[:1] not in "%"), first)
    # The lines above the sizes stay as comments, so that SciPy counts the lines as the file does.
    head = BANNER.sub("%%MatrixMarket", lines[first].strip()).replace("integer", "real")
    head += "\n%" * (start - 1)
    body = re.sub(r"\r\n?", "\n", "".join(x or "\n" for x in lines[start:]))
    body = body.replace("D", "e").replace("d", "e")  # Fortran's 1.5D+00
    body = body.replace(",", " ") if "," in lines[start] else body
    if bad := _MALFORMED.search(body):
        line = start + 1 + body.count("\n", 0, bad.start())
        raise FuzzyInputError(
            f"Line {line} of this Matrix Market file is {show(lines[line - 1].strip())}, and not "
            "two whole numbers and perhaps a weight with a decimal point. Correct it."
        )
    data = f"{head}\n{body}\n".encode()
    *shape, n_rows, listing, field, _ = _by_scipy(scipy.io.mminfo, data)
    if listing != "coordinate" or (field == "complex" and weight is not False):
        kind = "complex numbers" if listing == "coordinate" else "a whole matrix"
        raise FuzzyInputError(
            f"This Matrix Market file lists {kind}, not edges and their weights. Pass "
            "abs(scipy.io.mmread(path)), or a part of that matrix, as the graph."
        )
    is_square = shape[0] == shape[1]
    declared = Declaration(
        start + 1, is_bipartite=not is_square, shape=(shape[0], shape[1]), n_rows=n_rows,
        line=start + 1, is_general=is_square,
    )  # fmt: skip
    check_sizes(declared, len(body.strip().splitlines()) - 1)
    matrix = _by_scipy(scipy.io.mmread, data, spmatrix=False)
    ends = [list(map(str, (side + 1).tolist())) for side in (matrix.row, matrix.col)]
    is_plain = weight is False or (field == "pattern" and (matrix.data == 1).all())
    if not (is_plain or np.isfinite(matrix.data).all()):
        raise FuzzyInputError(
            "A weight is too large for a float. Correct it, or pass weight=False."
        )
    weights = None if is_plain else matrix.data.astype(float)
    if source == 1:
        return ends[1], ends[0], weights, declared.reversed()
    return ends[0], ends[1], weights, declared


def _by_scipy(read: Any, data: bytes, **options: Any) -> Any:
    try:
        return read(io.BytesIO(data), **options)
    except (ValueError, OverflowError) as error:
        raise FuzzyInputError(
            f"This Matrix Market file cannot be read. {str(error).rstrip('.')}. Correct it, or "
            "delete the lines above the edges to read them as a plain list."
        ) from None
