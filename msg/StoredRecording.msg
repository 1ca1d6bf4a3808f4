# A cued recording in the trainer's store.

string name

# When it was stored, in ISO 8601.
string created

# The gestures that were cued, without rest.
string[] gestures

float64 seconds
