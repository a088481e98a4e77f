"""Accuracy, speed and memory, against reference values and peers. See docs/benchmarks.md."""
