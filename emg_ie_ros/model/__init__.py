"""The trained pipeline, its file, the streaming decoder, training and adaptation."""
