"""Opening a corpus, and streaming its documents."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from .._documents.documents import Documents
from .._model import TopicModel, splitting_of
from .._utils.checks import check_choice, check_flag, check_whole
from .._utils.splitting import Splitting
from .._utils.typing import Name, Vocabulary
from .._utils.vocabulary import composed
from .._utils.warnings import warn
from .files import existing, naming, problem
from .mallet import is_placeholder
from .opening import describe_choices, open_reader, source_unit
from .reader import Reader
from .recognition.corpus import FORMATS, describe_corpus
from .recognition.layouts import CorpusLayout, Hints
from .vocabularies import load_vocabulary, vocabulary_beside


def load_corpus(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    vocabulary: str | os.PathLike[str] | Vocabulary | None = None,
    text_column: str | int | None = None,
    tokenizer: str | Callable[[str], list[str]] | None = None,
    lowercase: bool | None = None,
    encoding: str | None = None,
    zero_based: bool | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    quoted: bool | None = None,
    sheet: str | None = None,
) -> "Corpus":
    """Open a file or folder of documents, to be streamed into `evaluate`.

    The whole of it is checked now, so damage is reported, by name and line, before anything is
    scored. Files may be compressed with gzip, bzip2 or xz. Most need no option: where two
    readings fit, the error names the one that settles it. Print the result to see what was read.

    Parameters
    ----------
    path : path
        A file, or a folder with a text file for each document.
    format : str, default=None
        One of "matrix-market", "uci", "lda-c", "svmlight", "npz", "csv", "tsv", "xlsx",
        "parquet", "dtm" (a table of counts), "jsonl", "json", "mallet", "gibbslda" and "text"
        (a document a line). By default the file's name decides, and then its contents.
    vocabulary : path, sequence of str or mapping, default=None
        The words that the file's ids stand for. By default they come from a file beside it, as
        gensim (``<name>.vocab``) and UCI (``vocab.<name>.txt``) leave one.
    text_column : str or int, default=None
        The column or field with the text: its name in any letter case, or its number from 1. By
        default it is the one named "text", or else "document", "body", "content" or "tokens".
    tokenizer : str or callable, default=None
        A regular expression for one word, in the syntax of the ``regex`` package; "mallet" for
        MALLET's; or a function from text to words. By default it is the rule that the model
        remembers, or else a run of letters, marks and digits of any script.
    lowercase : bool, default=None
        Put raw text in lower case before splitting it: by default as the model remembers, or
        else yes.
    encoding : str, default=None
        Of text files, if it is neither UTF-8 nor marked.
    zero_based : bool, default=None
        Whether an SVMlight file's ids start at 0. By default they do if one of them is 0.
    header : int, default=None
        The line of a table's header, from 1, or 0 if it has none.
    delimiter : str, default=None
        The character between a table's cells.
    quoted : bool, default=None
        Whether quotes enclose a table's cells, and are not part of the text.
    sheet : str, default=None
        The name of a workbook's sheet.

    Returns
    -------
    iterable
        Lists of tokens, or of (id, count) pairs. It can be read many times, and has a length
        and a ``vocabulary``, which may be None.
    """
    check_choice("format", format, [None, *FORMATS])
    for name, flag in {"zero_based": zero_based, "lowercase": lowercase, "quoted": quoted}.items():
        if flag is not None:
            check_flag(name, flag)
    if header is not None:
        header = int(header) if isinstance(header, bool) else header
        check_whole("header, a line's number or 0 for none,", header, 0)
    if delimiter is not None and not (
        isinstance(delimiter, str) and len(delimiter) == 1 and delimiter not in '"\r\n'
    ):
        raise ValueError(f"delimiter must be one character, such as ';', not {delimiter!r}.")
    found, splitting = (
        existing(path),
        Splitting(tokenizer, None if lowercase is None else bool(lowercase)),
    )
    hints = Hints(format, text_column, header, delimiter, quoted, sheet, encoding)
    layout = describe_corpus(found, hints)
    reader = open_reader(layout, encoding, zero_based)
    if not reader.n_documents:
        raise problem(found, None, "it holds no documents.")
    if vocabulary is not None and reader.words not in (None, load_vocabulary(vocabulary, encoding)):
        raise problem(found, None, "it has words of its own, which differ. Leave out vocabulary.")
    if vocabulary is None and not reader.is_text and reader.words is None:
        vocabulary = vocabulary_beside(found)
        words = load_vocabulary(vocabulary, encoding)
        if words and all(word == str(i) for i, word in enumerate(words)):
            vocabulary = words = None  # gensim writes the ids themselves when it has no words.
    else:
        words = load_vocabulary(vocabulary, encoding)
    source = Path(vocabulary) if isinstance(vocabulary, str | os.PathLike) else None
    return Corpus(layout, reader, splitting, source, vocabulary=reader.words or words)


@dataclass(frozen=True, eq=False, repr=False)
class Corpus(Documents):
    """Documents that are streamed from a file. `load_corpus` returns one."""

    _layout: CorpusLayout
    _reader: Reader
    _splitting: Splitting  #: What the caller has said, or a model has filled in.
    _vocabulary_file: Path | None

    def __iter__(self) -> Iterator[Any]:
        rule = self.rule
        for source, document in self._reader.documents():
            if not self._reader.is_text:
                yield document
                continue
            with naming(self.path, source if isinstance(source, int) else None):
                tokens = rule(document)
            yield tokens

    def __len__(self) -> int:
        return self._reader.n_documents

    def __repr__(self) -> str:
        return f"<corpus of {self.summary()}>"

    @property
    def n_documents(self) -> int:
        """The number of documents."""
        return len(self)

    @property
    def n_columns(self) -> int | None:
        """The number of words, if the file declares it."""
        return self._reader.n_words

    @property
    def path(self) -> Path:
        """The file or folder."""
        return self._layout.path

    @property
    def reader(self) -> Reader:
        """Gives the documents as they stand in the file."""
        return self._reader

    @property
    def options(self) -> Splitting:
        """What the caller has said about splitting text."""
        return self._splitting

    @property
    def rule(self) -> Splitting:
        """The rule in force. Text that its writer has split is left as it is."""
        as_written = Splitting(r"\S+", False) if self._layout.is_split else None
        return self._splitting.over(as_written if self._splitting.pattern is None else None)

    def summary(self) -> str:
        """Say what was read."""
        layout, parts = self._layout, describe_choices(self._layout, self._reader)
        if self._vocabulary_file:
            parts.append(f"vocabulary {self._vocabulary_file}")
        return (
            f"{len(self):,} document{'s' * (len(self) != 1)} in {layout.path} ({', '.join(parts)})"
        )

    def originals(self) -> Iterator[tuple[str, Any]]:
        """Give each document as it stands in the file, with its place in words."""
        unit = source_unit(self._layout)
        for source, document in self._reader.documents():
            yield source if isinstance(source, str) else f"{unit} {source}", document

    def split_as(self, models: Mapping[Name, TopicModel]) -> Self:
        """Split the text as these models' training text was, unless the caller has said how."""
        if not self._reader.is_text:
            return self
        rules = {
            name: self._splitting.over(own)
            for name, m in models.items()
            if (own := splitting_of(m))
        }
        if (
            len({(r.pattern, r.lowercase) for r in rules.values()}) > 1
            and self._reader.has_raw_text
        ):
            raise ValueError(
                f"{' and '.join(map(repr, rules))} were trained on text that was split by "
                "different rules, so their scores do not compare. To split it one way for all, "
                "pass tokenizer= and lowercase= (--token-pattern, and --keep-case or --lowercase)."
            )
        stop_words = frozenset[str]().union(*(rule.stop_words or () for rule in rules.values()))
        rule = (
            replace(next(iter(rules.values())), stop_words=stop_words) if rules else self._splitting
        )
        return replace(self, _splitting=rule)

    def check_model(self, model: TopicModel) -> None:
        """Object if the file's ids or words may not be the model's."""
        words = self.vocabulary
        self._reader.check_vocabulary_size(model.n_words if words is None else len(words))
        if self._reader.has_raw_text and model.vocabulary and not callable(self.rule.pattern):
            _warn_of_lost_words(model.vocabulary, self.rule)


def _warn_of_lost_words(words: tuple[str, ...], rule: Splitting) -> None:
    """Warn of a model's words that the splitting can never give."""

    def lost_by(splitting: Splitting) -> list[str]:
        return [w for w in words if splitting.split(w) != [composed(w)] and not is_placeholder(w)]

    if not (lost := lost_by(rule)):
        return
    remedies = {
        "lowercase=False (--keep-case)": replace(rule, lowercase=False),
        "tokenizer='mallet' (--token-pattern mallet)": replace(rule, pattern="mallet"),
    }
    fitting = (option for option, other in remedies.items() if not lost_by(other))
    remedy = next(fitting, "the rule of training as tokenizer= (--token-pattern)")
    warn(
        f"{len(lost):,} of the model's words, such as {', '.join(map(repr, lost[:3]))}, cannot "
        "come from the way the text is split, so it was split otherwise in training and the "
        f"score is off. Pass {remedy}."
    )
