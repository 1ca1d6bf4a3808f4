# What the wearer is asked to do, from the stamp until the next cue. It labels the signals.

std_msgs/Header header

# A gesture's name, "rest", or empty for signal without a label.
string name

# How long the cue is planned to last, in seconds, or 0 if that is not known.
float64 duration
