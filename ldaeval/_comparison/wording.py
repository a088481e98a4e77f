"""Every sentence in which a verdict is given."""

import math
from dataclasses import replace

from .._utils.phrases import listed
from .verdict import Verdict

FITTED_MODELS = (
    "The errors are for these fitted models, and do not cover the luck of training: another seed "
    "may reverse the order. To compare settings, use compare_trainers or select_n_topics."
)
ONE_FIT = (
    "One split and one seed cannot measure the luck of training, so the errors cover the "
    "documents alone: another seed may reverse the order. Use more folds, or n_repeats=2."
)
ONE_SEED = "These fits shared one seed, so the errors do not cover the luck of training."
BY_GAIN = (
    "The vocabularies differ, so the perplexities do not compare. The ranking and the differences "
    "are of the gain: nats a document over a unigram model."
)


def word_models(verdict: Verdict) -> Verdict:
    """Name the best of some fitted models, unless others cannot be told from it."""
    kept = [f"“{name}”" for name in verdict.plausible]
    if not kept:
        headline = "Every model gives some of these documents no probability at all."
    elif len(kept) > 1:
        headline = f"No clear winner: these documents cannot tell {listed(kept)} apart, at 95%."
    else:
        headline = f"Of these fitted models, “{verdict.choice}” predicts the documents best."
    return replace(verdict, findings=(headline,))


def word_baseline(verdict: Verdict, n_wins: int, n_documents: int, n_unreliable: int) -> Verdict:
    """Say how a model, in the first row, does against the unigram model in the second."""
    (ours, theirs), (name, _) = verdict.rows["perplexity"], verdict.rows.index
    side = "better" if verdict.plausible == [name] else "worse"
    findings = [
        "These documents cannot tell the model from word frequencies alone."
        if len(verdict.plausible) > 1
        else f"The model predicts these documents {side} than word frequencies alone.",
        f"Its perplexity is {ours:,.1f}, and lower is better. A unigram model, which knows only "
        f"how common each word is, has {theirs:,.1f}. The topics beat it on {n_wins:,} of the "
        f"{n_documents:,} documents.",
    ]
    if not math.isfinite(ours):
        findings = ["The model gives some of these documents no probability at all."]
    if n_unreliable:
        findings.append(f"Unreliable, and perhaps scored too low: {n_unreliable:,} documents.")
    return replace(verdict, findings=tuple(findings))


def word_n_topics(verdict: Verdict, rule: str, tolerance: float | None) -> Verdict:
    """Say what the evidence shows about the number of topics, and what was chosen and why."""
    kept, choice, best = verdict.plausible, verdict.choice, verdict.scores.idxmax()
    if len(verdict.scores) == 1:
        lines = [f"Only one number of topics was scored, {best}, so there is no verdict."]
    elif len(kept) > 1:
        each = "both" if len(kept) == 2 else "all"
        lines = [f"No clear winner: {listed(kept)} topics are {each} plausible, at 95%."]
    elif "luck" in verdict.caveats:
        lines = [f"The fit with {best} topics is the only plausible best of these fits."]
    else:
        lines = [f"Best number of topics: {best}. No other is plausible, at 95%."]
    reaches = ["one standard error"] * (rule == "one-se")
    reaches += [f"{100 * tolerance:g}%"] if tolerance else []
    if reaches:
        lines.append(f"Fewest topics within {' or '.join(reaches)} of the best: {choice}")
    elif len(kept) > 1:
        lines.append(f"Taken for its lowest perplexity, which may be luck: {choice}")
    return replace(verdict, findings=tuple(filter(None, [*lines, grid_advice(verdict, tolerance)])))


def grid_advice(verdict: Verdict, tolerance: float | None) -> str:
    """Say so if the best is at an end of the grid, unless the curve has flattened before it."""
    scored, best = verdict.scores.index, verdict.scores.idxmax()
    if (
        len(scored) == 1
        or best == 1
        or best not in scored[[0, -1]]
        or (tolerance and verdict.choice < best)
    ):
        return ""
    side = "more" if best == scored[-1] else "fewer"
    return f"The best number of topics, {best}, is at an end of the grid. Try {side} topics too."
