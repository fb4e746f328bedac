"""How well a fit of borrowed edges describes a snapshot's own."""

import numpy as np

from ..core.arrays import Sparse
from ..core.memberships.matrices import dominant
from ..core.null_models import ConstantNull
from ..core.rows import row_lengths
from ..core.task import Solution, Task
from ..runtime.loading import load


def own_score(own: Sparse, task: Task, solution: Solution) -> float:
    """Return the nats per edge that the `solution` of `task` saves on the `own` edges, or 0.

    The labels are free of charge, since the other snapshots have told those. Under a density the
    score is the crisp goal function, since lone nodes save nothing.
    """
    leiden = load("nx_fuzzy.core.crisp.leiden")
    block_model = load("nx_fuzzy.core.crisp.block_model")
    nodes = np.flatnonzero(row_lengths(task.graph.adjacency))
    if not (own := own[nodes][:, nodes]).nnz:
        return 0.0
    graph = leiden.AggregateGraph.of(own, task.null.fitted_to(own))
    labels = leiden.compact(dominant(solution.memberships)[nodes])
    partition = leiden.Partition.of(graph, labels, task.null.resolution or 1.0)
    if isinstance(task.null, ConstantNull):
        return partition.quality()
    scores = block_model.Scores([partition], block_model.effective_edges(graph.adjacency.weights))
    compression = float(scores.compression()[0])
    return compression + float(scores.label_length()[0]) / scores.edges if compression > 0 else 0.0
