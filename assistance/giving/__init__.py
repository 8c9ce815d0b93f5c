"""Gifts to the assistance fund. Each counts when it is paid."""
