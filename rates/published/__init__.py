"""Reads tariffs that others have published, in OWRS or URDB, into ordinary draft schedules."""
