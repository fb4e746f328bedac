"""The stored form of a `FuzzyPartition`.

It has built-in types only, so that a pickle outlives NumPy's and SciPy's versions and ours.
A key that a reader can do without is added within a version, and has a default in `from_state`.
"""

from dataclasses import fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.task import Solution
from ..inputs.checks import stored_version
from ..inputs.nodes import same_order
from .metadata import FitMetadata

_DETAILS = (
    "resolution",
    "objective",
    "converged",
    "n_iter",
    "selection",
    "doubts",
    "agreement",
    "smoothing",
    "density",
)
_ARRAYS = {"marks": float, "strength": float, "bridges": int}
_SIZES = ("min_size", "max_size")


def to_state(solution: Solution, metadata: FitMetadata) -> dict[str, Any]:
    """Return format version 4."""
    memberships = solution.memberships
    return {
        "version": 4,
        **vars(metadata),
        "nodes": list(metadata.nodes),
        "names": None if metadata.names is None else list(metadata.names),
        "communities": list(metadata.communities),
        **{name: _as_list(getattr(metadata, name)) for name in _ARRAYS},
        "n_communities": int(memberships.shape[1]),
        "indptr": memberships.indptr.tolist(),
        "indices": memberships.indices.tolist(),
        "degrees": memberships.data.tolist(),
        **{name: getattr(solution, name) for name in _DETAILS},
        "given": dict(metadata.given),
        **{name: metadata.given.get(name) for name in _SIZES},
        "held": None,  # which version 0.3 of the package looks for
        "selection": dict(solution.selection),
        "doubts": dict(solution.doubts),
    }


def from_state(state: dict[str, Any]) -> tuple[Solution, FitMetadata]:
    """Read any version up to the present one."""
    if state.get("version") == 1:
        state = _to_version_2(state)
    if state.get("version") == 2:
        state = _to_version_3(state)
    if state.get("version") == 3:
        state = _to_version_4(state)
    stored_version(state, "FuzzyPartition", 4)
    given = {name: state[name] for name in _SIZES if state[name]}
    state = {"given": given, "is_balanced": False, "n_ties": None, **state}
    index = (np.array(state[name], dtype=np.int32) for name in ("indices", "indptr"))
    shape = len(state["nodes"]), state["n_communities"]
    memberships = sp.csr_array((np.array(state["degrees"], dtype=float), *index), shape=shape)
    metadata: dict[str, Any] = {field.name: state[field.name] for field in fields(FitMetadata)} | {
        "nodes": tuple(state["nodes"]),
        **{name: _as_array(state[name], kind) for name, kind in _ARRAYS.items()},
    }
    details = {name: state[name] for name in _DETAILS}
    return Solution(memberships, **details), FitMetadata(**metadata)


def _as_list(values: Any) -> list[Any] | None:
    return None if values is None else values.tolist()


def _as_array(values: list[Any] | None, kind: type) -> Any:
    return None if values is None else np.array(values, dtype=kind)


def _to_version_2(state: dict[str, Any]) -> dict[str, Any]:
    """Version 1 numbered its communities from 0, and fitted every tie."""
    count = state["n_communities"]
    added = {"communities": range(count), "next_key": count, "doubts": {}}
    return state | added | dict.fromkeys(["names", "neighbors", "marks"]) | {"version": 2}


def _to_version_3(state: dict[str, Any]) -> dict[str, Any]:
    """Version 2 did not smooth, kept no agreement, and scored a level by description length.

    Nor did it tell vertices from nodes that are named 0, 1, 2 and so on.
    """
    added: dict[str, Any] = {"smoothing": 0.0, "score_name": "nats saved per edge"}
    if state["model"] == "similarity":
        added = {"smoothing": None, "score_name": "fuzzy modularity"}
    numbered = same_order(state["nodes"], range(len(state["nodes"])))
    return state | added | {"agreement": None, "nx_names": None, "numbered": numbered, "version": 3}


def _to_version_4(state: dict[str, Any]) -> dict[str, Any]:
    """Version 3 had no density, and kept neither its bounds on sizes nor its bridges."""
    added = ["density", "min_size", "max_size", "held", "strength", "bridges"]
    return state | dict.fromkeys(added) | {"version": 4}
