"""The commands and their options. Nothing heavy is imported, so that help is instant."""

import argparse
from typing import NoReturn

from ... import __version__
from .terminal import inert

METHOD_NAMES = ("auto", "smc", "exact", "mc", "is", "cv", "laplace-is", "ais", "left-to-right")
COHERENCE_NAMES = ("umass", "npmi", "u_mass", "c_uci", "c_v", "c_npmi")
RULE_NAMES = ("best", "one-se", "gain", *COHERENCE_NAMES)
FORMAT_NAMES = (
    *("matrix-market", "uci", "lda-c", "svmlight", "npz", "csv", "tsv", "xlsx", "xls", "ods"),
    *("parquet", "dtm", "jsonl", "json", "ris", "pubmed", "wos", "bibtex", "endnote", "cochrane"),
    *("mallet", "gibbslda", "text", "paragraphs"),
)
_MODEL_HELP = (
    "a saved .npz, the output of MALLET or lda-c, an R model, a topic-word matrix in CSV, or a "
    "pickle"
)
_CORPUS_HELP = (
    "a spreadsheet, a bibliographic export, a file of text or counts, or a folder of text files"
)
_TOPICS_HELP = "the numbers of topics to try, such as 5,10,20, or 'auto' to search for the best"
_DEMO_FOLDS = 3
_N_POOLED = 10
_ON_OR_OFF = argparse.BooleanOptionalAction


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"ldaeval: error: {inert(message)}. See '{self.prog} --help'.\n")


