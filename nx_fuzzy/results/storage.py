"""The stored form of a `FuzzyPartition`.

It has built-in types only, so that a pickle outlives NumPy's and SciPy's versions and ours.
Each version has only added keys, so an older one is read by giving those their `_defaults`.
"""

from dataclasses import fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.labels import by_label
from ..core.task import PartLevels, Solution
from ..inputs.checks import stored_version
from ..inputs.nodes.matching import same_order
from .metadata import FitMetadata

_DETAILS = (
    "resolution",
    "objective",
    "converged",
    "n_iter",
    "selection",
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
        **{name: x.tolist() for name in _ARRAYS if (x := getattr(metadata, name)) is not None},
        "n_communities": int(memberships.shape[1]),
        "indptr": memberships.indptr.tolist(),
        "indices": memberships.indices.tolist(),
        "degrees": memberships.data.tolist(),
        **{name: getattr(solution, name) for name in _DETAILS},
        "given": dict(metadata.given),
        "selection": dict(solution.selection),
        "doubts": dict(solution.score_losses),
        "parts": _from_levels(solution.levels),
    }


def from_state(state: dict[str, Any]) -> tuple[Solution, FitMetadata]:
    """Read any version up to the present one."""
    stored_version(state, "FuzzyPartition", 4)
    state = _defaults(state) | state
    index = (np.array(state[name], dtype=np.int32) for name in ("indices", "indptr"))
    shape = len(state["nodes"]), state["n_communities"]
    memberships = sp.csr_array((np.array(state["degrees"], dtype=float), *index), shape=shape)
    metadata: dict[str, Any] = {field.name: state.get(field.name) for field in fields(FitMetadata)}
    metadata |= {x: np.array(state[x], _ARRAYS[x]) for x in _ARRAYS if metadata[x] is not None}
    metadata["nodes"] = tuple(state["nodes"])
    details: dict[str, Any] = {name: state.get(name) for name in _DETAILS}
    details |= {"model": state["model"], "levels": _to_levels(state["parts"])}
    return Solution(memberships, score_losses=state["doubts"], **details), FitMetadata(**metadata)


def _from_levels(levels: PartLevels | None) -> dict[str, list[Any]] | None:
    """Return each node's part, and each part's values, with ``None`` for NaN."""
    if levels is None:
        return None
    by_part = (
        levels.among(by_label(levels.part, np.arange(len(levels.part))))
        if len(levels.part)
        else levels
    )
    lists = {name: values.tolist() for name, values in by_part._asdict().items()}
    lists = {name: [None if x != x else x for x in values] for name, values in lists.items()}
    return lists | {"part": levels.part.tolist()}


def _to_levels(stored: dict[str, list[Any]] | None) -> PartLevels | None:
    if stored is None:
        return None
    part = np.array(stored["part"], dtype=int)
    resolution, smoothing = (np.array(stored[x], float)[part] for x in ("resolution", "smoothing"))
    return PartLevels(part, resolution, smoothing, np.array(stored["is_poisson"], bool)[part])


def _defaults(state: dict[str, Any]) -> dict[str, Any]:
    """Return what the keys that an older result lacks would have held. The others are ``None``."""
    count, is_papers = state["n_communities"], state["model"] == "similarity"
    return {
        # Version 1 numbered its communities from 0.
        "communities": range(count),
        "next_key": count,
        "doubts": {},
        # Version 2 did not smooth, and scored a level by description length. Nor did it tell
        # vertices from nodes that are named 0, 1, 2 and so on.
        "smoothing": None if is_papers else 0.0,
        "score_name": "fuzzy modularity" if is_papers else "nats saved per edge",
        "numbered": same_order(state["nodes"], range(len(state["nodes"]))),
        # Version 4 at first kept no options but the bounds on sizes.
        "given": {name: state[name] for name in _SIZES if state.get(name)},
        "is_balanced": False,
        # And it had one level for the whole graph.
        "parts": state.get("resolution")
        and {
            "part": [1] * len(state["nodes"]),
            "resolution": [state["resolution"]] * 2,
            "smoothing": [state.get("smoothing", 0.0)] * 2,
            "is_poisson": [False] * 2,
        },
    }
