"""Imports run one way, as docs/development.md lays out."""

import ast
from pathlib import Path

import ldaeval

PACKAGE = Path(ldaeval.__file__).parent
#: A part may import only those after it.
ORDER = """
    __main__ _cli _report _io _selection plots _comparison _topics _tuning _estimators theory
    datasets _gain _completion _posterior _evaluation _batching _results _documents _adapters
    methods _model priors _text _numerics _utils
""".split()  # noqa: SIM905


def test_imports_run_downward():
    upward = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                name = (node.module or node.names[0].name).partition(".")[0]
                if name not in [*ORDER[ORDER.index(parts[0]) :], "__version__"]:
                    upward.append((parts, name))
    assert upward == []
