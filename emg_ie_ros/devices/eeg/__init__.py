"""EEG and EMG amplifiers, through BrainFlow or Lab Streaming Layer."""
