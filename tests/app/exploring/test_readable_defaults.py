import re
import shlex

import numpy as np
import pandas as pd
import pytest
from report_pages import text_of

import ldaeval
from ldaeval._app.cli.arguments import build_parser
from ldaeval._app.cli.main import main
from ldaeval._app.exploring import training


@pytest.fixture(scope="module")
def searched(explore, answers):
    return explore(answers, n_topics=[2, 3, 6])


def test_explore_chooses_a_number_to_read_and_pools_ten_fits(searched, tmp_path):
    selection = searched.selection
    assert (selection.binary, selection.rule, selection.consensus) == (True, "gain", 10)
    assert selection.best_n_topics == 3
    said = " ".join(repr(searched).split())
    assert "90% of the best gain" in said
    assert "No rule can know how fine" in said
    searched.save(tmp_path)
    n_fits = pd.read_csv(tmp_path / "topics.csv")["n_fits"]
    assert n_fits.tolist() == selection.topics["n_fits"].tolist()
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "the consensus of 10 fits" in text_of(page, "run")
    assert "Other documents might not give it" in text_of(page, "topics")
    assert "no ordinary perplexity" in text_of(page, "verdict")


def test_each_default_can_be_turned_off_and_select_has_none_of_them(explore, answers):
    plain = explore(answers, n_topics=[2, 3, 12], binary=False, rule="best", consensus=None)
    assert not plain.selection.binary
    assert isinstance(plain.selection.best_estimator, ldaeval.TomotopyLDA)
    assert "n_fits" not in plain.topics
    assert "chosen for how well they predict" in " ".join(repr(plain).split())
    lines = {
        "explore x": (True, "gain", 10),
        "demo": (True, "gain", 10),
        "explore x --no-binary --rule best --consensus 1": (False, "best", 1),
        "select x --topics 2": (False, "best", None),
    }
    for line, expected in lines.items():
        given = build_parser().parse_args(line.split())
        assert (given.binary, given.rule, given.consensus) == expected


@pytest.fixture
def sweeps(monkeypatch):
    """Each fit's number of sweeps, in order. Small corpora count as large, and fits end early."""
    monkeypatch.setattr(training, "_LARGE_CORPUS", 100)
    asked = []
    fit = ldaeval.TomotopyLDA.fit

    def short_fit(self, *args):
        asked.append(self.iterations)
        self.iterations = 10
        return fit(self, *args)

    monkeypatch.setattr(ldaeval.TomotopyLDA, "fit", short_fit)
    return asked


@pytest.mark.parametrize(
    ("options", "on_folds", "final"),
    [
        ("", 100, 250),
        ("--rule best", 250, 250),
        ("--iterations 40", 40, 40),
        ("--iterations 40 --fold-iterations 20", 20, 40),
    ],
)
def test_the_command_shortens_only_the_search_by_gain(
    answers, sweeps, tmp_path, monkeypatch, capsys, options, on_folds, final
):
    monkeypatch.chdir(tmp_path)
    answers.to_csv("answers.csv")
    line = f"explore answers.csv --topics 3 --folds 2 --jobs 1 --consensus 2 {options}"
    assert main(line.split()) == 0
    assert (sweeps[0], sweeps[-1]) == (on_folds, final)
    as_select = capsys.readouterr().out.partition("start from: ldaeval ")[2]
    sweeps.clear()
    assert main([*shlex.split(as_select), "--output", "again"]) == 0
    assert (sweeps[0], sweeps[-1]) == (on_folds, final)


@pytest.mark.parametrize(
    ("options", "on_folds"),
    [
        ({}, 100),
        ({"rule": "best"}, 250),
        ({"trainer": ldaeval.TomotopyLDA()}, 250),
        ({"fold_params": {}}, 250),
        ({"fold_params": {"iterations": 60}}, 60),
    ],
)
def test_python_shortens_only_its_own_trainer(explore, answers, sweeps, options, on_folds):
    explore(answers, consensus=2, **{"trainer": None, **options})
    assert (sweeps[0], sweeps[-1]) == (on_folds, 250)


def test_a_small_corpus_keeps_all_its_sweeps(explore, answers, sweeps):
    explore(answers[:12], consensus=2, trainer=None, min_df=1)  # 88 tokens
    assert set(sweeps) == {250}


def test_the_advice_for_a_finer_model_works_with_no_search(answers, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    answers.to_csv("answers.csv")
    line = "explore answers.csv --topics 2,3 --folds 2 --iterations 30 --jobs 1 --consensus 2"
    assert main(line.split()) == 0
    advice = re.search(r"run again with (--topics \d+)\.", capsys.readouterr().out)[1]
    sizes = []
    fit = ldaeval.TomotopyLDA.fit

    def counting_fit(self, *args):
        sizes.append(self.n_components)
        return fit(self, *args)

    monkeypatch.setattr(ldaeval.TomotopyLDA, "fit", counting_fit)
    assert main(shlex.split(f"{line} {advice}")) == 0
    assert ldaeval.load_model("answers-topics/model.npz").n_topics == 6
    assert sizes.count(6) <= 4
    assert set(sizes) <= {1, 6}


def test_shuffled_text_is_said_to_have_no_topics(explore, answers, tmp_path):
    words = " ".join(answers["answer"].dropna()).split()
    shuffled = np.random.default_rng(0).permutation(words).reshape(59, -1)
    exploration = explore(map(" ".join, shuffled), n_topics=[2, 3], by=np.arange(59) % 2)
    assert exploration.model.n_topics == 1
    assert "These documents show no topics" in repr(exploration)
    exploration.save(tmp_path)
    assert "no topics" in text_of((tmp_path / "report.html").read_text("utf-8"), "verdict")
