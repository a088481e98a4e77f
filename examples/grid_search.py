"""Choose the number of topics with GridSearchCV."""

from sklearn.decomposition import LatentDirichletAllocation
from sklearn.model_selection import GridSearchCV, KFold

import ldaeval

counts = ldaeval.datasets.load_state_of_the_union().counts[::4]
search = GridSearchCV(
    LatentDirichletAllocation(max_iter=5),
    {"n_components": [1, 4, 30]},
    scoring=ldaeval.likelihood_scorer(),
    cv=KFold(3, shuffle=True, random_state=0),
    error_score="raise",
).fit(counts)

print("Best:", search.best_params_)
print(ldaeval.compare(search))  # That may be luck, and this says what else is plausible.
