"""The commands and their options. Nothing heavy is imported, so that help is instant."""

import argparse
from typing import NoReturn

from .. import __version__
from .terminal import inert

METHOD_NAMES = ("auto", "smc", "exact", "mc", "is", "cv", "laplace-is", "ais", "left-to-right")
FORMAT_NAMES = (
    *("matrix-market", "uci", "lda-c", "svmlight", "npz", "csv", "tsv", "xlsx", "xls", "ods"),
    *("parquet", "dtm", "jsonl", "json", "ris", "pubmed", "wos", "bibtex", "endnote", "cochrane"),
    *("mallet", "gibbslda", "text"),
)
_MODEL_HELP = "a saved .npz, MALLET's or lda-c's output, a topic-word matrix in CSV, or a pickle"
_CORPUS_HELP = (
    "a spreadsheet or file of text or counts, perhaps compressed, or a folder of text files"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"ldaeval: error: {inert(message)}. See '{self.prog} --help'.\n")


def build_parser() -> argparse.ArgumentParser:
    """Describe the command line."""
    parser = _Parser(
        prog="ldaeval",
        description="How well does an LDA topic model predict unseen documents?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ldaeval {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    score = command("score", "estimate a corpus's log-likelihood and perplexity under a model")
    score.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
    score.add_argument("corpus", metavar="CORPUS", help=_CORPUS_HELP)

    compare = command("compare", "rank models on one corpus, with paired errors")
    compare.add_argument("models", metavar="MODEL", nargs="+", help=f"two or more: {_MODEL_HELP}")
    compare.add_argument("--corpus", required=True, help=_CORPUS_HELP)

    select = command("select", "choose the number of topics by cross-validation")
    select.add_argument("corpus", metavar="CORPUS", help=_CORPUS_HELP)
    _add_training(select)

    demo = command("demo", "choose the number of topics on the bundled State of the Union corpus")
    demo.add_argument("--topics", type=_topics, metavar="K,K,...", help="the numbers to try")
    demo.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    for plotting in (select, demo):
        plotting.add_argument(
            "--plot", metavar="FILE", help="draw the result, as .png, .svg or .pdf"
        )
    for scoring in (score, compare):
        _add_models(scoring)
    for reading in (score, compare, select):
        _add_scoring(reading)
        _add_corpus(reading)
    for reporting in (score, compare, select, demo):
        add = reporting.add_argument_group("the report").add_argument
        add("--report", metavar="FILE.html", help="write the verdict and topics; quotes documents")
        add("--no-documents", action="store_true", help="leave the documents' text out of it")
    return parser


def _add_training(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--topics", type=_topics, required=True, metavar="K,K,...", help="the numbers to try")
    add(
        "--trainer",
        choices=("sklearn", "gensim", "tomotopy"),
        default="sklearn",
        help="default: sklearn",
    )
    add("--folds", type=int, default=5, metavar="N", help="default: 5")
    add("--repeats", type=int, default=1, metavar="N", help="the most seeds a fold (default: 1)")
    add(
        "--tolerance",
        type=float,
        metavar="SHARE",
        help="take fewer topics within, say, 0.01 of the best",
    )
    add("--group-column", metavar="NAME", help="keep documents with one value here in one fold")
    add("--min-df", type=int, default=1, metavar="N", help="keep words in N documents or more")
    add("--save", metavar="FILE", help="save the chosen model, fitted to all documents, as .npz")


def _add_models(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--per-document", metavar="FILE.csv", help="write each document's values")
    add = parser.add_argument_group("reading models").add_argument
    add("--allow-pickle", action="store_true", help="load gensim or joblib saves, which run code")
    add("--alpha", type=float, help="each topic's prior, in place of the file's")
    add("--keys", metavar="FILE", help="MALLET's topic keys, for the alpha of a weights file")


def _add_scoring(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    names = ", ".join(METHOD_NAMES)
    add("--method", choices=METHOD_NAMES, default="auto", metavar="NAME", help=f"one of: {names}")
    add("--jobs", type=int, metavar="N", help="workers, or -1 for every core (default: 1)")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--json", action="store_true", help="print strict JSON, with null for what is not finite")


def _add_corpus(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the corpus").add_argument
    add(
        "--vocabulary", metavar="FILE", help="the words of the corpus's ids, or of a wordless model"
    )
    add(
        "--text-column",
        action="append",
        metavar="NAME",
        help="the column with the text, by name or number, or a nested field as in data.body; "
        "repeat it to join a title to an abstract",
    )
    add("--format", choices=FORMAT_NAMES, metavar="NAME", help=f"one of: {', '.join(FORMAT_NAMES)}")
    add("--encoding", metavar="NAME", help="of text files that are neither UTF-8 nor marked")
    add("--header", type=int, metavar="LINE", help="the line of a table's header, or 0 for none")
    add(
        "--delimiter",
        type=_delimiter,
        metavar="CHARACTER",
        help="between a table's cells, or 'tab'",
    )
    add("--quoted", action=argparse.BooleanOptionalAction, help="whether quotes enclose cells")
    add("--sheet", metavar="NAME", help="of an Excel workbook")
    add("--first-id", type=int, choices=(0, 1), help="where an SVMlight file's ids start")
    add = parser.add_argument_group(
        "splitting text (by default, as a saved model remembers)"
    ).add_argument
    add("--token-pattern", metavar="REGEX", help="what a word is, or 'mallet' for MALLET's rule")
    add("--keep-case", dest="lowercase", action="store_const", const=False, help="keep capitals")
    add("--lowercase", action="store_const", const=True, help="put the text in lower case")
    add("--clean", action="store_true", help="remove markup, boilerplate, stop words and numbers")
    add(
        "--stop-words",
        action="append",
        metavar="WORDS",
        help="a language, a file, words with commas between them, or 'none'; may be repeated",
    )


def _delimiter(text: str) -> str:
    return "\t" if text in ("tab", "\\t") else text


def _topics(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected numbers like 5,10,20, not {text!r}") from None
