"""Memberships in any form to a checked matrix, in the rows of the right nodes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Ints, Mask, Sparse
from ...core.memberships.matrices import dominant, drop_empty_columns, one_hot, spread_rows
from ...core.rows import entry_rows, per_entry, row_lengths, row_sums
from ..checks import REAL, is_a, show, wrong_type
from ..errors import FuzzyInputError, warn
from ..graphs.reader import Graph, check_igraph
from ..graphs.weights import read_weights
from ..nodes.labels import is_error, lookalikes
from ..nodes.matching import Nodes, identities, refuse_twins, same_order
from ..nodes.values import read_attribute
from .forms import Entries, read_entries


@dataclass(frozen=True)
class Memberships:
    """Checked memberships: a row of `matrix` per node, and a column per key."""

    nodes: Nodes
    matrix: Sparse
    keys: Sequence[Hashable]
    #: As in `Entries`.
    form: str = "row"
    fit: Any = None
    #: Whether the rows came without nodes, in the order of some graph.
    by_position: bool = False
    #: The nodes that node sets left out. Each has got a community of its own.
    left_out: Mask | None = None

    @classmethod
    def of(cls, graph: Graph, matrix: Sparse) -> "Memberships":
        """Wrap the memberships of a fit, whose communities are numbered from 0."""
        return cls(graph.nodes, matrix, range(matrix.shape[1]))


def read_memberships(
    memberships: Any,
    graph: Graph | None = None,
    argument: str = "memberships",
    *,
    partial: bool = False,
    blanks: bool = False,
    weighted: bool = True,
) -> Memberships:
    """Check `memberships` against `graph`, and drop empty communities.

    With `partial`, a node may be left out, and then has an empty row. With `blanks`, so
    has a node that is listed without a community. `weighted` says that the graph's weights will
    be used along with the memberships.
    """
    entries = _parsed(memberships, graph, argument)
    return _checked(entries, graph, argument, partial, blanks, weighted)


def _parsed(memberships: Any, graph: Graph | None, argument: str) -> Entries:
    if isinstance(memberships, str):
        if graph is None:
            raise wrong_type(
                argument, memberships, "the memberships themselves when there is no graph"
            )
        memberships = read_attribute(graph, memberships, argument)
    return read_entries(memberships, graph.nodes if graph else None, argument)


def _checked(
    entries: Entries, graph: Graph | None, argument: str = "memberships", partial: bool = False,
    blanks: bool = False, weighted: bool = True,
) -> Memberships:  # fmt: skip
    if graph is not None:
        nodes = graph.nodes
    else:
        owners = range(entries.n_rows) if entries.owners is None else entries.owners
        nodes = entries.source or Nodes(owners, numbered=None)

    # Methods that find overlaps, such as clique percolation, leave many nodes in no community.
    may_leave_out = entries.form == "sets" and argument == "memberships"
    positions = _positions(entries, nodes, argument, partial or may_leave_out)
    rows = positions[entries.rows]

    def name(k: int) -> str:
        key = show(entries.keys[entries.columns[k]])
        return f"In {argument}, the membership of node {nodes.show(rows[k])} in community {key}"

    values = read_weights(entries.values, name, blank=np.nan)
    index = rows.astype(np.int32), entries.columns.astype(np.int32)
    matrix = sp.csr_array((values, index), shape=(len(nodes), len(entries.keys)))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    _rescale(
        matrix,
        positions[row_lengths(matrix)[positions] > 0] if blanks else positions,
        nodes,
        argument,
    )
    matrix, kept = drop_empty_columns(matrix)
    if (
        graph is not None
        and entries.owners is not None
        and len(positions) == len(nodes)
        and not partial
    ):
        _warn_if_misread(graph, entries, positions, matrix, argument)
    if graph is not None and entries.fit and weighted and argument == "memberships":
        _warn_if_reweighted(graph, entries.fit, positions)
    keys = [entries.keys[k] for k in kept.tolist()]
    if entries.form == "label" and any(isinstance(key, str) for key in keys):
        _warn_of_spellings(keys, argument)
    left_out = None
    if may_leave_out and len(positions) < len(nodes):
        rest = np.flatnonzero(left_out := row_lengths(matrix) == 0)
        alone = spread_rows(one_hot(np.arange(len(rest)), len(rest)), rest, len(nodes))
        matrix = sp.csr_array(sp.hstack([matrix, alone], "csr"))
        keys += range(len(entries.keys), len(entries.keys) + len(rest))
    by_position = entries.owners is None
    return Memberships(nodes, matrix, keys, entries.form, entries.fit, by_position, left_out)


def check_partition(partition: Any) -> None:
    """Refuse anything but a `FuzzyPartition`."""
    if not is_a(partition, "nx_fuzzy.partition", "FuzzyPartition"):
        raise wrong_type("partition", partition, "the FuzzyPartition that fit returns")


def check_fit_of(g: Any, partition: Any) -> None:
    """Refuse a `partition` whose nodes are not the vertices of the igraph graph `g`."""
    check_igraph(g)
    check_partition(partition)
    theirs, ours = identities([partition._metadata.source, Nodes.of_igraph(g)])
    if partition.nodes != tuple(range(g.vcount())) or not _are_in_place(theirs, ours):
        raise FuzzyInputError(
            f"partition has the nodes {show(list(theirs))}, not this graph's {g.vcount()} "
            "vertices in their order. Pass the graph that was fitted."
        )


def community_numbers(keys: Sequence[Any]) -> dict[Any, int]:
    """Keep keys that are whole numbers from 0 up; number other labels, and vast ones, in order."""
    if all(isinstance(k, REAL) and 0 <= k <= 2**53 and k == int(k) for k in keys):
        return {key: int(key) for key in keys}
    return {key: position for position, key in enumerate(keys)}


def _positions(entries: Entries, nodes: Nodes, argument: str, partial: bool) -> Ints:
    """Return the graph's row for each given row, and check that each node comes once."""
    if entries.owners is None:
        if entries.n_rows != len(nodes):
            raise FuzzyInputError(
                f"{argument} has {entries.n_rows} rows, but the graph has {len(nodes)} nodes. "
                "Give it one row per node, in node order."
            )
        return np.arange(len(nodes))
    positions = _matched(entries, nodes, argument)
    seen = np.bincount(positions, minlength=len(nodes))
    if (seen > 1).any() or len(set(entries.owners)) < len(positions):
        node = nodes.show(int(seen.argmax()))
        raise FuzzyInputError(f"{argument} names node {node} twice. Give each node one row.")
    if not partial and not seen.all():
        raise FuzzyInputError(
            f"{argument} misses node {nodes.show(int(seen.argmin()))} ({(seen == 0).sum()} "
            "in all). Give every node a community, or pass the subgraph of those that have one."
        )
    return positions


