"""Wrote the files beside it, with commit ef4f7c5 installed. Never run it with a later one."""

import json
from importlib.metadata import version

import joblib
import numpy as np
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.model_selection import GridSearchCV

import ldaeval

words = [f"word{i}" for i in range(12)]
rng = np.random.default_rng(0)
mixtures = rng.dirichlet([0.2] * 3, 30) @ rng.dirichlet([0.2] * 12, 3)
counts = rng.multinomial(40, mixtures)
lda = LatentDirichletAllocation(3, max_iter=5, random_state=0)
grid, scorer = {"n_components": [1, 3, 9]}, ldaeval.likelihood_scorer()
model = ldaeval.TopicModel(lda.fit(counts).components_, 1 / 3, words)
model.save("model.npz")
saved = {
    "search": GridSearchCV(lda, grid, scoring=scorer, cv=3).fit(counts),
    "evaluator": ldaeval.LDAEvaluator(lda, method=ldaeval.methods.Auto(0.2)).fit(counts),
    "gensim": ldaeval.GensimLDA(3, id2word=words, random_state=0).fit(counts),
    "evaluation": ldaeval.evaluate(model, counts),
    "selection": ldaeval.select_n_topics(lda, counts, [1, 3, 9], cv=3),
    "is": ldaeval.likelihood_scorer(ldaeval.methods.ImportanceSampling(500)),
    "cv": ldaeval.likelihood_scorer(ldaeval.methods.ControlVariate(500)),
}
for name, value in saved.items():
    joblib.dump(value, f"{name}.joblib", compress=9)
facts = {
    "versions": {name: version(name) for name in ("numpy", "pandas", "scikit-learn", "gensim")},
    "counts": counts.tolist(),
    "scores": {name: saved[name].score(counts) for name in ("search", "evaluator", "gensim")}
    | {name: saved[name](model, counts) for name in ("is", "cv")},
    "evaluation": repr(saved["evaluation"]),
    "perplexities": saved["selection"].table["perplexity"].tolist(),
    "best_n_topics": saved["selection"].best_n_topics,
}
with open("facts.json", "w") as stream:
    json.dump(facts, stream)
