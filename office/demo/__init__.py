"""An invented town, whose last few months are played through the real code."""