def _matched(entries: Entries, nodes: Nodes, argument: str) -> Ints:
    """Return the row of each owner: by name if both sides have names, and else by label."""
    if entries.source is None or entries.source is nodes:
        return nodes.rows(entries.owners or (), argument)
    theirs, ours = identities([entries.source, nodes])
    if theirs is entries.source.labels and ours is nodes.labels:
        return nodes.rows(theirs, argument)
    if _are_in_place(theirs, ours):
        is_same = same_order(theirs, ours)
        return np.arange(len(ours)) if is_same else nodes.rows(entries.source.labels, argument)
    refuse_twins(ours, "G")
    return Nodes(ours).rows(theirs, argument)


def _are_in_place(theirs: Sequence[Hashable], ours: Sequence[Hashable]) -> bool:
    """Tell whether no name has moved. Some, or all, may have been changed since the result."""
    if same_order(theirs, ours):
        return True
    known = set(ours)
    return len(theirs) == len(ours) and all(
        a not in known or a == b for a, b in zip(theirs, ours, strict=True)
    )


def _warn_if_misread(
    graph: Graph, entries: Entries, positions: Ints, matrix: Sparse, argument: str
) -> None:
    """Warn if whole numbers can be names or positions, and the other reading suits the edges."""
    nodes, n = graph.nodes, len(graph.nodes)
    is_settled = entries.source is not None and entries.source.namings
    names = next((x for x in nodes.namings if n and isinstance(x[0], int | np.integer)), None)
    if is_settled or names is None or graph.is_dense or same_order(names, range(n)):
        return
    if set(names) != set(range(n)) or set(entries.owners or ()) != set(names):
        return
    owners, labels = np.array(entries.owners, dtype=int), dominant(matrix)
    is_by_position = np.array_equal(positions, owners)
    other = np.empty_like(labels)
    other[np.argsort(names)[owners] if is_by_position else owners] = labels[positions]
    ends = entry_rows(graph.adjacency), graph.adjacency.indices
    inside, otherwise = (np.count_nonzero(x[ends[0]] == x[ends[1]]) for x in (labels, other))
    if otherwise - inside > max(graph.adjacency.nnz / 4, 20):  # more than chance would make it
        read, meant = ("position", "name") if is_by_position else ("name", "position")
        warn(
            f"The numbers in {argument} were matched to the nodes by {read}, but suit the graph "
            f"far better by {meant}. If they come from another copy of the graph, pass that copy, "
            "or a FuzzyPartition or igraph clustering that knows the nodes' names."
        )


