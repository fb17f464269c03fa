"""8.5.3.2: the motion of a prediction block, from its neighbours in space and time."""
