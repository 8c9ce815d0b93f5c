"""Late fees, notices, arrangements, protections and the shut-off check."""
