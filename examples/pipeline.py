"""Score a Pipeline on raw text."""

from sklearn.decomposition import LatentDirichletAllocation
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline

import ldaeval

# The bundled corpus holds counts, so spell its last 2,000 paragraphs out again as text.
corpus = ldaeval.datasets.load_state_of_the_union()
texts = [" ".join(corpus.vocabulary[row.indices].repeat(row.data)) for row in corpus.counts[-2000:]]
train, test = train_test_split(texts, test_size=0.2, random_state=0)

pipeline = make_pipeline(CountVectorizer(min_df=3), LatentDirichletAllocation(10, random_state=0))
result = ldaeval.evaluate(pipeline.fit(train), test)

print(result)
print(result.to_frame().head())
