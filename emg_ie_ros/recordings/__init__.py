"""Files, bags and data sets."""
