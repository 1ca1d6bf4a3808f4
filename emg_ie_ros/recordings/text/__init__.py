"""Delimited text, as devices write it and as people save it."""
