"""Evaluate a gensim model, and set the result beside gensim's own figure."""

import numpy as np
from gensim.corpora import Dictionary
from gensim.models import LdaModel

import ldaeval

corpus = ldaeval.datasets.load_state_of_the_union()
documents = [corpus.vocabulary[row.indices].repeat(row.data).tolist() for row in corpus.counts]
train, test = [d for i, d in enumerate(documents) if i % 10], documents[::10]

dictionary = Dictionary(train)
bags = [dictionary.doc2bow(document) for document in train]
lda = LdaModel(bags, num_topics=10, id2word=dictionary, passes=2, random_state=0)

print(ldaeval.evaluate(lda, test))
bound = lda.log_perplexity([dictionary.doc2bow(document) for document in test])
print(
    f"gensim's log_perplexity is {bound:.4f}, which would be a perplexity of {np.exp(-bound):,.0f}"
)
