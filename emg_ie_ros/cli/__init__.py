"""The `emg-ie` commands: parse, call, print."""
