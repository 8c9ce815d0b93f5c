"""The ledger, bills and runs, payments, deposits and corrections."""
