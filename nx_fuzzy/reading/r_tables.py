r"""The two habits of R's ``write.table``: row names without a header, and ``\"`` for a quote."""

import csv
import re

from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError
from .headers import COMMENT, ENDS, SEPARATORS, heading, is_number, split

#: So many rows are looked at.
_SAMPLE = 200


def with_quotes_doubled(line: str) -> str:
    r"""Write ``\"`` as CSV does, if the line's quotes pair up only that way."""
    quoted = r'"(?:[^"]|"")*"'
    if re.fullmatch(rf'(?:[^"]|(?<![^\s,;|]){quoted}(?![^\s,;|]))*', line):
        return line
    return line.replace('\\"', '""')


def row_names_separator(lines: list[str], sep: str | None, is_first_wanted: bool) -> str | None:
    """Return the separator, if the first line is a header that lacks a cell for the row numbers.

    R quotes them, unless it is told not to. Then they might be nodes, except under R's own headers
    V1 and V2, or beside nodes that are words in columns that are named as ends. If column 0 is
    wanted, that doubt is refused.
    """
    rows = [line for line in lines[1:_SAMPLE] if line.strip()]
    if not rows or COMMENT.match(lines[0]):
        return None
    for mark in sep or SEPARATORS + " ":
        try:
            header, *cells = split([lines[0], *rows], mark)
        except csv.Error:
            return None
        is_short = set(map(len, cells)) == {len(header) + 1}
        if len(header) < 2 or any(map(is_number, header)) or not is_short:
            continue
        names = [row[0] for row in cells]
        is_plain = header[:2] == ["V1", "V2"] or not any(is_number(row[1]) for row in cells)
        is_plain &= not is_first_wanted or tuple(map(heading, header[:2])) in ENDS
        if (is_plain or all(line.startswith('"') for line in rows)) and all(
            map(str.isdigit, names)
        ):
            return mark if len(set(names)) == len(names) else None
        if is_first_wanted and len(names) > 2 and names == [str(k + 1) for k in range(len(names))]:
            raise FuzzyInputError(
                f"Line 1, {show(header)}, is a cell shorter than the rows, whose first cells count "
                "them, as R's row names do. Pass skip_lines=[1], and number the columns as the "
                "rows have them: source=1, target=2, unless the first cells are nodes after all."
            )
    return None
