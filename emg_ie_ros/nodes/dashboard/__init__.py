"""The `dashboard` node."""
