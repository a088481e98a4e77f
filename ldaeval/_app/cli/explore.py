"""The commands explore and demo. Each is select with other defaults, and more to say."""

import shlex
from argparse import Namespace
from importlib.resources import files
from pathlib import Path

from ..._files.files import plain_name
from ..exploring.folder import ResultFolder
from ..exploring.training import Plan, best_library
from .output import Output
from .select import Run

_DEMO_SWEEPS = 100  # Fewer than explore's, so that the demo ends in under a minute.


def explore(arguments: Namespace) -> Output:
    """Choose the number of topics with the defaults that suit a first look at a file."""
    arguments.trainer = arguments.trainer or best_library()
    arguments.output = arguments.output or _default_folder(Path(arguments.corpus))
    run = Run.open(arguments)
    output, advice, plan = run.choose()
    closing = [
        *advice,
        f"The report, the model and the tables are in {arguments.output}. Open report.html first.",
        "Another run replaces them, unless --output names another folder.",
        f"To do the same with other options, start from: {_as_select(run, plan)}",
    ]
    if arguments.json:
        output.preface += closing
    else:
        output.text = "\n".join([output.text, "", *closing])
    return output


def demo(arguments: Namespace) -> Output:
    """Explore the bundled text. No file is written unless an option asks for one."""
    arguments.corpus = str(files("ldaeval.datasets") / "state_of_the_union.json.xz")
    arguments.trainer = best_library()
    closing = ["For your own text, run: ldaeval explore FILE"]
    if arguments.trainer == "tomotopy":
        arguments.iterations = _DEMO_SWEEPS
    else:
        closing.insert(0, "Gibbs sampling predicts much better. To use it, pip install tomotopy.")
    output, advice, _ = Run.open(arguments).choose()
    source = "The State of the Union messages of 1901 to 1981, by paragraph"
    opening = f"{source}, on {arguments.folds} folds:"
    output.text = "\n".join([opening, "", output.text, "", *advice, *closing])
    return output


def _default_folder(corpus: Path) -> str:
    name = f"{Path(plain_name(corpus.resolve())).stem}-topics"
    if ResultFolder(Path(name)).is_for_another(corpus):
        raise ValueError(
            f"{name} holds the results for another file of the same name. Name a folder with "
            "--output."
        )
    return name


def _as_select(run: Run, plan: Plan) -> str:
    """Spell out the select command that does the same: the reader's words, and our defaults."""
    arguments = run.arguments
    corpus = run.source.corpus
    given = arguments.words[arguments.words.index("explore") + 1 :]
    fold_params = plan.fold_params or {}
    defaults = {
        "--text-column": corpus.text_columns,
        "--passages": [str(corpus.passage_length)] if corpus.passage_length else [],
        "--trainer": [arguments.trainer],
        "--fold-iterations": [str(n_passes) for n_passes in fold_params.values()],
        "--topics": ["auto"],
        "--repeats": [str(plan.n_repeats)],
        "--rule": [arguments.rule],
        "--consensus": [str(arguments.consensus)],
        "--jobs": [str(arguments.jobs)],
        "--output": [arguments.output],
    }
    switches = {
        "--clean": corpus.options.clean is not None,
        "--binary": arguments.binary,
        "--drop-duplicates": arguments.drop_duplicates,
    }
    named = {word.partition("=")[0] for word in given}
    added = [switch for switch, is_on in switches.items() if is_on and switch not in named]
    for option, values in defaults.items():
        if option not in named:
            added += [word for value in values for word in _spelled(option, value)]
    words = [*added, *given] if "--" in given else [*given, *added]
    return shlex.join(["ldaeval", "select", *words])


def _spelled(option: str, value: str) -> list[str]:
    """Write an option as people do, unless its value would then look like an option."""
    return [f"{option}={value}"] if value.startswith("-") and value != "-1" else [option, value]
