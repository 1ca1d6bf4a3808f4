# The feedback of every action of the trainer. It comes ten times a second while a goal runs.

string RECORDING="recording"
string LEARNING="learning"

# RECORDING while the wearer is to follow cues, otherwise LEARNING.
string stage

# The share of this stage that is done, from 0 to 1.
float64 done

# While recording: what the wearer is to do now, and after that. The last cue has no next one.
string cue
string next_cue

# While recording: the share of this cue's time that has passed, from 0 to 1.
float64 cue_done