def build_parser() -> argparse.ArgumentParser:
    """Describe the command line."""
    parser = _Parser(
        prog="ldaeval",
        description="Choose, score and understand topic models. Start with: ldaeval explore FILE",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ldaeval {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    explore = command("explore", "clean a file of text, find its topics, and write a report")
    _add_choosing(explore, exploring=True)
    _add_choosing(command("select", "choose the number of topics by cross-validation"))

    score = command("score", "estimate a corpus's log-likelihood and perplexity under a model")
    score.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
    score.add_argument("corpus", metavar="CORPUS", help=_CORPUS_HELP)
    score.add_argument(
        "--proportions", metavar="FILE.csv", help="write each document's topic proportions"
    )
    score.add_argument(
        "--check", action="store_true", help="say what the model misses, and what that costs it"
    )

    compare = command("compare", "rank models on one corpus, with paired errors")
    compare.add_argument("models", metavar="MODEL", nargs="+", help=f"two or more: {_MODEL_HELP}")
    compare.add_argument("--corpus", required=True, help=_CORPUS_HELP)
    for scoring in (score, compare):
        _add_models(scoring)
        _add_scoring(scoring)
        _add_corpus(scoring)
        _add_splitting(scoring)
        _add_report(scoring)

    demo = command("demo", "explore the bundled State of the Union messages")
    # What the demo has no option for is as in explore, which is asked for its defaults here.
    demo.set_defaults(**vars(explore.parse_args(["CORPUS"])) | {"folds": _DEMO_FOLDS})
    demo.add_argument("--topics", type=_topics, metavar="K,K,...", help=_TOPICS_HELP)
    demo.add_argument("--seed", type=int, metavar="N", help="default: 0")
    _add_rule(demo, exploring=True)
    _add_results(demo)
    _add_by(demo)
    _add_report(demo)
    return parser


def _add_choosing(parser: argparse.ArgumentParser, exploring: bool = False) -> None:
    """Add all that select takes. explore takes the same, with other defaults."""
    parser.add_argument("corpus", metavar="CORPUS", help=_CORPUS_HELP)
    _add_training(parser, exploring)
    _add_rule(parser, exploring)
    _add_results(parser, exploring)
    _add_by(parser)
    _add_scoring(parser, exploring)
    _add_corpus(parser, exploring)
    _add_splitting(parser, exploring)
    _add_report(parser)


def _add_training(parser: argparse.ArgumentParser, exploring: bool) -> None:
    add = parser.add_argument
    add(
        "--topics",
        type=_topics,
        required=not exploring,
        metavar="K,K,...",
        help=f"{_TOPICS_HELP} (default: auto)" if exploring else _TOPICS_HELP,
    )
    add(
        "--trainer",
        choices=("sklearn", "gensim", "tomotopy"),
        default=None if exploring else "sklearn",
        help="default: tomotopy, if it is installed" if exploring else "default: sklearn",
    )
    add(
        "--iterations",
        type=int,
        metavar="N",
        help="the trainer's passes over the corpus (default: its own)",
    )
    fold_default = "--iterations, or else 100 of tomotopy's 250 in a large corpus"
    add(
        "--fold-iterations",
        type=int,
        metavar="N",
        help="its passes on the folds alone, for a quicker search "
        f"(default: {fold_default if exploring else '--iterations'})",
    )
    add("--folds", type=int, default=5, metavar="N", help="default: 5")
    add(
        "--repeats",
        type=int,
        default=None if exploring else 1,
        metavar="N",
        help=f"the most seeds a fold (default: {'3 under --rule gain, or 1' if exploring else 1})",
    )
    add(
        "--group-column", metavar="NAME", help="keep documents with the same value here in one fold"
    )
    add(
        "--min-df",
        type=int,
        metavar="N",
        help="keep words that are in N documents or more (default: 1, or as --clean decides)",
    )
    add(
        "--drop-duplicates",
        action=_ON_OR_OFF,
        default=exploring,
        help=f"train on one of each set of duplicates (default: {_yes_or_no(exploring)})",
    )
    add(
        "--checkpoint",
        metavar="FOLDER",
        help="keep finished fits here, so that a run can be resumed (default: in --output)",
    )
    add("--save", metavar="FILE", help="save the chosen model, fitted to all documents, as .npz")


def _add_rule(parser: argparse.ArgumentParser, exploring: bool) -> None:
    add = parser.add_argument_group("choosing the model").add_argument
    rule = "gain" if exploring else "best"
    add(
        "--rule",
        choices=RULE_NAMES,
        default=rule,
        metavar="NAME",
        help="take the best likelihood (best), the fewest topics within a standard error of it "
        "(one-se), the fewest that give 90%% of the best gain over word frequencies (gain), or "
        f"the best coherence ({', '.join(COHERENCE_NAMES)}) (default: {rule})",
    )
    add(
        "--tolerance",
        type=float,
        metavar="SHARE",
        help="give up this share of the best score for fewer topics (default: 0.1 of the gain, "
        "and for the other rules 0.01 in a search)",
    )
    add(
        "--binary",
        action=_ON_OR_OFF,
        default=exploring,
        help="count each word once in a document while choosing, so that repeated words do not "
        f"call for more topics (default: {_yes_or_no(exploring)})",
    )
    add(
        "--consensus",
        type=int,
        default=_N_POOLED if exploring else None,
        metavar="N",
        help="pool N final fits into the model, or make a single one with 0 or 1 "
        f"(default: {_N_POOLED if exploring else 1})",
    )


def _add_results(parser: argparse.ArgumentParser, exploring: bool = False) -> None:
    parser.add_argument("--plot", metavar="FILE", help="draw the result, as .png, .svg or .pdf")
    explanation = "write report.html, model.npz, topics.csv and documents.csv here"
    if exploring:
        explanation += " (default: the corpus's name, followed by -topics)"
    parser.add_argument("--output", metavar="FOLDER", help=explanation)


def _add_by(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by", metavar="COLUMN", help="say how the topics differ between its groups or years"
    )


def _add_report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the report").add_argument
    add("--report", metavar="FILE.html", help="write a report, which quotes the documents")
    add("--no-documents", action="store_true", help="leave the documents' text out of it")


def _add_models(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--per-document", metavar="FILE.csv", help="write each document's values")
    parser.add_argument(
        "--covariate-column",
        action="append",
        metavar="NAME",
        help="a column with a covariate that the model's prior needs; repeat it for each. "
        "'average' uses the prior of the average training document",
    )
    add = parser.add_argument_group("reading models").add_argument
    add("--allow-pickle", action="store_true", help="load gensim or joblib saves, which run code")
    add("--alpha", type=float, help="each topic's prior, in place of the file's")
    add("--model-name", metavar="NAME", help="which model to read, from an R file with several")
    add("--keys", metavar="FILE", help="MALLET's topic keys, for the alpha of a weights file")


def _add_scoring(parser: argparse.ArgumentParser, exploring: bool = False) -> None:
    add = parser.add_argument
    names = ", ".join(METHOD_NAMES)
    add("--method", choices=METHOD_NAMES, default="auto", metavar="NAME", help=f"one of: {names}")
    add(
        "--jobs",
        type=int,
        default=-1 if exploring else None,
        metavar="N",
        help=f"workers, or -1 for every core (default: {-1 if exploring else 1})",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--json", action="store_true", help="print strict JSON, with null for what is not finite")


def _add_corpus(parser: argparse.ArgumentParser, exploring: bool = False) -> None:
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
    add(
        "--passages",
        type=int,
        default=None if exploring else 0,
        metavar="N",
        help="cut the documents into passages of about N words, or leave them whole with 0 "
        f"(default: {'200, if they are too long or too few' if exploring else 0})",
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


def _add_splitting(parser: argparse.ArgumentParser, exploring: bool = False) -> None:
    add = parser.add_argument_group(
        "turning text into words (by default, as a saved model remembers)"
    ).add_argument
    add(
        "--clean",
        action=_ON_OR_OFF,
        default=None if exploring else False,
        help="remove markup, boilerplate, stop words, numbers and rare words "
        f"(default: {_yes_or_no(exploring)})",
    )
    add(
        "--stop-words",
        action="append",
        metavar="WORDS",
        help="a language, a file, words with commas between them, or 'none'; may be repeated",
    )
    add(
        "--keep",
        action="extend",
        type=_words,
        metavar="WORDS",
        help="words that cleaning must leave, with commas between them; may be repeated",
    )
    add(
        "--drop-recurring",
        action=_ON_OR_OFF,
        default=True,
        help="whether cleaning drops sentences that recur across documents (default: yes)",
    )
    add("--token-pattern", metavar="REGEX", help="what a word is, or 'mallet' for MALLET's rule")
    add("--keep-case", dest="lowercase", action="store_const", const=False, help="keep capitals")
    add("--lowercase", action="store_const", const=True, help="put the text in lower case")


def _yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"


def _delimiter(text: str) -> str:
    return "\t" if text in ("tab", "\\t") else text


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _topics(text: str) -> list[int]:
    """Read a grid. An empty one asks for a search."""
    try:
        return [] if text == "auto" else [int(part) for part in text.split(",")]
    except ValueError:
        message = f"expected numbers like 5,10,20, or 'auto', not {text!r}"
        raise argparse.ArgumentTypeError(message) from None
