import rates.utility  # noqa: F401  Declares its settings.
