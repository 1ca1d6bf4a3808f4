"""Filters, windows, features and the alignment of streams."""
