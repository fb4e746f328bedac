"""How well a fit of borrowed edges describes a snapshot's own."""

import numpy as np

from ..core.arrays import Sparse
from ..core.crisp.block_model import Scores, effective_edges, squared_weights
from ..core.crisp.leiden import AggregateGraph, Partition
from ..core.labels import compact
from ..core.memberships.matrices import dominant
from ..core.null_models import ConstantNull
from ..core.rows import row_lengths
from ..core.task import Solution, Task


def own_score(own: Sparse, task: Task, solution: Solution) -> float:
    """Return the nats per edge that the `solution` of `task` saves on the `own` edges, or 0.

    The labels are free of charge, since the other snapshots have told those. Under a density the
    score is the crisp goal function, since lone nodes save nothing.
    """
    nodes = np.flatnonzero(row_lengths(task.graph.adjacency))
    if not (own := own[nodes][:, nodes]).nnz:
        return 0.0
    graph = AggregateGraph.of(own, task.null.fitted_to(own))
    labels = compact(dominant(solution.memberships)[nodes])
    partition = Partition.of(graph, labels, task.null.resolution or 1.0)
    if isinstance(task.null, ConstantNull):
        return partition.quality().item()
    scores = Scores([partition], effective_edges(graph, squared_weights(graph)))
    compression = scores.compression().item()
    return compression + (scores.label_length() / scores.edges).item() if compression > 0 else 0.0
