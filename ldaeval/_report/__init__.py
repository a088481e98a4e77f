"""The HTML report.

- `write` has the entry points, one for each kind of subject, and `leads` their first sections.
- `quotes` finds the passages of the documents that the sections show.
- `survey` measures how the model uses its topics and predicts its words.
- `sections` makes the tables, and `page` puts them into ``templates/``.
"""
