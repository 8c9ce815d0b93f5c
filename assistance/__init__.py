"""Income certification, grants, discounts, donations and budget billing."""
