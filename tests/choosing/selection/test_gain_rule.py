"""`rule="gain"` on scripted fits: its choice, its errors, the fits it asks for, and its words."""

import math
from functools import partial

import numpy as np
import pytest
import scipy.stats
from scripted import LADDER, SCATTER, SIZE, fits_of, make_fit, race_of

from ldaeval import TopicSelection
from ldaeval._choosing.selection.fit import Design
from ldaeval._choosing.selection.gain_search import check_for_topics, run_by_gain
from ldaeval._choosing.selection.gains import Gains
from ldaeval._choosing.selection.judging import judge_by_gain, judge_given_number
from ldaeval._scoring.evaluation import Settings

DESIGN = Design(Settings.check("auto", None, 0), binary=True, for_gain=True)
T = scipy.stats.t.ppf(0.975, SIZE - 1)  # A margin on one fold, in standard errors.
TINY = 1e-6 * SCATTER
TURNS_AT_20 = {1: 0, 2: 0.1, 5: 0.3, 10: 0.7, 20: 0.95, 40: 1, 80: 0.98}


def race_with(gains, shuffled=-1.0):
    """A gain may be a number, one for each document, a function of the fold, or None to fail."""

    def script(k, fold, repeat):
        gain = gains[k](fold) if callable(gains[k]) else gains[k]
        return None if gain is None else make_fit(gain + TINY, fold=fold, shuffled=shuffled)

    return race_of(script)


def on_folds(gains, n_folds=1, tolerance=0.1, **options):
    race = race_with(gains, **options)
    race.fit(gains, n_folds)
    return Gains(race, tolerance)


def searched(gains, tolerance=0.1, grid=(), ladder=LADDER, n_repeats=1, **options):
    race = race_with(gains, **options)
    ladder = [] if grid else ladder
    return run_by_gain(race, partial(Gains, race, tolerance), list(grid), ladder, n_repeats)


def selection_of(gains, ladder=LADDER):
    verdict = judge_by_gain(gains, ladder, DESIGN)
    return TopicSelection(verdict.choice, None, verdict.to_table(), "gain", gains.tolerance)


@pytest.mark.parametrize(
    ("of_5", "tolerance", "choice"),
    [(0.181, 0.1, 5), (0.179, 0.1, 10), (0.101, 0.5, 5), (0.099, 0.5, 10), (0.199, 0, 20)],
)
def test_the_choice_is_the_fewest_with_that_share_of_the_best_gain(of_5, tolerance, choice):
    gains = on_folds({5: of_5, 10: 0.19, 20: 0.2, 40: 0.15}, tolerance=tolerance)
    assert (gains.best, gains.choice) == (20, choice)


@pytest.mark.parametrize("baseline", ["unigram", "shuffled"])
@pytest.mark.parametrize(
    ("n_margins", "choice", "plausible", "in_doubt"),
    [
        (-1.01, 1, [1], False),
        (-0.99, 1, [1], True),
        (-0.01, 1, [1], True),
        (0.01, 1, [1, 5], True),
        (0.99, 1, [1, 5], True),
        (1.01, 5, [1, 5], True),
        (1.99, 5, [1, 5], True),
        (2.01, 5, [5], False),
    ],
)
def test_topics_must_surely_beat_both_baselines(baseline, n_margins, choice, plausible, in_doubt):
    lead = 0.01 * (n_margins * T + SCATTER)
    if baseline == "unigram":
        gains = on_folds({5: lead}, shuffled=-9)
    else:
        gains = on_folds({5: 9}, shuffled=9 - lead)
    assert gains.certainty == pytest.approx(n_margins, rel=1e-3)
    assert (gains.choice, gains.plausible(), gains.is_in_doubt) == (choice, plausible, in_doubt)


def test_one_topic_is_never_the_best_of_several_numbers():
    assert on_folds({1: 0.3, 2: 0.2}).best == 2
    alone = on_folds({1: 0.3})
    assert (alone.choice, alone.plausible(), alone.is_in_doubt) == (1, [1], False)
    assert not alone.has_topics


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_number_that_finds_a_document_impossible_is_ruled_out():
    assert on_folds({5: -math.inf, 10: 1, 20: -math.inf}).plausible() == [10]
    assert on_folds({5: -math.inf}).plausible() == [1]


@pytest.mark.parametrize(
    ("n_margins", "plausible"), [(-1.01, [10]), (-0.99, [5, 10]), (0.99, [5, 10]), (1.01, [5])]
)
def test_a_value_within_a_margin_of_the_bar_could_have_fallen_on_either_side(n_margins, plausible):
    gains = on_folds({5: 0.9 + 0.01 * (n_margins * T + SCATTER), 10: 1})
    assert gains.plausible() == plausible


