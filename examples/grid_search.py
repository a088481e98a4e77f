"""Choose the number of topics with GridSearchCV."""

import numpy as np
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.model_selection import GridSearchCV, KFold

import ldaeval

counts = ldaeval.datasets.load_state_of_the_union().counts[::4]
search = GridSearchCV(
    LatentDirichletAllocation(max_iter=5, random_state=0),
    {"n_components": [1, 4, 30]},
    scoring=ldaeval.likelihood_scorer(),
    cv=KFold(3, shuffle=True, random_state=0),
    error_score="raise",
).fit(counts)

results = search.cv_results_
for n_topics, score in zip(results["param_n_components"], results["mean_test_score"], strict=True):
    print(f"K = {n_topics:2}: {score:.3f} nats a token, perplexity {np.exp(-score):,.0f}")
print("Best:", search.best_params_)
