"""Bills, letters and notices on their way out: queued, rendered, emailed and printed."""
