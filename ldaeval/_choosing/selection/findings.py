"""The sentences in which a verdict on the number of topics is given."""

from dataclasses import replace

import numpy as np

from ..._base.phrases import listed
from ..._base.typing import Floats
from ..comparison.verdict import Bar, Verdict
from .record import MOSTLY_STABLE


def word_n_topics(verdict: Verdict, rule: str, tolerance: float | None) -> Verdict:
    """Say what the evidence shows about the number of topics, and what was chosen and why."""
    if verdict.bar is None:
        lines = [_headline(verdict), _reason(verdict, rule, tolerance)]
        lines.append(grid_advice(verdict, tolerance))
    elif len(verdict.rows) == 1:
        lines = [_given_number(verdict, verdict.bar)]
    elif verdict.bar.has_topics:
        lines = [_chosen_by_gain(verdict, tolerance), _other_choices(verdict)]
    else:
        return replace(verdict, findings=_no_topics(verdict))
    if len(verdict.scores) > 1:
        lines += [_best_prediction(verdict), _most_coherent(verdict), _stability(verdict)]
    return replace(verdict, findings=tuple(filter(None, lines)))


def word_consensus(n_pooled: int, recurrence: Floats) -> str:
    """Say how well the final fits bear out the topics of their consensus."""
    n_used = np.count_nonzero(~np.isnan(recurrence))
    n_recurring = np.count_nonzero(recurrence >= MOSTLY_STABLE)
    return (
        f"The model is the consensus of {n_pooled} fits to these documents, with different seeds. "
        f"Topics that appear in at least half of the fits: {n_recurring} of {n_used}."
    )


def grid_advice(verdict: Verdict, tolerance: float | None) -> str:
    """Say so if the best is at an end of a grid, unless the curve has flattened before it."""
    side = _open_side(verdict)
    best = verdict.scores.idxmax()
    has_flattened = bool(tolerance) and verdict.choice < best
    if not side or has_flattened or "search" in verdict.caveats:
        return ""
    return f"The best number of topics, {best}, is at an end of the grid. Try {side} topics too."


def _chosen_by_gain(verdict: Verdict, tolerance: float | None) -> str:
    share = 1 if tolerance is None else 1 - tolerance
    return (
        f"Chosen: {_topics(verdict.choice)}, the fewest that give {100 * share:g}% of the best "
        "gain over a unigram model, which knows only how common each word is."
    )


def _given_number(verdict: Verdict, bar: Bar) -> str:
    chosen = f"Chosen: {_topics(verdict.choice)}, the only number that was tried."
    if verdict.choice == 1:
        return chosen
    if bar.has_topics:
        return f"{chosen} They predict held-out documents better than word frequencies alone can."
    return (
        f"{chosen} They do not surely predict held-out documents better than word frequencies "
        "alone can, so they may be noise."
    )


def _other_choices(verdict: Verdict) -> str:
    others = [n_topics for n_topics in verdict.plausible if n_topics != verdict.choice]
    if not others:
        return "Given the errors, no other of these numbers is a plausible choice."
    return f"Given the errors, the rule could as well have chosen {' or '.join(map(str, others))}."


def _no_topics(verdict: Verdict) -> tuple[str, ...]:
    """Leave out which number predicts best or is most coherent, since that would be noise."""
    lines = [
        "Chosen: 1 topic, because the corpus shows no topics. No number of topics surely predicts "
        "held-out documents better than word frequencies alone can."
    ]
    if len(verdict.plausible) > 1:
        lines.append(_other_choices(verdict))
    lines.append("Longer training, more documents, longer ones or another trainer may show some.")
    return tuple(lines)


def _headline(verdict: Verdict) -> str:
    kept = verdict.plausible
    best = verdict.scores.idxmax()
    by = f" by {verdict.unit.name}" if verdict.unit.is_coherence else ""
    if len(verdict.scores) == 1:
        return f"Only one number of topics was scored, {best}, so there is no verdict."
    if _open_side(verdict) and len(kept) < len(verdict.scores):
        return _one_sided_headline(verdict, by)
    if len(kept) > 1:
        every = "both" if len(kept) == 2 else "all"
        return f"No clear winner: {listed(kept)} topics are {every} plausible{by}, at 95%."
    if "luck" in verdict.caveats:
        return f"The fit with {best} topics is the only plausible best of these fits{by}."
    return f"Best number of topics{by}: {best}. No other is plausible, at 95%."


