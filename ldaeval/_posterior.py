"""Posterior mean topic proportions, from the same samplers that give the likelihood."""

import numpy as np

from ._batching.scheduler import Scheduler
from ._documents.reading import Reading
from ._utils.typing import Floats
from .methods._proportions import mean_proportions, prior_proportions


def topic_proportions(reading: Reading, seed: int, n_jobs: int | None) -> Floats:
    """Give each document's mean proportions. An empty one has the prior's."""
    priors, parts = reading.priors, []
    with Scheduler(mean_proportions, reading.model, priors, seed, n_jobs) as scheduler:
        for window in scheduler.windows(reading.chunks):
            first_row = window[0].first_row
            found = scheduler.map([chunk.counts for chunk in window], first_row)
            empty = np.flatnonzero([means is None for means in found])
            for group, prior in priors.subset(first_row + empty).groups(len(empty)):
                means = prior_proportions(prior)
                for row in empty[group]:
                    found[row] = means
            parts.append(np.array(found))
    return np.concatenate(parts)
