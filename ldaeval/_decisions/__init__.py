"""From scores to decisions: comparing models, choosing K, tuning the prior."""