def test_a_value_surely_suffices_only_against_every_larger_one():
    assert on_folds({5: 0.95, 10: 1, 20: 0.99 + 0.1 * SCATTER}).plausible() == [5, 10, 20]


def test_the_surplus_is_paired_with_that_share_of_each_documents_gain():
    surplus = on_folds({5: 0.5 + 0.03 * SCATTER, 10: 1 + 0.02 * SCATTER}).surplus(5, 10)
    error = 0.03 - 0.9 * 0.02
    assert (surplus.value, surplus.margin) == pytest.approx((-0.4, T * error), rel=1e-3)


def test_the_luck_of_training_is_measured_against_the_next_number():
    luck = np.array([0.06, -0.03, 0.0])
    race = race_with({5: lambda fold: 0.5 + luck[fold], 10: 0.8, 20: 1})
    race.fit([5, 10], 3)
    race.fit([20], 1)
    assert Gains(race, 0.1).surplus(5, 20).std_error == pytest.approx(luck.std(ddof=1))
    race.fit([20], 2)
    race.fit([5], 2)
    surplus = Gains(race, 0.1).surplus(5, 20)
    assert surplus.std_error == pytest.approx(scipy.stats.sem(luck[:2]))
    assert surplus.margin / surplus.std_error == pytest.approx(scipy.stats.t.ppf(0.975, 79))


def test_an_easy_first_fold_does_not_flatter_a_value_that_has_no_other():
    race = race_with({5: lambda fold: 1 - fold / 2, 10: lambda fold: 1.2 - fold / 2})
    race.fit([5], 2)
    race.fit([10], 1)
    assert Gains(race, 0.1).values == pytest.approx({5: 0.75, 10: 0.95})


def test_a_clear_choice_takes_one_fold_and_a_second_of_two_values():
    gains = searched(TURNS_AT_20)
    assert (gains.choice, gains.plausible()) == (20, [20])
    assert fits_of(gains.race) == {5: 1, 10: 2, 20: 2, 40: 1, 80: 1}


@pytest.mark.parametrize(
    ("added", "tolerance", "largest"),
    [(0.049, 0.2, 80), (0.051, 0.2, 160), (0.009, 0.02, 80), (0.011, 0.02, 160)],
)
def test_the_climb_stops_once_a_doubling_adds_little(added, tolerance, largest):
    gains = searched(TURNS_AT_20 | {40: 2 - 2 * added, 80: 2, 160: 2}, tolerance)
    assert max(gains.race.records) == largest


def test_the_climb_passes_a_flat_start_and_ends_at_a_failure():
    gains = searched({5: 0.01, 10: 0.01, 20: 0.01, 40: 0.3, 80: 1, 160: None})
    assert (gains.choice, max(gains.race.records)) == (80, 160)


def test_the_search_goes_down_to_two_topics():
    gains = searched(dict.fromkeys(LADDER, 1.0))
    assert (gains.choice, min(gains.race.records)) == (2, 2)


@pytest.mark.parametrize(("n_errors", "n_fits"), [(1.45, 3), (1.55, 2), (-1.45, 3), (-1.55, 2)])
def test_further_folds_go_to_a_value_that_they_might_move_across_the_bar(n_errors, n_fits):
    error_of_two_folds = 0.02 * math.sqrt((SIZE - 1) / (2 * SIZE - 1))
    reach = error_of_two_folds * math.sqrt(3 / 5)
    gains = searched(TURNS_AT_20 | {20: 0.9 + n_errors * reach + 0.02 * SCATTER})
    assert fits_of(gains.race)[20] == n_fits
    assert gains.choice == (20 if n_errors > 0 else 40)


def test_an_unlucky_first_fold_is_found_out():
    assert searched(TURNS_AT_20 | {10: lambda fold: 1 if fold else 0.85}).choice == 10


def test_further_seeds_go_only_to_a_close_call_and_the_best():
    assert fits_of(searched(TURNS_AT_20, n_repeats=3).race)[20] == 2
    close = TURNS_AT_20 | {10: 0.9 + 0.02 * SCATTER}
    assert fits_of(searched(close, n_repeats=3).race) == {5: 2, 10: 15, 20: 1, 40: 15, 80: 1}


