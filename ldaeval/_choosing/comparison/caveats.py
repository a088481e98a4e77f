"""The sentences that say what a comparison's evidence leaves out. Its table prints them."""

from collections.abc import Mapping, Sequence

from ..._base.phrases import listed

FITTED_MODELS = (
    "The errors are for these fitted models. They do not cover the variation between training "
    "runs, so another seed may reverse the order. To compare settings, use compare_trainers or "
    "select_n_topics."
)
ONE_FIT = (
    "One split and one seed cannot measure the variation between training runs, so the errors "
    "leave it out, and another seed may reverse the order. Use more folds, or `n_repeats=2`."
)
BY_GAIN = (
    "The vocabularies differ, so the perplexities do not compare. The ranking and the differences "
    "are of the gain: how many nats a document each model scores above a unigram model."
)
BINARY = (
    "Each word was counted once in a document, in training and in scoring. So this perplexity is "
    "of distinct words, and cannot be compared with an ordinary one."
)
_MANY_UNSEEN = 0.1
_MUCH_SMOOTHING = 0.02  # Nats a token, or about 2% of the perplexity.


def shared_words_caveat(n_shared: int) -> str:
    """Say that fitted models were cut down to the words that all of them know."""
    return (
        f"The vocabularies differ. Only the {n_shared:,} shared words were scored, with each "
        "model renormalised to them."
    )


def search_caveat(partial: Sequence[int], cap: int | None) -> str:
    """Say how a search without a grid ended. ``cap`` is the limit that it ran into, if any."""
    sentences = ["The search doubled the number of topics."]
    if partial:
        whose = "their" if len(partial) > 1 else "its"
        sentences.append(
            f"It fitted {listed(partial)} on only some folds, because more fits were unlikely to "
            f"change the choice. So {whose} figures are rougher."
        )
    if cap is not None:
        sentences.append(cap_warning(cap))
    return " ".join(sentences)


def fold_params_caveat(params: Mapping[str, object]) -> str:
    """Say that the fits on the folds were not trained as the final model is."""
    settings = listed([f"{name}={value!r}" for name, value in params.items()])
    return (
        f"The fits on the folds were trained with {settings}, unlike the final model. So the table "
        "may not show how well that model predicts, or how stable it is."
    )


def cap_warning(cap: int) -> str:
    """Say that the best score was at the largest number that a search may try."""
    return (
        f"The best score was at {cap} topics, which is the cap for a corpus of this size. "
        "To try more, name the numbers yourself with `n_topics=`."
    )


def unseen_caveat(share: float) -> str | None:
    """Say so if smoothing, and not the topics, may have decided a comparison."""
    if share < _MANY_UNSEEN:
        return None
    return (
        f"{share:.0%} of the held-out tokens are words that their fold's training documents lack. "
        "Only smoothing predicts those, and that can favour more topics even where there are none. "
        "Drop the rare words with `min_df=`, or use more documents."
    )


def smoothing_caveat(spread: float) -> str | None:
    """Say why gains and perplexities disagree, if the unigram models' scores spread this far."""
    if not spread > _MUCH_SMOOTHING:
        return None
    return (
        "These perplexities differ partly in how much each number of topics smooths the rare "
        "words. The gain leaves that out."
    )


def duplicates_caveat(n_duplicates: int, n_documents: int) -> str | None:
    """Say how many documents repeat another."""
    if not n_duplicates:
        return None
    are = "are copies or near duplicates" if n_duplicates > 1 else "is a copy or near duplicate"
    return (
        f"{n_duplicates:,} of the {n_documents:,} documents {are} of another. Each set of "
        "duplicates counts as one observation."
    )
