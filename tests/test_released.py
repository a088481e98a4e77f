"""What users saved with the released main, ef4f7c5, opens and works."""

import json
from importlib.metadata import version
from pathlib import Path

import joblib
import numpy as np
import pytest
from sklearn.base import clone

import ldaeval

FOLDER = Path(__file__).parent / "data" / "ef4f7c5"
FACTS = json.loads((FOLDER / "facts.json").read_text())
COUNTS = np.array(FACTS["counts"])


def load(name):
    for library, written in FACTS["versions"].items():
        if [*map(int, version(library).split(".")[:2])] < [*map(int, written.split(".")[:2])]:
            pytest.skip(f"the pickles are from {library} {written}, which is newer")
    return joblib.load(FOLDER / f"{name}.joblib")


@pytest.fixture
def model():
    return ldaeval.load_model(FOLDER / "model.npz")


def test_the_model_file(model):
    assert (model.n_topics, model.vocabulary[11]) == (3, "word11")
    assert ldaeval.evaluate(model, COUNTS).per_token == pytest.approx(
        FACTS["scores"]["evaluator"], abs=2e-3
    )


@pytest.mark.parametrize("name", ["search", "evaluator", "gensim"])
def test_estimators_score_as_they_did_and_train_again(name):
    fitted = load(name)
    assert fitted.score(COUNTS) == pytest.approx(FACTS["scores"][name], abs=2e-3)
    assert len(fitted.transform(COUNTS)) == 30
    assert repr(fitted) == repr(clone(fitted))
    assert clone(fitted).fit(COUNTS).score(COUNTS) == pytest.approx(fitted.score(COUNTS), abs=2e-3)


@pytest.mark.filterwarnings("ignore::ldaeval.ReliabilityWarning")
@pytest.mark.parametrize("name", ["is", "cv"])
def test_scorers_keep_their_method(name, model):
    assert load(name)(model, COUNTS) == pytest.approx(FACTS["scores"][name], rel=1e-9)


def test_a_search_is_compared():
    assert "fixed seed" in repr(ldaeval.compare(load("search")))


def test_an_evaluation(model):
    saved = load("evaluation")
    assert repr(saved) == FACTS["evaluation"]
    assert saved.to_frame().index.tolist() == list(range(30))
    table = ldaeval.compare({"then": saved, "now": ldaeval.evaluate(model, COUNTS)})
    assert table["difference"].min() > -2e-3


def test_a_selection(tmp_path):
    saved = load("selection")
    assert saved.table["perplexity"].tolist() == FACTS["perplexities"]
    assert saved.best_n_topics == FACTS["best_n_topics"] == saved.best_estimator.n_components
    assert saved.plot().best_n_topics == saved.best_n_topics
    assert saved.best_n_topics in saved.plausible_n_topics
    assert "do not cover the luck of training" in repr(saved)
    assert "perplexity" in saved._repr_html_()
    ldaeval.write_report(saved, COUNTS, tmp_path / "report.html")
    assert "Prevalence" in (tmp_path / "report.html").read_text("utf-8")
