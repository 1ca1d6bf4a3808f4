/**/replay:
  ros__parameters:
    # The file, folder or bag to play.
    recording: ""
    # How many times faster than it was recorded. Unless it is 1, set clock as well, and
    # use_sim_time on the other nodes.
    speed: 1.0
    # Start again at the end, for ever.
    loop: false
    # Publish the recording's time on /clock, for nodes with use_sim_time.
    clock: false
    # Nodes that must have subscribed to the lead signal before it starts. With none named, any
    # one subscriber will do.
    wait_for: [""]
    # Samples per second, if the file does not say. Otherwise 0.
    rate: 0.0
    # The topics of a bag, streams of an XDF file or arrays of a .mat or .npz file to play where
    # there is a choice, each as TOPIC or NAME=TOPIC.
    topics: [""]
    # The columns or channels that hold the signal: names, or numbers from 1 such as "2-9".
    columns: [""]
    # The column that holds the labels, "file-name", "folder-name" or "none". Empty finds it.
    label_column: ""
    # What the signal is, if the file does not say: emg, eeg or glove. Empty means emg.
    signal: ""
    # The unit of the time column: s, ms, us or ns, or "none" to ignore it. Empty works it out.
    time_unit: ""
    # The code page of a text file, such as cp1251. Empty works it out.
    encoding: ""
    # The decimal mark of a text file: point or comma. Empty works it out.
    decimal: ""
    # How many channels a sample has, where rows are packed or an array could lie either way.
    # Otherwise 0.
    channels: 0
    # Labels to rename, merge or drop, each as OLD=NEW. With nothing after =, it is dropped.
    relabel: [""]
