"""The difference between two fitted models on the same documents."""

import math

import numpy as np

from .._results import Evaluation, independent_variances, ratio_variance
from .difference import Difference, Spread


def subtract_models(ours: Evaluation, theirs: Evaluation) -> Difference:
    """Give the difference per token, with the error from documents and Monte Carlo noise.

    The documents' differences scatter through both. The noise's part is taken out and put back
    in full: with what copies of a document share, and with the two totals' unequal biases,
    which no scatter shows.
    """
    value, squared_size = ours.per_token - theirs.per_token, float(ours.n_tokens.sum()) ** 2
    if not math.isfinite(value):
        return Difference(value)
    scatter = ratio_variance(ours.log_likelihood - theirs.log_likelihood, ours.n_tokens)
    if math.isnan(scatter):
        return Difference(value)
    own = [float((side.std_error**2).sum()) for side in (ours, theirs)]
    shared = sum(float(independent_variances(side)[0].sum()) for side in (ours, theirs))
    choice = max(scatter - sum(own) / squared_size, 0)
    bias = (own[0] - own[1]) / 2  # A log is low by half its variance.
    variance = choice + (shared + bias**2) / squared_size
    return Difference(value, (Spread(variance, int(np.count_nonzero(ours.n_tokens)) - 1),))
