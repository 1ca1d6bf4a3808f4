"""The `trainer` node, and the client through which others use it."""
