"""Run the benchmarks: python -m benchmarks [FOLDER] [--only NAME,...] [--out FOLDER]."""

import argparse
import os
import platform
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

# One core each, for the peers too. These are read when the libraries load.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[variable] = "1"


def main():
    from ldaeval import ReliabilityWarning

    from . import (
        accuracy,
        build,
        checking,
        cleaning,
        decisions,
        duplicates,
        exploring,
        families,
        files,
        frontier,
        gain_rule,
        hard_cases,
        logistic_normal,
        prevalence,
        resources,
        search,
        speed,
        topics,
    )
    from .data import Data
    from .report import Report

    on_data = {
        "accuracy": accuracy.default_method,
        "speed": speed.against_scikit_learn,
        "speed-old": speed.against_old_release,
        "methods": frontier.error_against_time,
        "stopping": accuracy.stopping_bias,
        "many-topics": hard_cases.many_topics,
        "long-posts": hard_cases.long_posts,
        "copies": hard_cases.near_copies,
        "proposals": hard_cases.proposals,
        "growth": speed.growth,
        "prior": speed.prior_tuning,
        "check-folder": checking.folder_losses,
        "startup": resources.startup,
        "scale": resources.scale,
    }
    on_their_own = {
        "verdicts": decisions.verdicts,
        "repeats": decisions.repeats,
        "trainer": decisions.better_trainer,
        "gain": decisions.gain,
        "search": search.against_the_grid,
        "search-cost": search.cost,
        "search-verdicts": search.honesty,
        "planted": gain_rule.planted,
        "shuffled": gain_rule.shuffled,
        "plausible": gain_rule.plausible,
        "pooling": gain_rule.pooling,
        "twins": search.twins,
        "commands": search.commands,
        "readable": exploring.readable_models,
        "cleaning": cleaning.cost,
        "correlated": logistic_normal.correlated_topics,
        "decade": families.decade,
        "covariate-cost": families.covariate_cost,
        "simulate": checking.simulation,
        "check": checking.bundled_losses,
        "check-alarms": checking.false_alarms,
        "check-planted": checking.planted_repeats,
        "duplicates": duplicates.growth,
        "readers": files.readers,
        "refusals": files.refusals,
        "coherence": topics.coherence,
        "stability": topics.stability,
        "stability-lists": topics.stability_of_lists,
        "prevalence": prevalence.differences,
        "prevalence-verdicts": prevalence.false_verdicts,
        "prevalence-cost": prevalence.cost,
        "report": topics.report_cost,
        "report-verdict": topics.report_verdict,
    }
    names = [*on_data, *on_their_own]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="counts, models and reference.csv; by default our own")
    add("--only", default="accuracy,speed,methods", help=f"'all', or of: {', '.join(names)}")
    add("--out", type=Path, default=Path("benchmark-results"))
    arguments = parser.parse_args()
    chosen = names if arguments.only == "all" else arguments.only.split(",")
    unknown = set(chosen) - set(names)
    if unknown:
        parser.error(f"no such section: {', '.join(unknown)}")
    if arguments.folder and not (arguments.folder / "reference.csv").is_file():
        parser.error(f"{arguments.folder} has no reference.csv; see benchmarks/README.md")
    warnings.simplefilter("ignore", ReliabilityWarning)  # The tables count these.
    warnings.filterwarnings(
        "ignore", ".*(worse than guessing|end of the grid|is the cap)"
    )  # By design.
    report = Report(arguments.out)
    folder = arguments.folder or arguments.out / "cache" / "bundled"
    libraries = ", ".join(f"{name} {version(name)}" for name in ("scikit-learn", "numba", "numpy"))
    report.say(
        f"{os.cpu_count()} {platform.machine()} cores, Python {sys.version.split()[0]}, {libraries}"
    )
    for name in chosen:
        if name in on_data and not folder.exists():
            build.build(*build.bundled_split(), folder, build.N_RUNS)
        report.say(f"\n## {name}")
        if name in on_data:
            on_data[name](Data(folder), report)
        else:
            on_their_own[name](report)
    report.say(f"\nTargets missed: {'; '.join(report.missed) or 'none'}")
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
