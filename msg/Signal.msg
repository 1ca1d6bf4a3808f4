# A block of consecutive samples from any device: EMG, EEG, a glove or touch sensors.

# The stamp is the time of the first sample. Sample k follows it by k / rate.
std_msgs/Header header

# What produced the samples, such as "myo", "replay" or "simulated".
string source

# Nominal samples per second.
float64 rate

# The source's counter at the first sample. Any jump from the previous block is a gap.
uint64 first_sample

# Values in each sample.
uint32 channels

# One name for each channel, or none.
string[] channel_names

# The unit of every channel: an SI symbol, or "count" where the device is uncalibrated.
# Empty if it is not known, or if the channels differ.
string unit

# One unit for each channel where they differ, otherwise none.
string[] channel_units

# Sample after sample: data[k * channels + c] is channel c of sample k.
float64[] data
