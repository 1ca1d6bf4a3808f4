"""Loaders for public data sets. The docs credit the people who recorded them."""
