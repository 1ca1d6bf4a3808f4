"""Information-extreme learning, clustering and selection, on plain arrays."""
