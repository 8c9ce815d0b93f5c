import billing.cashiering.reversals  # noqa: F401  Declares its setting.
