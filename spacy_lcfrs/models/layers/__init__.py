"""The parts of the network that a setting adds to it."""
