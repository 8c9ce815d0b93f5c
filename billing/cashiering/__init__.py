"""The cashier's work: drawers, batches, receipts, and payments that have to be undone."""
