# The result of every action of the trainer.

# False if the goal was bad, refused, cancelled or failed. The running model is then untouched.
bool success

# What was done, or why not, with the figures.
string message

# What the user should also hear, such as that two gestures are too alike.
string[] warnings

# The name of the recording that this goal stored, if any.
string recording

# The name of the model that this goal stored, if any. A refused candidate is stored, but not active.
string model
