"""Documents in any form, to checked counts in a model's columns."""