def test_further_seeds_overturn_an_unlucky_first_one_and_then_stop():
    def script(n_topics, fold, repeat):
        of_10 = (0.899 if repeat == 0 else 0.93) + 0.02 * SCATTER
        return make_fit((TURNS_AT_20 | {10: of_10})[n_topics] + TINY, fold=fold)

    outcomes = []
    for n_repeats in (1, 3):
        race = race_of(script)
        gains = run_by_gain(race, partial(Gains, race, 0.1), [], LADDER, n_repeats)
        outcomes.append((gains.choice, fits_of(race)[10]))
    assert outcomes == [(20, 5), (10, 10)]


@pytest.mark.parametrize(("gain", "n_fits"), [(-0.1, 1), (0.001, 5)])
def test_without_topics_the_choice_is_one(gain, n_fits):
    gains = searched({k: gain - 1e-6 * k + 0.01 * SCATTER for k in LADDER})
    assert (gains.choice, fits_of(gains.race)[gains.best]) == (1, n_fits)
    assert fits_of(gains.race)[1] == 1
    chosen = selection_of(gains)
    assert chosen.table["gain_share"].isna().all()
    assert "Chosen: 1 topic, because the corpus shows no topics" in repr(chosen)
    assert ("could as well have chosen" in repr(chosen)) == (gain > 0)
    assert "Predicts best" not in repr(chosen)
    assert "chosen: 1" in chosen.plot().ax_.get_legend_handles_labels()[1]


def test_the_table_the_words_and_the_plot():
    gains = {k: gain / 2 for k, gain in TURNS_AT_20.items()} | {20: 0.451 + 0.01 * SCATTER}
    chosen = selection_of(searched(gains, grid=[10, 20, 40, 80]), ladder=[])
    table = chosen.table
    assert table["gain"].tolist() == pytest.approx([0.35, 0.451, 0.5, 0.49])
    assert table["gain_share"].tolist() == pytest.approx([0.7, 0.902, 1, 0.98])
    margin = scipy.stats.t.ppf(0.975, 199) * 0.01 * math.sqrt(39 / 199)
    assert table["share_margin"][[20, 40]].tolist() == pytest.approx([margin / 0.5, 0], rel=1e-3)
    assert chosen.plausible_n_topics == [20, 40]
    for words in (
        "Chosen: 20 topics, the fewest that give 90% of the best gain over a unigram model",
        "the rule could as well have chosen 40.",
        "Predicts best: 40 topics",
        "of distinct words, and cannot be compared with an ordinary one",
    ):
        assert words in repr(chosen)
    assert "smooths" not in repr(chosen)
    ax = chosen.plot().ax_
    assert "distinct word" in ax.get_ylabel()
    assert ax.lines[0].get_ydata() == pytest.approx(table["gain"])
    assert ax.lines[1].get_label() == "90% of the best gain"
    assert ax.lines[1].get_ydata()[0] == pytest.approx(0.45)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert y[x == 20].max() == pytest.approx(0.451 + margin, rel=1e-4)


@pytest.mark.parametrize(
    ("grid", "advice"),
    [([5, 10], "still rising at 10"), ([20, 40, 80], "Try fewer"), ([10, 20, 80], None)],
)
def test_a_wider_grid_is_advised_only_where_it_could_help(grid, advice, recwarn):
    chosen = selection_of(searched(TURNS_AT_20, grid=grid), ladder=[])
    messages = [str(warning.message) for warning in recwarn]
    assert len(messages) == (1 if advice else 0)
    assert all(advice in message and message in repr(chosen) for message in messages)


def test_a_gain_that_still_rises_at_the_cap_is_named():
    with pytest.warns(UserWarning, match="10 topics, which is the cap"):
        selection_of(searched(TURNS_AT_20, ladder=LADDER[:4]), LADDER[:4])
    assert "cap" not in repr(selection_of(searched(TURNS_AT_20, ladder=LADDER[:7]), LADDER[:7]))


@pytest.mark.parametrize(
    ("gain", "n_fits", "words"),
    [(1, 1, "They predict"), (0.001, 5, "may be noise"), (-1, 1, "may be noise")],
)
def test_a_single_number_is_kept_quietly_and_cheaply(gain, n_fits, words, recwarn):
    race = race_with({7: gain + 0.01 * SCATTER})
    verdict = judge_given_number(check_for_topics(race, partial(Gains, race, 0.1), 7), DESIGN)
    chosen = TopicSelection(verdict.choice, None, verdict.to_table(), "gain", 0.1)
    assert (chosen.best_n_topics, chosen.plausible_n_topics) == (7, [7])
    assert fits_of(race) == {7: n_fits}
    assert words in repr(chosen)
    assert "the unigram model" in chosen.plot().ax_.get_legend_handles_labels()[1]
    assert not recwarn
