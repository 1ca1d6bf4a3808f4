"""Fixed experiments on the public data sets, each beside the baseline."""
