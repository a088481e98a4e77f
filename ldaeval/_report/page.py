"""The page itself. Whatever comes from the user passes through the template's escaping."""

import base64
import hashlib
import io
import math
import platform
import warnings
from importlib.metadata import PackageNotFoundError, version
from importlib.resources import files

import numpy as np

from .. import __version__
from .leads import Lead
from .sections import Sections

_LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "gensim", "tomotopy", "pandas")


def render(lead: Lead, sections: Sections | None, run: dict[str, str]) -> bytes:
    """Give the file's contents."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = _figure
    # The page's policy lets a browser run this one script, and fetch nothing.
    script = environment.get_template("report.js").render()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = environment.get_template("report.html").render(
        lead=lead,
        plot=_plot(lead),
        sections=sections,
        run={**run, "Versions": _versions()},
        digest=digest,
    )
    return page.encode("utf-8", "backslashreplace")


def _template(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text("utf-8")


def _figure(value: float, style: str) -> str:
    return "n/a" if math.isnan(value) else format(value, style)


def _plot(lead: Lead) -> str:
    """Draw an SVG, in base 64. Its text stays text, so the browser's fonts serve any script."""
    import matplotlib
    from matplotlib.figure import Figure

    figure, stream = Figure((5.6, lead.height), layout="constrained"), io.BytesIO()
    lead.draw(ax := figure.subplots())
    for points in ax.collections:
        points.set_rasterized(np.shape(points.get_offsets())[0] > 500)
    settings = matplotlib.rc_context(
        {"svg.fonttype": "none", "svg.hashsalt": "ldaeval", "svg.image_inline": True}
    )
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(stream, format="svg", dpi=180, metadata={"Date": None})
    return base64.b64encode(stream.getvalue()).decode()


def _versions() -> str:
    found = [f"ldaeval {__version__}", f"Python {platform.python_version()}"]
    for name in _LIBRARIES:
        try:
            found.append(f"{name} {version(name)}")
        except PackageNotFoundError:
            continue
    return ", ".join(found)
