"""Posterior mean topic proportions, from the same particles that give the likelihood."""

import numpy as np

from ._batching.scheduler import Scheduler
from ._documents.reading import Reading
from ._utils.typing import Floats
from .methods._batch import Batch
from .methods._sequential import draw_topic_counts


def topic_proportions(reading: Reading, seed: int, n_jobs: int | None) -> Floats:
    """Give each document's mean proportions. An empty one has the prior's."""
    alpha, parts = reading.model.alpha, []
    with Scheduler(_mean_counts, reading.model, seed, n_jobs) as scheduler:
        for window in scheduler.windows(reading.chunks):
            found = scheduler.map([chunk.counts for chunk in window])
            sizes = np.array([alpha if counts is None else alpha + counts for counts in found])
            parts.append(sizes / sizes.sum(axis=1, keepdims=True))
    return np.concatenate(parts)


def _mean_counts(batch: Batch) -> list[Floats]:
    return [np.dot(*draw_topic_counts(*document)) for document in batch]
