"""The sizes past which input is refused, before memory is taken for it."""

#: Particles count in float32, which is exact up to 16.7 million.
MAX_TOKENS = 10_000_000
MAX_TOPICS = 20_000
MAX_WORDS = 20_000_000
MAX_DOCUMENTS = 200_000_000
#: Topics times words in a model: 8 GB of float64.
MAX_MODEL_CELLS = 1_000_000_000
#: Topics times distinct words in one document, at about 30 bytes each.
MAX_DOCUMENT_CELLS = 500_000_000
#: Within this range, products of priors and probabilities stay inside float32.
MIN_ALPHA, MAX_ALPHA = 1e-12, 1e12


def check_limit(size: float, limit: int, what: str, advice: str) -> None:
    """Refuse a size that is past its limit."""
    if size > limit:
        shown = f"{size:,.0f}" if size < 1e18 else "over 10^18"
        raise ValueError(f"{shown} {what} is past the limit of {limit:,}. {advice}")


def check_model_size(n_topics: int, n_words: int) -> None:
    """Refuse a model that is too large to hold."""
    advice = "Topics are rows and words are columns; prune the vocabulary if that is so."
    check_limit(n_topics, MAX_TOPICS, "topics", advice)
    check_limit(n_words, MAX_WORDS, "words", advice)
    check_limit(n_topics * n_words, MAX_MODEL_CELLS, "topic-word probabilities", advice)
