"""Recognising a model file, and reading it."""

import os
import re
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from .._model import TopicModel
from .._utils.archive import read_archive
from .._utils.checks import check_flag
from . import ldac, mallet
from .decoding import FileProblem, existing, first_bytes, plain_name, problem, read_text
from .errors import naming
from .pickles import is_pickle, read_pickle
from .vocabularies import load_vocabulary

_KINDS = (
    "ldaeval reads its own .npz, MALLET's state or topic-word weights, lda-c's final.beta, and "
    "gensim or joblib saves"
)


def load_model(
    path: str | os.PathLike[str],
    *,
    alpha: ArrayLike | None = None,
    keys: str | os.PathLike[str] | None = None,
    vocabulary: Any = None,
    encoding: str | None = None,
    allow_pickle: bool = False,
) -> TopicModel:
    """Read a model from a file, which is recognised by its contents.

    Parameters
    ----------
    path : path
        A file from `TopicModel.save`; a MALLET state or topic-word weights file; lda-c's
        ``final.beta`` or its folder; or a model saved by gensim or joblib.
    alpha : float or array-like, default=None
        The prior, for a file that has none or in place of the file's own. It is each topic's
        value, whereas MALLET's ``--alpha`` is their sum.
    keys : path, default=None
        MALLET's topic keys file, for the alpha that its weights file lacks. By default it is
        looked for beside the weights, with "key" in its name.
    vocabulary : path, sequence of str or mapping, default=None
        The words, for a file that has none.
    encoding : str, default=None
        Of text files, if it is neither UTF-8 nor marked.
    allow_pickle : bool, default=False
        Load gensim and joblib saves. They are pickles, which can run any code, so allow this
        only for files that you trust.

    Returns
    -------
    TopicModel
    """
    check_flag("allow_pickle", allow_pickle)
    words = load_vocabulary(vocabulary, encoding)
    model = read_model(path, alpha, keys, encoding, allow_pickle)[0]
    if words is None or words == model.vocabulary:
        return model
    if model.vocabulary is not None:
        raise ValueError(f"{path} has words of its own, which differ. Leave out vocabulary.")
    return TopicModel(model.topic_word, model.alpha, words)


def read_model(
    path: str | os.PathLike[str], alpha: Any, keys: Any, encoding: str | None, allow_pickle: bool
) -> tuple[TopicModel, Any]:
    """Give the model, and the object that was pickled, if it was one."""
    if alpha is not None and keys is not None:
        raise ValueError("Both alpha and keys give the prior. Pass one of them.")
    if not Path(path).exists() and Path(f"{path}.beta").exists():
        path = f"{path}.beta"  # lda-c itself names a model by this prefix.
    found = existing(path)
    parts = ldac.find_parts(found)
    start = b"" if parts else first_bytes(found)
    archive, pickled = start.startswith(b"PK") or plain_name(found).endswith(".npz"), None
    with naming(found, archive=archive):
        if is_pickle(found, start):
            from .._adapters import as_topic_model

            pickled = read_pickle(found, allow_pickle)
            model = as_topic_model(pickled)
        elif parts:
            model = TopicModel(*ldac.read_model(*parts))
        elif archive:
            model = TopicModel(*read_archive(found))
        else:
            return _read_mallet(found, alpha, keys, encoding), None
    _refuse_keys(found, keys)
    return model if alpha is None else TopicModel(
        model.topic_word, alpha, model.vocabulary
    ), pickled


def _read_mallet(path: Path, alpha: Any, keys: Any, encoding: str | None) -> TopicModel:
    try:
        file = read_text(path, encoding)
    except FileProblem as error:
        raise FileProblem(f"{error} ({_KINDS}.)") from None
    number, first = next(file.lines(), (None, ""))
    if first.startswith("#doc"):
        _refuse_keys(path, keys)
        topic_word, own_alpha, words = mallet.read_state(file)
        return TopicModel(topic_word, own_alpha if alpha is None else alpha, words)
    if not re.fullmatch(r'"?0"? *\t[^\t]+\t[^\t]+', first):
        raise file.problem(number, f"this is no model file. {_KINDS}.")
    topic_word, words = mallet.read_weights(file)
    if keys is not None:
        alpha = mallet.read_keys(read_text(existing(keys), encoding), topic_word, words)
    elif alpha is None:
        alpha = mallet.find_keys(path, topic_word, words, encoding)
    return TopicModel(topic_word, alpha, words)


def _refuse_keys(path: Path, keys: Any) -> None:
    if keys is not None:
        raise problem(path, None, "it has its own alpha. keys is for MALLET's topic-word weights.")