def _one_sided_headline(verdict: Verdict, by: str) -> str:
    """Give a bound, since the best was at an end and a better number may lie beyond it."""
    kept = verdict.plausible
    if _open_side(verdict) == "more":
        bound = f"at least {min(kept)}"
        end = "largest"
    else:
        bound = f"at most {max(kept)}"
        end = "smallest"
    scope = " for these fits" if "luck" in verdict.caveats else ""
    if len(kept) > 1:
        others = f"At 95%, {listed(kept)} are plausible."
    else:
        others = "No other is plausible, at 95%."
    return (
        f"Best number of topics{by}{scope}: {bound}. "
        f"The {end} number that was scored, {verdict.scores.idxmax()}, did best. {others}"
    )


def _reason(verdict: Verdict, rule: str, tolerance: float | None) -> str:
    reaches = []
    if rule == "one-se":
        reaches.append("one standard error")
    if tolerance:
        reaches.append(f"{100 * tolerance:g}%")
    measure = verdict.unit.name if verdict.unit.is_coherence else "perplexity"
    chosen = f"Chosen: {_topics(verdict.choice)}"
    if reaches:
        return f"{chosen}, the fewest within {' or '.join(reaches)} of the best {measure}."
    if len(verdict.plausible) > 1:
        return f"{chosen}, for the best {measure}. Another seed may choose differently."
    return ""


def _best_prediction(verdict: Verdict) -> str:
    rows = verdict.rows
    if rows["per_token"].isna().all():
        return "There is no perplexity, because these models have no likelihood."
    best = rows["gain" if _vocabularies_differ(verdict) else "per_token"].idxmax()
    figure = f"a perplexity of {rows['perplexity'][best]:,.0f}"
    if verdict.is_binary:
        figure += " on distinct words"
    return f"Predicts best: {_topics(best)}, with {figure}{_evidence(verdict, best)}."


def _vocabularies_differ(verdict: Verdict) -> bool:
    return "note" in verdict.caveats


def _most_coherent(verdict: Verdict) -> str:
    column = verdict.coherence_column
    scores = verdict.rows[column].dropna()
    if scores.empty:
        return ""
    best = scores.idxmax()
    name = "NPMI" if column in ("coherence", "npmi") else column
    figure = f"a mean {name} of {scores[best]:.3f}"
    return f"Most coherent: {_topics(best)}, with {figure}{_evidence(verdict, best)}."


def _evidence(verdict: Verdict, n_topics: int) -> str:
    """Say what weakens a value that is the best by some measure."""
    if n_topics in verdict.partial:
        n_fits = int(verdict.rows["n_fits"][n_topics])
        return " (from only 1 fit)" if n_fits == 1 else f" (from only {n_fits} fits)"
    if n_topics == verdict.scores.index.max():
        return " (no larger number was tried)"
    return ""


def _stability(verdict: Verdict) -> str:
    shares = verdict.rows.reindex(columns=["stability"])["stability"].dropna()
    shares = shares[shares.index > 1]  # A single topic always comes back.
    if shares.empty and verdict.rows["per_token"].isna().all():
        return ""
    if shares.empty:
        return "Stability: not measured, because that takes two fits, of two topics or more."
    stable = shares.index[shares > MOSTLY_STABLE]
    if stable.empty:
        return (
            "Stability: at no number that was fitted twice do most topics come back with another "
            f"seed. The highest share is {shares.max():.0%}."
        )
    return f"Stability: most topics come back with another seed up to {_topics(stable.max())}."


def _topics(count: int) -> str:
    return "1 topic" if count == 1 else f"{count} topics"


def _open_side(verdict: Verdict) -> str:
    """Say "more" or "fewer" if the best value is at that end of those that were scored."""
    scored = verdict.scores.index
    best = verdict.scores.idxmax()
    if len(scored) == 1 or best == 1:
        return ""
    if best == scored[-1]:
        return "more"
    return "fewer" if best == scored[0] else ""
