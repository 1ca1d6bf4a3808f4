/**/wearer:
  ros__parameters:
    # Which simulated person it is. A model fits the person that it was trained on.
    seed: 0
    # The gestures that the wearer makes in turn, with rests between, unless a cue asks for another.
    gestures: [fist, open, flexion, extension, pinch_index, open]
    # How long each gesture and each rest lasts, in seconds.
    hold: 2.0
    # How far the armband is turned from where it sat in training, in electrodes.
    turn: 0.0
