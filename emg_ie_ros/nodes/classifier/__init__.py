"""The `classifier` node."""
