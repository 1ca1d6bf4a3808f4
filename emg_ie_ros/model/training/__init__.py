"""From labelled recordings to a model, and adding or removing a gesture."""
