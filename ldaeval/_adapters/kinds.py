"""Recognising a library's classes without the cost of importing it."""


def is_a(obj: object, package: str, *names: str) -> bool:
    """Say whether the object is an instance of one of these classes of this package."""
    return any(
        kind.__name__ in names and kind.__module__.partition(".")[0] == package
        for kind in type(obj).__mro__
    )


def not_lda(obj: object, detail: str = "") -> TypeError:
    """Make the error for an object that has no LDA likelihood."""
    name = f"The class {obj.__name__}" if isinstance(obj, type) else type(obj).__name__
    return TypeError(
        f"{name} is not a fitted LDA model{detail}. Pass one from scikit-learn, gensim, "
        "tomotopy, lda or topica, TopicModel(topic_word, alpha) for arrays, or "
        "load_model(path) for a file."
    )
