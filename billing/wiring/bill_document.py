import billing.bill_document.wording  # noqa: F401  Declares its settings.