def _warn_of_spellings(keys: Sequence[Hashable], argument: str) -> None:
    if alike := lookalikes(keys):
        warn(
            f"In {argument}, some labels differ only in spaces, case or how they are written, and "
            f"stay separate groups: {alike[:5]!a}. If they are one, spell them alike."
        )
    if errors := [key for key in keys if is_error(str(key))]:
        warn(
            f"In {argument}, {show(errors)} became groups. If they mark missing labels, replace "
            "them with None."
        )


def _warn_if_reweighted(graph: Graph, fit: Any, positions: Ints) -> None:
    """Warn if a fit's graph had as many edges as this one, but other strengths in any unit."""
    if fit.n_ties != graph.n_entries or not (now := graph.strength[positions]).any():
        return
    ratios = fit.strength[now > 0] / now[now > 0]
    # No warning is due if only a few weights were edited since the fit, or if the same weights lie
    # on other nodes.
    are_many = np.mean(~np.isclose(ratios, np.median(ratios), 1e-3, 0)) > 0.1
    if are_many and not np.array_equal(np.sort(fit.strength), np.sort(now)):
        warn(
            "This result was fitted on other weights than it is now read with. Pass the same "
            "weight= to both calls. Note that community_fuzzy follows igraph, and is unweighted "
            "without weights=, while the other calls use the attribute 'weight' unless they get "
            "weight=None."
        )


def _rescale(memberships: Sparse, rows: Ints, nodes: Nodes, argument: str) -> None:
    """Rescale, in place, the `rows` that miss 1 by rounding, and refuse those that miss by more."""
    sums = row_sums(memberships)
    allowed = np.clip(0.0005 * np.diff(memberships.indptr), 0.005, 0.1) + 1e-9
    off = rows[(np.abs(sums - 1) > allowed)[rows]]
    if len(off):
        raise FuzzyInputError(
            f"In {argument}, the memberships of node {nodes.show(off[0])} sum to {sums[off[0]]:g}, "
            "not 1. Give the node a community, or divide its memberships by their sum."
        )
    memberships.data /= per_entry(memberships, np.where(np.abs(sums - 1) > 1e-12, sums, 1.0))


def union(lists: Sequence[Sequence[Hashable]], argument: str) -> tuple[int, list[Ints]]:
    """Number the nodes as they first appear; return how many there are, and each list's numbers."""
    if all(same_order(nodes, lists[0]) for nodes in lists[1:]):
        n = len(lists[0]) if lists else 0
        return n, [np.arange(n)] * len(lists)
    for nodes in lists:
        refuse_twins(nodes, argument)
    index = {node: k for k, node in enumerate(dict.fromkeys(chain.from_iterable(lists)))}
    return len(index), [np.fromiter(map(index.__getitem__, x), np.intp, len(x)) for x in lists]


def read_several(given: Mapping[str, Any]) -> list[Memberships]:
    """Read memberships, each under its argument's name, into rows for all of their nodes."""
    found = [read_memberships(value, None, name, blanks=True) for name, value in given.items()]
    # Rows by position stand for the nodes of a result that has as many, in its order.
    ordered = {len(x.nodes): x.nodes for x in found if not x.by_position and x.form != "sets"}
    nodes = [ordered.get(len(x.nodes), x.nodes) if x.by_position else x.nodes for x in found]
    n, rows = union(identities(nodes), " or ".join(given))
    return [
        Memberships(Nodes(range(n)), spread_rows(x.matrix, own, n), x.keys)
        for x, own in zip(found, rows, strict=True)
    ]


def read_for_part(memberships: Any, graph: Graph) -> tuple[Memberships, Ints]:
    """Read memberships of `graph`, or of a whole of which it is a part; and its nodes' rows."""
    entries = _parsed(memberships, graph, "memberships")
    if len(set(entries.owners or ())) > len(graph.nodes):
        whole = _checked(entries, None)
        theirs, ours = identities([whole.nodes, graph.nodes])
        # A part of a matrix, or of an igraph graph without names, has numbers of its own.
        is_renumbered = graph.nodes.numbered and ours is graph.nodes.labels
        if not is_renumbered and set(ours) < set(theirs):
            return whole, Nodes(theirs).rows(ours, "G")
    return _checked(entries, graph), np.arange(len(graph.nodes))
