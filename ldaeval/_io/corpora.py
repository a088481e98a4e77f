"""Recognising a corpus file, and streaming its documents."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from .._documents.reading import DocumentSource
from .._utils.checks import check_choice, check_flag
from .decoding import TextFile, existing, plain_name, problem, read_text
from .delimited import TableReader
from .matrices import read_matrix_market, read_npz, read_uci
from .pairs import LdaCReader, SvmLightReader
from .raw_text import FolderReader, JsonLinesReader, LineReader
from .reader import Reader
from .splitting import make_tokenizer
from .vocabularies import load_vocabulary

#: Each format, and the endings of file names that mean it.
FORMATS = {
    "matrix-market": (".mm", ".mtx"),
    "uci": (".uci",),
    "lda-c": (".ldac", ".lda-c", ".blei"),
    "svmlight": (".svm", ".svmlight", ".libsvm"),
    "npz": (".npz",),
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "jsonl": (".jsonl", ".ndjson", ".json"),
    "text": (),
}


def load_corpus(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    vocabulary: Any = None,
    text_column: str | None = None,
    tokenizer: str | Callable[[str], list[str]] | None = None,
    lowercase: bool = True,
    encoding: str | None = None,
    zero_based: bool | None = None,
) -> "Corpus":
    r"""Open a file or folder of documents, to be streamed into `evaluate`.

    The whole of it is checked now, so damage is reported, by name and line, before anything is
    scored. Files may be compressed with gzip, bzip2 or xz.

    Parameters
    ----------
    path : path
        A file, or a folder with a text file for each document.
    format : str, default=None
        One of "matrix-market", "uci", "lda-c", "svmlight", "npz", "csv", "tsv", "jsonl" and
        "text" (a document a line). By default the file's name decides, and then its contents.
    vocabulary : path, sequence of str or mapping, default=None
        The words that the file's ids stand for. By default they come from a file beside it, as
        gensim (``<name>.vocab``) and UCI (``vocab.<name>.txt``) leave one.
    text_column : str, default=None
        The column or field with the text, in any letter case. By default it is the one named
        "text", or else "document", "body", "content" or "tokens".
    tokenizer : str or callable, default=None
        A regular expression for one word, in the syntax of the ``regex`` package, or a function
        from text to words. The default is ``\w+``: letters, marks and digits of any script.
    lowercase : bool, default=True
        Put raw text in lower case before splitting it.
    encoding : str, default=None
        Of text files, if it is neither UTF-8 nor marked.
    zero_based : bool, default=None
        Whether an SVMlight file's ids start at 0. By default they do if one of them is 0.

    Returns
    -------
    iterable
        Lists of tokens, or of (id, count) pairs. It can be read many times, and has a length
        and a ``vocabulary``, which may be None.
    """
    check_choice("format", format, [None, *FORMATS])
    check_choice("zero_based", zero_based, [None, True, False])
    check_flag("lowercase", lowercase)
    found, tokenize = existing(path), make_tokenizer(tokenizer, lowercase)
    reader = _open(found, format, text_column, encoding, zero_based)
    if not reader.n_documents:
        raise problem(found, None, "it holds no documents.")
    if vocabulary is None and not reader.is_text:
        return Corpus(found, reader, _vocabulary_beside(found, encoding), tokenize)
    return Corpus(found, reader, load_vocabulary(vocabulary, encoding), tokenize)


class Corpus(DocumentSource):
    """What `load_corpus` returns."""

    def __init__(
        self,
        path: Path,
        reader: Reader,
        vocabulary: tuple[str, ...] | None,
        tokenize: Callable[[str], Any],
    ) -> None:
        self.vocabulary, self._n_words = vocabulary, reader.n_words
        self._path, self._reader, self._tokenize = path, reader, tokenize

    def __iter__(self) -> Iterator[Any]:
        for _, document in self._reader.documents():
            yield self._tokenize(document) if isinstance(document, str) else document

    def __len__(self) -> int:
        return self._reader.n_documents

    def __repr__(self) -> str:
        return f"<corpus of {len(self):,} documents in {self._path}>"

    def _sources(self) -> Iterator[int | str]:
        """Say where each document is: its line, its row's number, or its file's name."""
        return (source for source, _ in self._reader.documents())

    def _check_vocabulary_size(self, n_words: int) -> None:
        self._reader.check_vocabulary_size(n_words)


def _open(
    path: Path,
    kind: str | None,
    text_column: str | None,
    encoding: str | None,
    zero_based: bool | None,
) -> Reader:
    if path.is_dir():
        return FolderReader(path, encoding)
    kind = kind or next((k for k, ends in FORMATS.items() if plain_name(path).endswith(ends)), None)
    if kind == "npz":
        return read_npz(path)
    file = read_text(path, encoding)
    kind = kind or _sniff(file, text_column)
    if text_column is not None and kind not in ("csv", "tsv", "jsonl"):
        raise file.problem(None, f"the {kind} format has no columns. Leave out text_column.")
    readers: dict[str, Callable[[], Reader]] = {
        "matrix-market": lambda: read_matrix_market(file),
        "uci": lambda: read_uci(file),
        "lda-c": lambda: LdaCReader(file),
        "svmlight": lambda: SvmLightReader(file, zero_based),
        "csv": lambda: TableReader(file, ",", text_column),
        "tsv": lambda: TableReader(file, "\t", text_column),
        "jsonl": lambda: JsonLinesReader(file, text_column),
        "text": lambda: LineReader(file),
    }
    return readers[kind]()


def _sniff(file: TextFile, text_column: str | None) -> str:
    """Tell the format from the first lines, for names such as corpus.txt and ap.dat."""
    lines = [line for _, line in islice(file.lines(), 20)] or [""]
    if lines[0].lower().startswith("%%matrixmarket"):
        return "matrix-market"
    if lines[0].startswith('{"'):
        return "jsonl"
    if text_column is not None:
        return "tsv"
    sizes_first = len(lines) >= 3 and all(line.isdecimal() for line in lines[:3])
    if sizes_first or plain_name(file.path).startswith("docword."):
        return "uci"
    rows = [fields for line in lines if (fields := line.partition("#")[0].split())]
    paired = [row for row in rows if len(row) > 1 and re.fullmatch(r"(\d+|qid):[\d.eE+-]+", row[1])]
    if not paired or any(":" not in field for row in paired[:1] for field in row[1:]):
        return "text"
    # One line may be the damaged one, which the reader should then report.
    counted = sum(row[0] == str(len(row) - 1) for row in paired)
    return "lda-c" if counted > len(paired) / 2 or counted == len(paired) - 1 > 0 else "svmlight"


def _vocabulary_beside(path: Path, encoding: str | None) -> tuple[str, ...] | None:
    bare = re.sub(r"\.(gz|bz2|xz)$", "", path.name)
    names = [f"{path.name}.vocab", f"{bare}.vocab"]
    if bare.startswith("docword."):
        names.append(bare.replace("docword.", "vocab.", 1))
    beside = next((path.with_name(name) for name in names if path.with_name(name).is_file()), None)
    words = load_vocabulary(beside, encoding)
    # gensim writes the ids themselves when it is given no words.
    return None if words and all(word == str(i) for i, word in enumerate(words)) else words
