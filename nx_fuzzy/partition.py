"""The result of a fit."""

from collections.abc import Hashable
from typing import Any, NoReturn

import scipy.sparse as sp

from .core.task import Solution
from .inputs.checks import within_limit
from .inputs.errors import optional_import
from .results.metadata import FitMetadata
from .results.notebook import html_table
from .results.storage import from_state, to_state
from .results.views import row_dicts

__all__ = ["FuzzyPartition"]


class FuzzyPartition:
    """Fuzzy communities with the details of their fit, as :func:`fit` returns them.

    It is immutable and can be pickled. `matrix`, `memberships` and `selection` give a
    new copy on each access, so keep it in a variable rather than ask for it in a loop.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> partition = nf.fit(nx.barbell_graph(4, 1), model="similarity", seed=1)
    >>> partition
    <FuzzyPartition: 9 nodes, 2 communities, model='similarity', modularity=0.429>
    >>> partition.matrix.shape
    (9, 2)
    """

    __slots__ = ("_metadata", "_solution")
    _solution: Solution
    _metadata: FitMetadata

    def __init__(self) -> None:
        raise TypeError("A FuzzyPartition is not built directly. Call nx_fuzzy.fit(G).")

    @classmethod
    def _of(cls, solution: Solution, metadata: FitMetadata) -> "FuzzyPartition":
        partition = cls.__new__(cls)
        partition._fill(solution, metadata)
        return partition

    def _fill(self, solution: Solution, metadata: FitMetadata) -> None:
        object.__setattr__(self, "_solution", solution)
        object.__setattr__(self, "_metadata", metadata)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes, in the order of the rows of `matrix`."""
        return self._metadata.nodes

    @property
    def matrix(self) -> sp.csr_array:
        """The memberships, a row per node and a column per community, as a SciPy CSR array."""
        return self._solution.memberships.copy()

    @property
    def memberships(self) -> dict[Any, dict[int, float]]:
        """The memberships as ``{node: {community: membership}}``."""
        rows = row_dicts(self._solution.memberships, self._metadata.communities)
        return dict(zip(self.nodes, rows, strict=True))

    @property
    def communities(self) -> tuple[int, ...]:
        """The key of each column of `matrix`, in rising order.

        From :func:`fit` they are 0 to c - 1. From :func:`refit` and :func:`fit_snapshots`
        keys last: one that ends leaves a gap, and is never given again.
        """
        return tuple(self._metadata.communities)

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return int(self._solution.memberships.shape[1])

    @property
    def model(self) -> str:
        """The model that ran: "similarity", "modularity" or "poisson"."""
        return self._metadata.model

    @property
    def resolution(self) -> float | None:
        """The modularity model's resolution: given, or estimated for the heaviest component.

        None for the other models, and where `density` took its place.
        """
        return self._solution.resolution

    @property
    def density(self) -> float | None:
        """The `density` that the fit was given, or None."""
        return self._solution.density

    @property
    def agreement(self) -> float | None:
        """How far another seed should give the same communities, from 0 to 1.

        It is an adjusted Rand index, forecast from the modularity model's starts and from the
        levels that came close. Near 1 the answer is firm, and below 0.6 another seed may well give
        another. None where no starts were compared: in the other models,
        with one start, from `initial`, after a :func:`refit` of a changed graph, and where
        `min_size` or `max_size` has merged or cut the communities that the starts found.
        """
        return self._solution.agreement

    @property
    def smoothing(self) -> float | None:
        """The modularity model's smoothing, given or estimated; None for the other models."""
        return self._solution.smoothing

    @property
    def neighbors(self) -> int | None:
        """How many of each node's strongest ties were fitted; None for all."""
        return self._metadata.neighbors

    @property
    def objective(self) -> float:
        """The model's ``D`` at these memberships, on the ties fitted, without isolated nodes.

        The modularity model lowers it among crisp partitions only. For the Poisson model it is
        minus the log-likelihood.
        """
        return self._solution.objective

    @property
    def modularity(self) -> float:
        """The :func:`fuzzy_modularity` of the returned memberships, with the fit's weights."""
        return self._metadata.modularity

    @property
    def converged(self) -> bool:
        """Whether the fit converged within `max_iter`."""
        return self._solution.converged

    @property
    def n_iter(self) -> int:
        """The steps that the winning start took; 3 for a whole fit of the modularity model."""
        return self._solution.n_iter

    @property
    def selection(self) -> dict[int, float]:
        """``{count: score}`` for each count tried; higher is better.

        The paper's model scores the fuzzy modularity of the undirected graph. The
        modularity model scores the modularity of the crisp partition times the root of the starts'
        agreement (on nearest neighbours, times the agreement itself), or 0 for a level that is too
        fine to count. The answer has the best score of the levels that it stands for. The Poisson
        model scores the nats per edge that it saves in describing the graph. A result stored before
        version 0.2 keeps the scores that it had, also in nats saved per edge.
        """
        return dict(self._solution.selection)

    def to_pandas(self) -> Any:
        """Return a table with a row per node, and its membership in each community as a column.

        The table is itself accepted as memberships.

        Returns
        -------
        pandas.DataFrame
            Indexed by node, with `communities` as column labels.

        Examples
        --------
        >>> import networkx as nx, nx_fuzzy as nf
        >>> table = nf.fit(nx.barbell_graph(4, 1), 2, seed=1).to_pandas()
        >>> table.loc[4].round(2).tolist()
        [0.5, 0.5]
        """
        pandas = optional_import("pandas", "pandas")
        n, count = self._solution.memberships.shape
        work = f"A table of {n:,} nodes by {count:,} communities"
        within_limit("max_cells", n * count, work, "Use .matrix or .memberships, which are sparse.")
        return pandas.DataFrame(
            self._solution.memberships.toarray(),
            index=pandas.Index(list(self._metadata.nodes), name="node", tupleize_cols=False),
            columns=pandas.Index(self._metadata.communities, dtype=int, name="community"),
        )

    def __repr__(self) -> str:
        resolution = "" if self.resolution is None else f", resolution={self.resolution:.3g}"
        density = "" if self.density is None else f", density={self.density:.3g}"
        thinned = "" if self.neighbors is None else f", neighbors={self.neighbors}"
        agreement = "" if self.agreement is None else f", agreement={self.agreement:.2f}"
        smoothing = f", smoothing={self.smoothing:.2g}" if self.smoothing else ""
        return (
            f"<FuzzyPartition: {len(self.nodes):,} nodes, {self.n_communities:,} communities, "
            f"model={self.model!r}{resolution}{density}{thinned}{smoothing}{agreement}"
            f", modularity={self.modularity:.3f}"
            f"{'' if self.converged else ', not converged'}>"
        )

    def _repr_html_(self) -> str:
        return html_table(repr(self)[1:-1], self._solution.memberships, self._metadata)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"A FuzzyPartition is immutable, so {name!r} cannot be changed.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FuzzyPartition):
            return NotImplemented
        of_the_graph = ["names", "nx_names", "numbered", "marks", "strength", "bridges", "n_ties"]
        ignored = dict.fromkeys([*of_the_graph, "given", "asked_count", "parts"])
        return self.__getstate__() | ignored == other.__getstate__() | ignored

    def __hash__(self) -> int:
        return hash((self._metadata.nodes, self._metadata.model, self.objective))

    def __getstate__(self) -> dict[str, Any]:
        return to_state(self._solution, self._metadata)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fill(*from_state(state))
