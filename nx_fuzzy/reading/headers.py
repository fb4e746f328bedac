"""Find a delimited file's separator, its header and the columns of its edges."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from ..inputs.checks import integer, show
from ..inputs.errors import FuzzyInputError
from ..inputs.nodes.labels import clean

SEPARATORS = ",;\t|"
ENDS = (("source", "target"), ("from", "to"), ("v1", "v2"))  # the last are R's default names
#: The part of a header that tells which end it is, as in "node1" or "from_id".
_END = re.compile(
    r"source|target|from|src|dst|dest(ination)?|origin|sender|receiver|recipient|cit(ing|ed)|ego"
    r"|home|work(place)?|residence"
    r"|alter|head|tail|whom?|(?<![a-z])(to|[abijuvxy])(?![a-z])|to(?=node|id)|(?<=[a-z]{3})[ab]$|e[re]$|\d"
)
#: The header is looked for this far down, which is past any title. It wraps over a few lines.
_TITLE_LINES, _WRAPPED_LINES = 200, 10
#: Above the first row of edges are at most so many lines, comments included.
_TOP = 20_000
#: A comment's mark is followed by a space, which a hashtag's is not.
COMMENT = re.compile(r"[#%]+( +|\s*$)|%%")
_NUMBER = re.compile(r"[-+\u2212]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")


class Layout(NamedTuple):
    """Where the edges are. `header` is empty if the columns go by number."""

    #: The index of the first line below the header.
    start: int
    sep: str
    header: list[str]
    source: int
    target: int
    weight: int | None = None


def split(lines: Iterable[str], sep: str, *, strict: bool = False) -> Any:
    """Return a ``csv.reader``. A space as `sep` stands for any run of spaces and tabs."""
    if sep == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=sep, skipinitialspace=True, strict=strict)


def heading(cell: str) -> str:
    """Return a header as it is compared: in any case, however it wraps, and without a first "#"."""
    return " ".join(cell.casefold().removeprefix("#").split())


def are_one_kind(source: str, target: str) -> bool:
    """Tell whether two headers name the two ends of an edge between nodes of one kind."""
    first, second = (_END.sub("", heading(name)).strip("_-. ") for name in (source, target))
    return first == second and heading(source) != heading(target) and bool(source and target)


def is_number(cell: str) -> bool:
    """Tell whether a cell is a plain number, with either decimal mark."""
    return cell.isdigit() or _NUMBER.fullmatch(cell) is not None


def find_layout(lines: list[str], wanted: Sequence[Any], sep: str | None) -> Layout:
    """Find the `wanted` columns. Spaces separate them only if nothing else does."""
    source, target, weight = wanted
    # The csv module refuses a very long cell, which no header has, even if it wraps.
    letters = csv.field_size_limit() // (_WRAPPED_LINES + 1)
    lines = [line[:letters] for line in lines[:_TOP]]
    for name, value in zip(("source", "target", "weight"), wanted, strict=True):
        if not (value is None or isinstance(value, str) or (value is False and name == "weight")):
            integer(name, value, 0)
    choices = [(a if source is None else source, b if target is None else target) for a, b in ENDS]
    has_header = any(isinstance(name, str) for name in (*choices[0], weight))
    marks = [sep] if sep else [SEPARATORS, " "]
    for some in marks:
        if has_header and (found := list(_headers(lines, choices, some))):
            return _with_weight(_likeliest(found, lines), weight)
        if not has_header and (layout := _by_number(lines, choices[0], some)):
            return _with_weight(layout, weight)._replace(header=[])
    # Collections such as SNAP and KONECT have no header, and two ids at the start of each line.
    for some in marks if source is None and target is None and not isinstance(weight, str) else ():
        if (layout := _by_number(lines, (0, 1), some)) and all(map(is_number, layout.header[:2])):
            return _with_weight(layout, weight)._replace(header=[])

    number, text = next(((k, x.strip()) for k, x in enumerate(lines, 1) if x.strip()), (1, ""))
    names = " or ".join(dict.fromkeys(f"{a!r} and {b!r}" for a, b in choices[:2]))
    raise FuzzyInputError(
        f"No row has the headers {names}; line {number} is {show(text)}. Name the columns with "
        "source= and target=, or number them from 0 if there is no header. An unusual separator "
        f"needs sep=. For a matrix, pass {_reads_matrix(lines, text)} itself as the graph."
    )


def _reads_matrix(lines: list[str], header: str) -> str:
    """Return the call that reads a labelled matrix with this file's separator and decimal mark."""
    sep = _in_order(SEPARATORS, header)[0]
    if sep == "," or sep not in header:
        return "pandas.read_csv(path, index_col=0)"
    has_commas = any(re.search(r"\d,\d", line) for line in lines[1:_TITLE_LINES])
    return f"pandas.read_csv(path, index_col=0, sep={sep!r}" + ", decimal=','" * has_commas + ")"


