"""Twisted sequential Monte Carlo: the kernels behind the default method.

With the topic proportions integrated out, a document's probability is a sum over the ways of
giving each token a topic. A particle walks through the tokens, drawing a topic for each, and
remembers only its topic counts ``c``. Its weight is the true probability of its choices over
the probability with which it made them, so the mean weight is unbiased.

A plain particle chooses by the tokens behind it alone. The *twist* tells it about those ahead
(Lindsten, Helske and Vihola, 2018). It shapes the draws and decides who survives resampling,
but never enters the final weights: a poor twist costs variance and cannot cause bias.

One replicate, in the order of the modules:

- `twins` merges equal topics, and `scaling` brings the probabilities into float32.
- `shortlist` finds the few topics that matter to each word.
- `gibbs` runs sixteen short chains to learn which topics explain which words.
- `twist` turns that into an order for the tokens and a look-ahead for each topic.
- `particles` moves the population over one token, and `resampling` thins it.
- `run` is the loop over all these, and `pooling` makes one estimate of several replicates.
"""
