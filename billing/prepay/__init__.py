"""PrePay: an account is charged each day, and stays on while it is in credit."""
