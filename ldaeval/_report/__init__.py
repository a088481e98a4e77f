"""The HTML report.

- `write` has the entry points, one for each kind of subject, and `verdicts` their leads.
- `source` reads the documents in each of the ways that the sections need.
- `survey` measures how the model uses its topics and predicts its words.
- `sections` makes the tables, and `page` puts them into ``templates/``.
"""
