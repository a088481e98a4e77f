"""From documents in any form to checked counts in a model's columns.

A public function calls `documents.as_documents` once, and passes the result on. `reading.read`
pairs that with a model, and gives chunks of counts. Between the two, `blocks` parses the rows,
`pipelines` takes them through a Pipeline's steps, and `counts` matches them to the model's words.
"""
