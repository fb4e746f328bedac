"""Signs that a table is not the edge list that it was taken for."""

import re

import numpy as np

from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError, warn
from .headers import Layout, are_one_kind, heading, is_number
from .tables import Table

#: A column is judged by so many of its cells, spread over the file.
_SAMPLE = 1_000
#: A table of numbers with more columns than this is seldom an edge list.
_NARROW = 4
_WHOLE = re.compile(r"-?\d+([.,]0+)?|\d(\.\d*[1-9])?e\+\d\d")
_TO_SETTLE = "If the first two columns are the ends after all, pass source=0, target=1."


def check_row_lengths(table: Table, layout: Layout) -> None:
    """Look for rows in which a separator inside a name or a number has shifted the cells."""
    sep, header = layout.sep, layout.header
    named = max((k + 1 for k, cell in enumerate(header) if cell), default=0)
    named = max(named, layout.source + 1, layout.target + 1, (layout.weight or 0) + 1)
    if header:
        suspects = table.filled(min(named, len(header)))
    else:
        suspects = (table.row_lengths > table.row_lengths.min(initial=table.n_columns)) & (
            sep == " "
        )
    for r in np.flatnonzero(suspects).tolist():
        line, cells = table.lines[r], table.row(r)
        fix = f"Quote a name or a decimal comma that holds {sep!r}, or pass skip_lines=[{line}]."
        said = f"The row on line {line} has more cells than"
        if not header:
            if not all(map(is_number, cells)):
                raise FuzzyInputError(f"{said} others: {show(cells)}. {fix} {_as_lists(layout)}")
        elif any(cells[len(header) :]):
            if (table.row_lengths == len(header) + 1).all():
                fix += (
                    f" If each row begins with its name, as R writes it, pass skip_lines="
                    f"[{layout.start}], source={layout.source + 1}, target={layout.target + 1}."
                )
            raise FuzzyInputError(f"{said} the header: {show(cells)}. {fix}")
        # Had the cells shifted, a last column of weights would have spilled a number.
        elif layout.weight != named - 1 or any(map(is_number, cells[named:])):
            warn(f"{said} the header names: {show(cells)}. The others are ignored. {fix}")
            return


def _as_lists(layout: Layout) -> str:
    rows = (
        "map(str.split, open(path))"
        if layout.sep == " "
        else f"csv.reader(open(path), delimiter={layout.sep!r})"
    )
    rows = f"list({rows})[{layout.start}:]" if layout.start else rows
    return (
        "If each row lists all of a node's neighbours, read them with nx.Graph([(row"
        f"[{layout.source}], v) for row in {rows} for v in row[{layout.target}:] if v])."
    )


def warn_of_further_targets(table: Table, layout: Layout) -> bool:
    """Warn if the rows look like adjacency lists, of which only one target would be read."""
    first, header = max(layout.source, layout.target, layout.weight or 0) + 1, layout.header
    if not table.filled(first).any() or layout.target < layout.source:
        return False
    if header and not (first < len(header) and are_one_kind(header[layout.target], header[first])):
        return False
    words = [cell for cell in _some(table.column(first)) if not is_number(cell)]
    nodes = {*table.column(layout.source), *table.column(layout.target)} if words else ()
    are_nodes = 3 * sum(word in nodes for word in words) > len(words)
    is_ragged = layout.weight is None and np.ptp(table.row_lengths) > 0
    if is_listed := header or are_nodes or is_ragged:
        r = int(table.filled(first).argmax())
        warn(
            f"Only one target was read from each row, but line {table.lines[r]} goes on: "
            f"{show(table.row(r))}. {_as_lists(layout)}"
        )
    return bool(is_listed)


def warn_of_two_kinds(names: list[str], sources: list[str], targets: list[str]) -> None:
    """Warn if two unlike headers seem to number their own kinds of node, which so have merged."""
    if len(names) < 2 or not sources or are_one_kind(*names) or any(map(is_number, names)):
        return
    # Each kind is numbered from 0 or 1, so the two columns share their first few numbers.
    fewer, more = sorted([set(sources), set(targets)], key=len)
    if not (shared := fewer & more & {"1", "2", "3"}) or not all(map(str.isdigit, fewer)):
        return
    loops = {u for u, v in zip(sources, targets, strict=True) if u == v}
    is_run = 4 < 2 * len(fewer) <= len(more) and max(map(int, fewer)) <= 1.2 * len(fewer)
    # A few nodes tied to themselves are chance. If most are, they are places with inner flows.
    if is_run or 0 < len(loops) <= max(len(fewer) / 2, 3):
        warn(
            f"The columns {names[0]!r} and {names[1]!r} share ids, such as {min(shared)!r}, and "
            "each became one node. If they hold two kinds of node, pass bipartite=True. If they "
            "hold one kind, pass bipartite=False."
        )


def names_weights(cell: str) -> bool:
    """Tell whether a cell is a usual header of weights."""
    return any(word in heading(cell) for word in ("weight", "score", "count", "value", "freq"))