def _in_order(marks: str, line: str) -> list[str]:
    """Put first the separators that a line has. A comma is the likeliest inside a cell."""
    return sorted(marks, key=lambda mark: mark == "," or mark not in line)


def _headers(lines: list[str], choices: list[tuple[Any, Any]], marks: str) -> Iterator[Layout]:
    """Yield each row that has the names of both ends, even if it is written as a comment."""
    for index, line in enumerate(lines[:_TITLE_LINES]):
        first = line[comment.end() :] if (comment := COMMENT.match(line)) else line
        for mark, ends in product(_in_order(marks, line), choices):
            reader = split([first, *lines[index + 1 : index + _WRAPPED_LINES]], mark)
            header = list(map(clean, next(reader, [])))
            sources, targets = (_columns(header, name) for name in ends)
            if not (sources and targets) or sources == targets:
                continue
            if mark == " " and comment and targets[0] != sources[0] + 1:
                continue  # a sentence
            for name in ends:
                _column(header, name, index + 1)  # refuses a name that is there twice
            yield Layout(index + reader.line_num, mark, header, sources[0], targets[0])
            break


def _likeliest(found: list[Layout], lines: list[str]) -> Layout:
    """Return the first header, unless it is a title such as "From,2026-01-01,To,2026-03-31"."""

    def faults(layout: Layout) -> tuple[bool, bool]:
        has_values = any(cell[:1].isdigit() for cell in layout.header)
        return has_values, abs(layout.source - layout.target) > 1

    best = found[0]
    for later in found[1:]:
        between = split(lines[best.start : later.start - 1], best.sep)
        has_edges = any(sum(map(bool, cells)) >= sum(map(bool, best.header)) for cells in between)
        is_commented = COMMENT.match(lines[best.start - 1]) and not COMMENT.match(
            lines[later.start - 1]
        )
        if not has_edges and (faults(later) < faults(best) or is_commented):
            best = later
    return best


def _by_number(lines: list[str], ends: Sequence[Any], marks: str) -> Layout | None:
    """Find the first row that has the columns `ends`, and give it as the header."""
    rows = ((k, line) for k, line in enumerate(lines) if not COMMENT.match(line))
    for index, line in (row for row, _ in zip(rows, range(_TITLE_LINES), strict=False)):
        # KONECT separates the ids by a space, and what follows by tabs.
        is_mixed = marks == SEPARATORS and re.match(r"\d+ \d+\t", line)
        for mark in " " if is_mixed else _in_order(marks, line):
            cells = list(map(clean, next(split([line], mark), [])))
            if any(cells) and max(ends) < len(cells) and ends[0] != ends[1]:
                return Layout(index, mark, cells, ends[0], ends[1])
    return None


def _with_weight(layout: Layout, weight: Any) -> Layout:
    if weight is False:
        return layout
    column = _column(layout.header, "weight" if weight is None else weight, layout.start)
    if column is None and weight is not None:
        raise FuzzyInputError(
            f"weight={weight!r} is not a column of the file. Use one of {show(layout.header)}."
        )
    return layout._replace(weight=column)


def _columns(header: list[str], name: str | int) -> list[int]:
    """Return the columns that have this name, or this number."""
    if not isinstance(name, str):
        return [name] if name < len(header) and any(header) else []
    found = [k for k, cell in enumerate(header) if heading(cell) == heading(clean(name))]
    return [k for k in found if header[k] == name] or found


def _column(header: list[str], name: str | int, line: int) -> int | None:
    found = _columns(header, name)
    if len(found) > 1:
        raise FuzzyInputError(
            f"The header on line {line} has {name!r} twice. Rename one, or give its number, from 0."
        )
    return found[0] if found else None
