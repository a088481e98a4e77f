"""The priors that a `TopicModel` can put on a document's topic proportions.

LDA has a `Dirichlet` prior, and the correlated topic model (CTM) a `LogisticNormal` one. With
``coefficients``, the prior also depends on each document's covariates, such as its year or its
author's party. That gives Dirichlet-multinomial regression (DMR) and the structural topic model
(STM).
"""

from ._types import Dirichlet, LogisticNormal
from ._types import Prior as Prior

__all__ = ["Dirichlet", "LogisticNormal"]
