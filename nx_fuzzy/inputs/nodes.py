"""Node labels and their row numbers."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Ints
from ..runtime.loading import once
from .checks import is_a, show, wrong_type
from .errors import FuzzyInputError

_AMBIGUOUS = -2


@dataclass(frozen=True)
class Nodes:
    """A graph's nodes in order. `names` are igraph's vertex names, accepted as aliases."""

    labels: Sequence[Hashable]
    names: Sequence[Any] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    @once
    def _index(self) -> dict[Hashable, int]:
        index: dict[Hashable, int] = {}
        for row, name in enumerate(self.names or ()):
            if isinstance(name, str):  # as in igraph, a number always means an index
                index[name] = _AMBIGUOUS if name in index else row
        index.update(zip(self.labels, range(len(self)), strict=True))
        return index

    def text(self, row: int) -> str:
        """Return what a reader knows the node by."""
        name = self.names[row] if self.names else None
        return str(self.labels[row] if name is None else name)

    def show(self, row: int) -> str:
        """Return the node as a message names it."""
        name = self.names[row] if self.names else None
        return show(self.labels[row]) if name is None else f"{row} ({show(name)})"

    def has(self, node: Any) -> bool:
        """Tell whether `node` is a node or a vertex name."""
        return isinstance(node, Hashable) and node in self._index

    def row(self, node: Any, argument: str) -> int:
        """Return the row of `node`, which came in `argument`."""
        try:
            row = self._index.get(node)
        except TypeError:
            raise wrong_type(f"A node in {argument}", node, "hashable") from None
        if row is None and is_a(node, "igraph", "Vertex"):
            return self.row(node.index, argument)
        if row is None:
            raise FuzzyInputError(
                f"{argument} names {show(node)}, which is not a node of the graph. Use the graph's "
                f"own labels, such as {show(list(self.labels[:3]))}, or remove it."
            )
        if row == _AMBIGUOUS:
            raise FuzzyInputError(
                f"{argument} names {show(node)}, but several vertices have that name. Use an index."
            )
        return row

    def rows(self, nodes: Iterable[Any], argument: str) -> Ints:
        """Return the rows of `nodes`."""
        nodes = list(nodes)
        if len(nodes) == len(self) and same_order(nodes, self.labels):
            return np.arange(len(self))
        return np.array([self.row(node, argument) for node in nodes], dtype=np.intp)

    def pairs(self, pairs: Any, argument: str) -> Iterator[tuple[Any, Any, int, int]]:
        """Return each pair's two nodes and their rows. Only an iterator is checked lazily."""
        if isinstance(pairs, str) or not (
            isinstance(pairs, Iterable) or is_a(pairs, "igraph", "EdgeSeq")
        ):
            raise wrong_type(argument, pairs, "an iterable of pairs of nodes")
        checked = (self._pair(pair, argument) for pair in pairs)
        return checked if isinstance(pairs, Iterator) else iter(list(checked))

    def _pair(self, pair: Any, argument: str) -> tuple[Any, Any, int, int]:
        if is_a(pair, "igraph", "Edge"):
            pair = pair.tuple
        ends = () if isinstance(pair, str) or not isinstance(pair, Iterable) else tuple(pair)
        if len(ends) != 2:
            raise wrong_type(f"Each item of {argument}", pair, "a pair of nodes (u, v)")
        return ends[0], ends[1], self.row(ends[0], argument), self.row(ends[1], argument)

    def keyed(self, values: Iterable[Any]) -> dict[Any, Any]:
        """Return ``{node: value}``."""
        return dict(zip(self.labels, values, strict=True))


def same_order(left: Sequence[Any], right: Sequence[Any]) -> bool:
    """Tell whether two lists of nodes are equal."""
    try:
        return left is right or (len(left) == len(right) and tuple(left) == tuple(right))
    except (TypeError, ValueError):  # a NumPy scalar met a tuple, and broadcast
        return False
