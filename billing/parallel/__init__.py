"""The parallel run: the former system's bills, priced again and compared. It posts nothing."""
