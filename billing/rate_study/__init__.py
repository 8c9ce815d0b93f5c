"""The last twelve months of real usage, repriced under draft rates."""
