"""Secrets that an embedded installation makes for itself, in its data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def new_key() -> str:
    return secrets.token_urlsafe(48)


def listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def stored_key(path: Path) -> str:
    """Read the key at `path`, making it first if need be."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(new_key())
            draft.flush()
            # Linking fails if another process won, so that all of them read the same key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def replace_keys(path: Path, keys: list[str]) -> None:
    """The new keys are on the disk before anything is encrypted under them, and a crash leaves the old ones."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(",".join(keys))
        draft.flush()
        os.fsync(draft.fileno())
    os.replace(draft.name, path)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)
