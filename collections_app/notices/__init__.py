"""Disconnection notices: their dates, their words, and how they begin and end."""
