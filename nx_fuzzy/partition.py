"""The result of a fit."""

from collections.abc import Hashable, Sequence
from typing import Any, NoReturn

import numpy as np
import scipy.sparse as sp

from .core.task import Solution
from .inputs.checks import stored_version, within_limit
from .inputs.errors import optional_import
from .results.containers import row_dicts

__all__ = ["FuzzyPartition"]

_DETAILS = ("resolution", "objective", "converged", "n_iter", "selection")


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

    __slots__ = ("_model", "_modularity", "_nodes", "_solution")
    _nodes: tuple[Hashable, ...]
    _model: str
    _solution: Solution
    _modularity: float

    def __init__(self) -> None:
        raise TypeError("A FuzzyPartition is not built directly. Call nx_fuzzy.fit(G).")

    @classmethod
    def _of(
        cls, nodes: Sequence[Hashable], model: str, solution: Solution, modularity: float
    ) -> "FuzzyPartition":
        partition = cls.__new__(cls)
        partition._fill(
            _nodes=tuple(nodes), _model=model, _solution=solution, _modularity=modularity
        )
        return partition

    def _fill(self, **fields: Any) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes, in the order of the rows of `matrix`."""
        return self._nodes

    @property
    def matrix(self) -> sp.csr_array:
        """The degrees, a row per node and a column per community, as a SciPy CSR array."""
        return self._solution.degrees.copy()

    @property
    def memberships(self) -> dict[Any, dict[int, float]]:
        """The degrees as ``{node: {community: degree}}``."""
        return dict(zip(self._nodes, row_dicts(self._solution.degrees), strict=True))

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return int(self._solution.degrees.shape[1])

    @property
    def model(self) -> str:
        """The model that ran: "similarity" or "modularity"."""
        return self._model

    @property
    def resolution(self) -> float | None:
        """The modularity model's resolution, given or estimated; None for the paper's model."""
        return self._solution.resolution

    @property
    def objective(self) -> float:
        """The model's ``D`` at the returned degrees, isolated nodes left out."""
        return self._solution.objective

    @property
    def modularity(self) -> float:
        """The :func:`fuzzy_modularity` of the returned degrees, with the fit's weights."""
        return self._modularity

    @property
    def converged(self) -> bool:
        """Whether the fit converged within `max_iter`."""
        return self._solution.converged

    @property
    def n_iter(self) -> int:
        """The steps or sweeps that the winning start took."""
        return self._solution.n_iter

    @property
    def selection(self) -> dict[int, float]:
        """``{count: score}`` for each count tried; higher is better.

        The paper's model scores the fuzzy modularity of the undirected graph. The
        modularity model scores the description length saved over one community, in
        nats per edge.
        """
        return dict(self._solution.selection)

    def to_pandas(self) -> Any:
        """Return a table with a row per node, and its degree in each community as a column.

        The table is itself accepted as memberships.

        Returns
        -------
        pandas.DataFrame
            Indexed by node, with the community numbers as column labels.

        Examples
        --------
        >>> import networkx as nx, nx_fuzzy as nf
        >>> table = nf.fit(nx.barbell_graph(4, 1), 2, seed=1).to_pandas()
        >>> table.loc[4].round(2).tolist()
        [0.5, 0.5]
        """
        pandas = optional_import("pandas", "pandas")
        n, count = self._solution.degrees.shape
        work = f"A table of {n:,} nodes by {count:,} communities"
        within_limit("max_cells", n * count, work, "Use .matrix or .memberships, which are sparse.")
        return pandas.DataFrame(
            self._solution.degrees.toarray(),
            index=pandas.Index(list(self._nodes), name="node", tupleize_cols=False),
            columns=pandas.RangeIndex(count, name="community"),
        )

    def __repr__(self) -> str:
        resolution = "" if self.resolution is None else f", resolution={self.resolution:.3g}"
        return (
            f"<FuzzyPartition: {len(self._nodes):,} nodes, {self.n_communities:,} communities, "
            f"model={self.model!r}{resolution}, modularity={self.modularity:.3f}"
            f"{'' if self.converged else ', not converged'}>"
        )

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"A FuzzyPartition is immutable, so {name!r} cannot be changed.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FuzzyPartition):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self._nodes, self._model, self.objective))

    def __getstate__(self) -> dict[str, Any]:
        # Built-in types only, so that a pickle outlives NumPy's and SciPy's versions and ours.
        degrees = self._solution.degrees
        return {
            "version": 1,
            "nodes": list(self._nodes),
            "n_communities": self.n_communities,
            "indptr": degrees.indptr.tolist(),
            "indices": degrees.indices.tolist(),
            "degrees": degrees.data.tolist(),
            **{name: getattr(self, name) for name in ("model", "modularity", *_DETAILS)},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored_version(state, "FuzzyPartition", 1)
        index = (np.array(state[name], dtype=np.int32) for name in ("indices", "indptr"))
        degrees = sp.csr_array(
            (np.array(state["degrees"], dtype=float), *index),
            shape=(len(state["nodes"]), state["n_communities"]),
        )
        self._fill(
            _nodes=tuple(state["nodes"]),
            _model=state["model"],
            _solution=Solution(degrees, **{name: state[name] for name in _DETAILS}),
            _modularity=state["modularity"],
        )
