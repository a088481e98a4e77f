"""The difference between two models on the same documents."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import stdtr

from .._results import Evaluation, ratio_variance
from .._utils.typing import Floats


@dataclass(frozen=True)
class Scores:
    """One model's log-likelihoods, and what is known of their Monte Carlo error."""

    log_likelihood: Floats
    n_tokens: Floats
    own_variance: float  #: The sum of the documents' variances.
    total_variance: float  #: The variance of the total: more, if documents share their noise.

    @classmethod
    def of(cls, evaluations: list[Evaluation], rows: list[np.ndarray] | None = None) -> Self:
        """Gather evaluations of these rows. A row that several of them hold is one document."""
        values = np.concatenate([evaluation.log_likelihood for evaluation in evaluations])
        n_tokens = np.concatenate([evaluation.n_tokens for evaluation in evaluations])
        documents = np.arange(len(values)) if rows is None else np.concatenate(rows)
        return cls(
            np.bincount(documents, values).astype(np.float64),
            np.bincount(documents, n_tokens).astype(np.float64),
            sum(float((e.std_error**2).sum()) for e in evaluations),
            sum(float(e._independent_variances()[0].sum()) for e in evaluations),
        )

    @property
    def per_token(self) -> float:
        """Nats per token."""
        return math.fsum(self.log_likelihood) / float(self.n_tokens.sum())

    @property
    def perplexity(self) -> float:
        """``exp(-per_token)``."""
        with np.errstate(over="ignore"):
            return float(np.exp(-self.per_token))

    def against(self, best: "Scores") -> dict[str, float]:
        """Give the difference per token, its standard error, and the chance that it is negative.

        The documents' differences scatter through both the choice of documents and Monte Carlo
        noise. The noise's part is taken out and put back in full: with what copies of a
        document share, and with the two totals' unequal biases, which no scatter shows.
        """
        if not math.isfinite(self.per_token):
            lost = 1.0 if math.isfinite(best.per_token) else math.nan
            return _columns(self.per_token - best.per_token, math.nan, lost)
        if self is best:
            return _columns(0.0, 0.0, 0.0)
        difference, squared_size = self.per_token - best.per_token, self.n_tokens.sum() ** 2
        scatter = ratio_variance(self.log_likelihood - best.log_likelihood, self.n_tokens)
        choice = np.maximum(scatter - (self.own_variance + best.own_variance) / squared_size, 0)
        bias = (self.own_variance - best.own_variance) / 2  # A log is low by half its variance.
        noise = self.total_variance + best.total_variance + bias**2
        error = math.sqrt(choice + noise / squared_size)
        if error == 0:
            return _columns(difference, error, 1.0 if difference else 0.5)
        freedom = max(np.count_nonzero(self.n_tokens) - 1, 1)
        return _columns(difference, error, float(stdtr(freedom, -difference / error)))


def _columns(difference: float, error: float, p_worse: float) -> dict[str, float]:
    return {"difference": difference, "difference_std_error": error, "p_worse": p_worse}
