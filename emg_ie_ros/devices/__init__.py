"""Wire protocols and simulated devices."""
