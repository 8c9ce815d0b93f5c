"""Schedules, fees, taxes, policy settings and the pricing engine."""
