"""Turning raw text into words that are worth modelling.

`cleaning.Cleaning` is a finished rule, which a model can remember. It takes a text through
`markup` (tags, links and copyright clauses), `sentences` (boilerplate) and `words`, in that order.
`learning` makes such a rule from a corpus, with the help of `languages` and `stop_words`, and says
what it did in a `summary.CleaningSummary`. `junk` spots text that needed cleaning and got none.

The model imports this package, so libraries that are slow to load are imported where they are used.
"""
