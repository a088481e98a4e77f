"""Plots in scikit-learn's Display style: they take ``ax``, return themselves, and never show."""

from ._comparison import ComparisonDisplay
from ._documents import DocumentDisplay
from ._perplexity import PerplexityDisplay

__all__ = ["ComparisonDisplay", "DocumentDisplay", "PerplexityDisplay"]
