"""The shut-off check, the orders that pass through it, and reconnection."""
