"""Let your own classifier move the simulated hand, in the live ROS graph.

python examples/move_the_hand.py [options of `emg-ie run`, such as --headless]

It writes forest.npz and later.csv. The dashboard's address is printed when the graph is up.
"""

import os
import sys

import numpy as np
from sklearn.ensemble import RandomForestClassifier

import emg_ie_ros as emg

forest = emg.train(emg.simulate(), classifier=RandomForestClassifier(30))
forest.save("forest.npz")

# The same simulated wearer, later. With an armband, leave out --recording and --rate below.
later = emg.simulate(["fist", "open"], repetitions=1, take=1)
np.savetxt("later.csv", later.lead.samples, fmt="%d", delimiter=",")
print("The hand will get:", *dict.fromkeys(forest.predict(later)["gesture"]), flush=True)

run = ["run", "--model", "forest.npz", "--recording", "later.csv", "--rate", "200"]
os.execv(sys.executable, [sys.executable, "-m", "emg_ie_ros", *run, *sys.argv[1:]])
