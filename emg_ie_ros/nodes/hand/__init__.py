"""The `hand` node."""
