"""What the accountant reads: the books by fund, their reports, their proofs, and closing a month."""
