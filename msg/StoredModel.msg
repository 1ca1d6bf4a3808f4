# A model in the trainer's store.

string name

# As in Gesture.model_id.
string id

# When it was stored, in ISO 8601.
string created

string[] classes

# The name of the model that was running when it was made, if any.
string parent

# How it was made, and how it compared.
string summary
