"""Training candidates on the same folds, to choose among them."""
