import json
import os
import re

import numpy as np
import pandas as pd
import pytest
from report_pages import made, section_of, text_of

import ldaeval
from ldaeval._app.cli.main import main
from ldaeval._app.exploring.suggestions import columns_to_compare

QUICK = ["--topics", "3", "--folds", "2", "--iterations", "30", "--jobs", "1"]


@pytest.fixture(scope="module")
def compared(explore, answers):
    return explore(answers, by="region")


def test_by_gives_the_table_of_topic_prevalence_and_leaves_the_model_alone(
    compared, explored, answers
):
    assert explored.prevalence is None
    assert compared.model == explored.model
    texts = answers["answer"].fillna("")
    expected = ldaeval.topic_prevalence(explored, texts, answers["region"])
    pd.testing.assert_frame_equal(compared.prevalence, expected)
    assert "3 of the 3 topics surely differ" in repr(compared)
    assert "take the topics as given" in repr(compared)


def test_groups_count_as_one_observation_in_the_comparison(explore, answers):
    authors = np.arange(60) // 6
    grouped = explore(answers, by="region", groups=authors)
    texts = answers["answer"].fillna("")
    expected = ldaeval.topic_prevalence(grouped, texts, answers["region"], groups=authors)
    pd.testing.assert_frame_equal(grouped.prevalence, expected)
    assert "59 documents make 10" in " ".join(repr(grouped).split())


def test_adding_by_to_a_finished_run_makes_no_new_fit(answers, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    answers.to_csv("answers.csv")
    assert main(["explore", "answers.csv", *QUICK]) == 0
    advice = next(line for line in capsys.readouterr().out.splitlines() if "--by" in line)
    assert "by year, add --by year. You could also compare by region." in advice
    assert "prevalence.csv" not in os.listdir("answers-topics")
    topics = pd.read_csv("answers-topics/topics.csv")
    topics.assign(label=["Wildlife", "", ""]).to_csv("answers-topics/topics.csv", index=False)

    fits = []
    monkeypatch.setattr(ldaeval.TomotopyLDA, "fit", fits.append)
    assert main(["explore", "answers.csv", *QUICK, "--by", "year", "--json"]) == 0
    assert fits == []
    printed = json.loads(capsys.readouterr().out)
    rows = pd.read_csv("answers-topics/prevalence.csv")
    assert rows["label"].tolist() == [2020] * 3 + [2021] * 3 + [2022] * 3
    assert rows["prevalence"].tolist() == [row["prevalence"] for row in printed["prevalence"]]
    assert rows["topic_name"][0] == "Wildlife"
    page = (tmp_path / "answers-topics/report.html").read_text("utf-8")
    assert "Topic 0: Wildlife" in text_of(page, "differences")
    places = [page.index(f'<section id="{name}"') for name in ("topics", "differences", "verdict")]
    assert places == sorted(places)


def test_labels_stay_text(explore, answers, tmp_path):
    labels = np.array(["=1+1", "<script>x</script>", "007", "$a_b$"])[np.arange(60) % 4]
    explore(answers, by=labels).save(tmp_path)
    lines = (tmp_path / "prevalence.csv").read_text("utf-8").splitlines()
    assert lines[0] == "label,topic,prevalence,std_error,lower,upper,n_documents,topic_name"
    cells = {line.split(",")[0] for line in lines[1:]}
    assert cells == {'"\'=1+1"', '"<script>x</script>"', '"007"', '"$a_b$"'}
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script>" not in section_of(page, "differences")
    assert "<script>x</script>" in text_of(page, "differences")


@pytest.mark.parametrize(
    ("by", "message"),
    [("county", "county"), (["a", "b"], "has 2 values"), ([None] * 60, "no labels")],
)
def test_labels_that_cannot_be_used_are_refused_before_training(explore, answers, by, message):
    with pytest.raises(ValueError, match=message):
        explore(answers, by=by, trainer=object())


def test_the_report_of_any_model_gives_every_figure_and_finding(compared, answers):
    texts = answers["answer"].fillna("")
    shown = text_of(made(compared.model, texts, by=answers["region"]), "differences")
    for row in compared.prevalence.itertuples():
        assert f"{row.prevalence:.1%} ({100 * row.lower:.1f} to {100 * row.upper:.1f})" in shown
    for sentence in compared.prevalence.attrs["verdict"].splitlines():
        assert re.sub(r" \([a-z, ]+\)", "", sentence) in shown
    streamed = made(compared.model, texts, by=iter(answers["region"]))
    assert "3 of the 3 topics surely differ" in text_of(streamed, "differences")
    with pytest.raises(ValueError, match="Pass both"):
        made(compared.model, texts, groups=answers["region"])


def test_only_columns_of_times_or_of_a_few_categories_are_suggested():
    rows = np.arange(100)
    table = pd.DataFrame(
        {
            "serial": 1900 + rows,
            "stars": rows % 5,
            "same": "x",
            "rarely filled": np.where(rows < 20, rows % 2, np.nan),
            "author": rows % 40,
            "published": 1990.0 + rows % 30,
            "posted": pd.date_range("2020-01-01", periods=100),
            "lists": [[row] for row in rows],
        }
    )
    assert columns_to_compare(table) == ["published", "posted", "stars"]
    assert columns_to_compare(table.drop(columns=["published", "posted", "stars"])) == []


@pytest.mark.parametrize("layout", ["%Y-%m-%d", "%m/%d/%Y", "%Y-%m-%d %H:%M:%S+00:00"])
def test_dates_are_suggested_in_any_layout_that_can_be_compared(layout):
    days = pd.date_range("2020-01-01", periods=100)
    table = pd.DataFrame({"sent": days.strftime(layout), "code": days.strftime("%Y-99-%d")})
    assert columns_to_compare(table) == ["sent"]


def test_dates_that_a_dataframe_holds_as_text_are_compared_as_dates(explore, answers):
    days = pd.Series(pd.date_range("2020-01-25", periods=60, freq="20D"), answers.index)
    days.iloc[7] = pd.NaT
    as_dates = explore(answers.assign(sent=days), by="sent", consensus=1).prevalence
    written = answers.assign(sent=days.dt.strftime("%m/%d/%Y"))
    as_text = explore(written, by="sent", consensus=1).prevalence
    pd.testing.assert_frame_equal(as_text, as_dates)
    assert len(as_text) < 60
