"""Run the benchmarks: python -m benchmarks FOLDER [--only NAME,...] [--out FOLDER]."""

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

    from . import accuracy, frontier, resources, speed
    from .data import Data
    from .report import Report

    sections = {
        "accuracy": accuracy.default_method,
        "stopping": accuracy.stopping_bias,
        "speed": speed.against_scikit_learn,
        "growth": speed.growth,
        "prior": speed.prior_tuning,
        "methods": frontier.error_against_time,
        "startup": resources.startup,
        "scale": resources.scale,
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("folder", type=Path, help="the counts, models and reference.csv")
    parser.add_argument("--only", default=",".join(sections), help="default: %(default)s")
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    arguments = parser.parse_args()
    chosen = arguments.only.split(",")
    if unknown := set(chosen) - set(sections):
        parser.error(f"no such section: {', '.join(unknown)}")
    if not (arguments.folder / "reference.csv").is_file():
        parser.error(f"{arguments.folder} has no reference.csv; see docs/benchmarks.md")
    warnings.simplefilter("ignore", ReliabilityWarning)  # The tables count these.
    data, report = Data(arguments.folder), Report(arguments.out)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("scikit-learn", "numba", "numpy"))
    report.say(
        f"{os.cpu_count()} {platform.machine()} cores, Python {sys.version.split()[0]}, {libraries}"
    )
    for name in chosen:
        report.say(f"\n## {name}")
        sections[name](data, report)
    report.say(f"\nTargets missed: {'; '.join(report.missed) or 'none'}")
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
