"""Node labels and their row numbers."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.arrays import Ints
from ...runtime.once import once
from ..checks import REAL, is_a, listed, show, wrong_type
from ..errors import FuzzyInputError
from .order import order_by_name

_AMBIGUOUS = -2


@dataclass(frozen=True)
class Nodes:
    """A graph's nodes in order, or those that a result speaks of."""

    labels: Sequence[Hashable]
    #: igraph's vertex attributes "name" and "_nx_name", which are accepted for the labels.
    names: Sequence[Any] | None = None
    nx_names: Sequence[Any] | None = None
    #: Whether the labels are only the numbers of vertices or rows; ``None`` if that is not known.
    numbered: bool | None = False

    @classmethod
    def of_igraph(cls, g: Any, vertices: Sequence[int] | None = None) -> "Nodes":
        """Return some `vertices` of an igraph graph, or all."""
        sequence = g.vs if vertices is None else g.vs.select(vertices)
        names, nx_names = (
            sequence[key] if key in g.vertex_attributes() else None for key in ("name", "_nx_name")
        )
        if nx_names and (None in nx_names or len(set(nx_names)) < len(nx_names)):
            nx_names = None  # vertices were added or copied since the conversion
        return cls(range(g.vcount()) if vertices is None else vertices, names, nx_names, True)

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def namings(self) -> list[Sequence[Any]]:
        """The lists of names that the nodes go by; none if they have only numbers."""
        if self.numbered:
            return [names for names in (self.names, self.nx_names) if names]
        return [self.labels]

    @property
    def have_names(self) -> bool:
        """Whether a reader knows the nodes by words, not by numbers."""
        return bool(len(self) and self.namings) and isinstance(self.namings[0][0], str)

    @once
    def order(self) -> Ints | None:
        """The rows in the order of the nodes' names, unless they are in it, or have no names."""
        # A graph that came from NetworkX is ordered as it is there.
        return order_by_name(self.namings[-1]) if self.namings else None

    @once
    def ranks(self) -> Ints:
        """Each row's place in that order."""
        return np.arange(len(self)) if self.order is None else np.argsort(self.order)

    @once
    def _index(self) -> dict[Hashable, int]:
        index = {x: row for row, x in enumerate(self.nx_names or ()) if not isinstance(x, REAL)}
        seen = set()
        for row, name in enumerate(self.names or ()):
            if isinstance(name, str):  # as in igraph, a number means an index
                index[name] = _AMBIGUOUS if name in seen else row
                seen.add(name)
        index.update(zip(self.labels, range(len(self)), strict=True))
        return index

    def text(self, row: int) -> str:
        """Return what a reader knows the node by."""
        name = self.namings[0][row] if self.namings else None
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
        if row is None and isinstance(node, str) and self.numbered and not self.namings:
            raise FuzzyInputError(
                f"{argument} names {show(node)}, which is not a node of the graph: its nodes have "
                "only numbers. If the values are in the order of the graph's rows, pass them "
                "without their names, as series.to_numpy() does."
            )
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
        if any(same_order(nodes, own) for own in (self.labels, *self.namings)):
            return np.arange(len(self))
        if self.numbered and not all(map(self.has, nodes)):  # names that are numbers, perhaps
            for named in map(Nodes, self.namings):
                if all(map(named.has, nodes)):
                    return named.rows(nodes, argument)
        return np.array([self.row(node, argument) for node in nodes], dtype=np.intp)

    def pairs(self, pairs: Any, argument: str) -> Iterator[tuple[Any, Any, int, int]]:
        """Return each pair's two nodes and their rows. Only an iterator is checked lazily."""
        listed(argument, pairs, "an iterable of pairs of nodes")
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


def identities(lists: Sequence[Nodes]) -> list[Sequence[Hashable]]:
    """Return what each node is known by across the `lists`. This is the one rule for matching.

    Nodes go by name if every list has names, and else by their labels, which for vertices and
    rows are their numbers.
    """
    labels = [nodes.labels for nodes in lists]
    if not any(nodes.numbered and nodes.namings for nodes in lists):
        return labels
    if not all(_has_names(nodes, lists) for nodes in lists if len(nodes)):
        return labels

    def best_naming(k: int) -> Sequence[Hashable]:
        if len(own := lists[k].namings) < 2:
            return own[0] if own else ()
        others = set().union(*(x for j, y in enumerate(lists) if j != k for x in y.namings))
        return max(own, key=lambda names: not others.isdisjoint(names))

    return list(map(best_naming, range(len(lists))))


def _has_names(nodes: Nodes, lists: Sequence[Nodes]) -> bool:
    """Tell whether a list has names. In a plain dict or set, whole numbers are vertex indices.

    That is unless they cannot be, or are the vertices' names in their order.
    """
    if nodes.numbered is not None:
        return bool(nodes.namings)
    if same_order(nodes.labels, range(len(nodes))):
        return False
    vertices = [other for other in lists if other.numbered]
    if any(same_order(nodes.labels, names) for other in vertices for names in other.namings):
        return True
    if not all(isinstance(label, REAL) for label in nodes.labels):
        return True
    size, own = max(map(len, vertices)), set(nodes.labels)
    is_named = any(not own.isdisjoint(names) for other in vertices for names in other.namings)
    return is_named and not own <= set(range(size))


def refuse_twins(names: Sequence[Hashable], argument: str) -> None:
    """Refuse to match by `names` if two vertices have the same."""
    if len(set(names)) < len(names):
        raise FuzzyInputError(
            f"In {argument}, several vertices have the name "
            f"{show(Counter(names).most_common(1)[0][0])}, so they cannot be matched. "
            "Give each a name of its own, or delete the names to match by index."
        )
