/**/classifier:
  ros__parameters:
    # The model file to start with. If empty, wait for a model from the trainer.
    # "simulated:SEED" trains one for the simulated wearer with that seed, and
    # "simulated:SEED:continuous" a continuous one.
    model: ""
    # The size of the containers, where 1 is as trained. Less rejects more untaught movements, and
    # more taught ones too.
    reach: 1.0
    # Publish nothing until a trainer has said which model runs, since it may have a newer one. If
    # none has after 10 s of signal, go on without. `emg-ie run` and the launch files set this
    # when they start a trainer.
    wait_for_trainer: false
