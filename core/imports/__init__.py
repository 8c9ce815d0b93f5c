"""One way in for every file: `importer` is what a kind supplies, and `loading` what is done with it."""
