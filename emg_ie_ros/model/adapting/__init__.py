"""Learning after the armband has moved, or without labels."""