def check_guessed_ends(table: Table) -> None:
    """Refuse a table without a header whose first two columns are unlikely to be the ends."""
    if table.n_columns < 3 or len(table) < 3:
        return
    if _is_matrix(table):
        raise FuzzyInputError(
            f"The file looks like a matrix of {len(table):,} rows and {table.n_columns:,} columns, "
            "not an edge list. Load it with numpy.loadtxt or pandas.read_csv, and pass that as the "
            f"graph. {_TO_SETTLE}"
        )
    first, second, third = (table.column(k) for k in range(3))
    if not all(map(str.isdigit, _some(third))):
        return
    # The two ends draw on the same ids, which a time or a row's number does not.
    before, after = _overlap(first, second), _overlap(second, third)
    is_loops = 2 * np.count_nonzero(first == second) > len(table)
    values = [float(x.replace(",", ".")) for x in _some(first) if is_number(x)]
    is_rising = values == sorted(values) and len(set(values)) > 1
    if after > 0.2 and (is_loops or 4 * before < after or (is_rising and before < after)):
        raise FuzzyInputError(
            f"The first column looks like a time or a row's number, as on line {table.lines[0]}: "
            f"{show(table.row(0))}. To read the next two, pass source=1, target=2. {_TO_SETTLE}"
        )


def _is_matrix(table: Table) -> bool:
    """Tell whether the cells are those of a matrix, perhaps with numbered rows or columns."""
    size, ends = (
        min(len(table), table.n_columns),
        [*_some(table.column(0)), *_some(table.column(1))],
    )
    is_square = abs(len(table) - table.n_columns) <= 1
    if table.n_columns > _NARROW:
        has_ids = len(set(ends)) > 2 and all(map(_WHOLE.fullmatch, ends))
        return all(map(is_number, filter(None, table.row(-1)))) and (is_square or not has_ids)
    if not is_square:
        return False
    cells = np.column_stack([table.column(k) for k in range(table.n_columns)])[-size:, -size:]
    return bool((cells == cells.T).all()) or all(not x.strip("0.,e+") for x in cells.diagonal())


def _some(column: np.ndarray) -> list[str]:
    """Return a sample of a column's cells that are not empty."""
    return [cell for cell in column[:: 1 + len(column) // _SAMPLE] if cell]


def _overlap(left: np.ndarray, right: np.ndarray) -> float:
    """Return the Jaccard index of the values in two columns."""
    ours, theirs = set(left), set(right)
    return len(ours & theirs) / len(ours | theirs)


def holds_numbers(column: np.ndarray) -> bool:
    """Tell whether most cells are numbers. Some may mark a missing value."""
    cells = _some(column)
    return 2 * sum(map(is_number, cells)) > len(cells)


def warn_of_unused_weights(table: Table, layout: Layout) -> None:
    """Warn of the columns of numbers that go unused, unless they count the rows or are all 1."""
    names, is_signed = list[str | int](), False
    row_names = [0] if layout.header[:1] == [""] else []  # as R and pandas write them
    for k in sorted(set(range(table.n_columns)) - {layout.source, layout.target, *row_names}):
        name, column = "".join(layout.header[k : k + 1]), table.column(k)
        if column[0].startswith("{'weight'"):
            warn(
                "The weights are written as dicts, which are ignored, so every edge counts as 1. "
                "Read the file with networkx.read_edgelist, or pass weight=False."
            )
            return
        has_values = _holds_signs(column) or (holds_numbers(column) and not _says_nothing(column))
        if "weight" in name.casefold() or has_values:
            names.append(name or k)
            is_signed |= any(cell.startswith(("-", "\N{MINUS SIGN}")) for cell in set(column))
    if names:
        # Where there are several, a file's own summary of them tends to come last.
        likeliest = next((x for x in names if "weight" in str(x).casefold()), names[-1])
        warn(
            "No column is headed 'weight', so every edge counts as 1"
            + (", even where a negative number or sign says otherwise" if is_signed else "")
            + (f". The columns {show(names)} hold numbers" if len(names) > 1 else "")
            + f". Pass weight={likeliest if layout.header else names[0]!r}, or False."
            + ("" if layout.header else " If the ends are other columns, pass source= and target=.")
        )


def _holds_signs(column: np.ndarray) -> bool:
    """Tell whether a column has "+" and "-", and nothing else."""
    signs = {"+", "-", "\N{MINUS SIGN}"}
    return set(_some(column)) <= signs and {"+"} < set(column) - {""} <= signs


def _says_nothing(column: np.ndarray) -> bool:
    """Tell whether a column is all 1, or numbers the rows."""
    if len(column) > 3 and column[0] in ("0", "1") and column[-1].isdigit():
        first = int(column[0])
        if int(column[-1]) == first + len(column) - 1:
            return list(column) == list(map(str, range(first, first + len(column))))
    return set(column) <= {"", "1", "1.0", "1,0"}


def warn_of_a_possible_header(table: Table, layout: Layout) -> None:
    """Warn if the first row's ends are words that no other row has, while the others connect."""
    sources, targets = table.column(layout.source), table.column(layout.target)
    if len(table) < 3 or is_number(sources[0]) or is_number(targets[0]):
        return
    others = {*sources[1:], *targets[1:]}
    if sources[0] not in others and targets[0] not in others and len(others) < 1.8 * len(table) - 2:
        warn(
            f"Line {table.lines[0]}, {show(table.row(0))}, was read as an edge, but looks like a "
            f"header. If it is one, pass source={sources[0]!r}, target={targets[0]!r}. If it is an "
            "edge, move it down."
        )
