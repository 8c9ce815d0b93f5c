"""Secrets that an embedded installation makes for itself, in its data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_key(path: Path) -> str:
    """Read the key at `path`, making it first if need be."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            # Linking fails if another process won, so that all of them read the same key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
