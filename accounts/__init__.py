"""Customers, premises, services, meters, reads and the work done on them."""
