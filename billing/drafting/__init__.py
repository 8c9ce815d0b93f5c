"""From reads to a priced draft. Nothing here writes to the database.

records → coverage (which days) → metering (how much) → pricing → review
"""
