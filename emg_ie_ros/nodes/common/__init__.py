"""What the nodes share: their base, parameters, messages and spinning."""
