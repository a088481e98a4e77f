"""Wrote the files beside it, with commit e30aecd installed. Never run it with a later one."""

import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import ldaeval
from ldaeval import methods, plots

words = [f"word{i}" for i in range(12)]
rng = np.random.default_rng(0)
mixtures = rng.dirichlet([0.2] * 3, 30) @ rng.dirichlet([0.2] * 12, 3)
counts = rng.multinomial(40, mixtures)
tokens = [rng.permutation(np.repeat(words, row)).tolist() for row in counts]
texts = [" ".join(document) for document in tokens]
frame = pd.DataFrame(counts, pd.Index([f"doc{i}" for i in range(30)], name="title"), words)
Path("texts.txt").write_text("\n".join(texts) + "\n")

# Random topics have no tied words, so their coherence does not depend on how ties are broken.
model = ldaeval.TopicModel(rng.dirichlet([1] * 12, 3), [0.2, 0.3, 0.4], words)
model.save("model.npz")
Path("train.txt").write_text("The Otter mill-pond\nthe Otter heron\nheron mill-pond\nOtter wren\n")
command = r"select train.txt --topics 1 --folds 2 --save splitting.npz --keep-case"
command += r" --token-pattern [\w-]+ --stop-words english"
subprocess.run([sys.executable, "-m", "ldaeval", *command.split()], check=True)
Path("train.txt").unlink()

lda = LatentDirichletAllocation(3, max_iter=5, random_state=0)
gibbs = ldaeval.TomotopyLDA(3, iterations=50, random_state=0)
pipelines = {n: make_pipeline(CountVectorizer(max_features=n), lda) for n in (8, 12)}
scorers = {
    "likelihood": ldaeval.likelihood_scorer(),
    "completion": ldaeval.likelihood_scorer(observed=0.5, vocabulary=words, random_state=3),
    "gain": ldaeval.gain_scorer(),
    "coherence": ldaeval.coherence_scorer("c_npmi", top_n=4),
    "coherence of texts": ldaeval.coherence_scorer("c_v", texts=tokens[:20], top_n=4),
    "coherence of a frame": ldaeval.coherence_scorer("umass", texts=frame[:20], top_n=4),
    "coherence of a file": ldaeval.coherence_scorer(
        texts=ldaeval.load_corpus("texts.txt"), top_n=4
    ),
}
for name in sorted({*methods.__all__} - {"Estimate", "Method", "Auto"}):
    scorers[name] = ldaeval.likelihood_scorer(getattr(methods, name)())
scoring = {name: scorers[name] for name in ("likelihood", "gain", "coherence of a frame")}
estimators = {
    "tomotopy": ldaeval.TomotopyLDA(3, iterations=50, random_state=0).fit(tokens),
    "gensim": ldaeval.GensimLDA(3, random_state=0).fit(tokens),
    "evaluator": ldaeval.LDAEvaluator(lda, method=methods.Auto(0.2)).fit(frame),
    "pipeline": make_pipeline(CountVectorizer(), ldaeval.LDAEvaluator(lda)).fit(texts),
    "search": GridSearchCV(
        lda, {"n_components": [1, 3, 9]}, scoring=scoring, refit="likelihood", cv=3
    ).fit(frame),
}
inputs = {"tomotopy": tokens, "gensim": tokens, "pipeline": texts}
selections = {
    "selection": ldaeval.select_n_topics(gibbs, counts, [1, 3, 9], cv=3, n_repeats=2),
    "selection-tokens": ldaeval.select_n_topics(
        lda, tokens, [1, 3, 9], cv=3, rule="one-se", tolerance=0.01, coherence=["c_v"]
    ),
    "selection-no-refit": ldaeval.select_n_topics(lda, counts, [1, 3, 9], cv=3, refit=False),
}
fewer_words = ldaeval.TopicModel(model.topic_word[:, :9], 0.5, words[:9])
one_split = [(range(20), range(20, 30))]
tables = {
    "models": ldaeval.compare({"all": model, "fewer": fewer_words}, tokens),
    "search": ldaeval.compare(estimators["search"]),
    "trainers": ldaeval.compare_trainers({"gibbs": gibbs, "variational": lda}, counts, cv=3),
    "gains": ldaeval.compare_trainers(pipelines, texts, cv=one_split),
}
evaluation = ldaeval.evaluate(model, frame)
displays = {
    "perplexity": selections["selection"].plot(),
    "comparison": plots.ComparisonDisplay.from_comparison(tables["trainers"]),
    "documents": plots.DocumentDisplay.from_evaluation(evaluation),
}
for display in displays.values():  # A figure opens only in the matplotlib that drew it.
    del display.ax_, display.figure_

saved = estimators | selections
saved |= {"scorers": scorers, "tables": tables, "displays": displays, "evaluation": evaluation}
saved |= {"model": model, "splitting": ldaeval.load_model("splitting.npz")}
for name, value in saved.items():
    joblib.dump(value, f"{name}.joblib", compress=9)
short = [document[:6] for document in tokens]  # The exact method is slow on long documents.
facts = {
    "versions": {name: version(name) for name in ("numpy", "pandas", "scikit-learn", "gensim")},
    "scores": {name: each.score(inputs.get(name, frame)) for name, each in estimators.items()},
    "scorers": {
        name: scorer(estimators["tomotopy"] if name == "gain" else model, short)
        for name, scorer in scorers.items()
    },
    "log_likelihood": evaluation.log_likelihood.tolist(),
    "total_interval": evaluation.total_interval(),
    "selections": {
        name: [each.best_n_topics, each.plausible_n_topics, each.table["perplexity"].tolist()]
        for name, each in selections.items()
    },
    "tables": {
        name: [table.index.tolist(), table["difference"].tolist(), list(table.attrs.values())]
        for name, table in tables.items()
    },
}
with open("facts.json", "w") as stream:
    json.dump(facts, stream)
