"""The most that a file may hold. Each limit is far above real use, and passing one is a quick refusal."""

from pathlib import Path

from core.refusals import Refusal

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_LINE_LENGTH = 100_000
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
# All of a workbook but its sheets is held in memory.
MAX_HELD_BYTES = 64 * MEGABYTE


class BadFile(Refusal):
    pass


def check_size(size: int) -> None:
    if size == 0:
        raise BadFile("The file is empty.")
    if size > MAX_BYTES:
        raise BadFile(f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB. Split it into smaller files.")


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise BadFile(f"The file has more than the limit of {MAX_ROWS:,} rows. Split it into smaller files.")


def first_bytes(path: Path) -> bytes:
    """The opening of a file, once it is known to exist and to be of a size that we take."""
    try:
        if path.exists() and not path.is_file():
            raise BadFile(f"{path} is not an ordinary file.")
        with path.open("rb") as file:
            check_size(path.stat().st_size)
            return file.read(4096)
    except OSError as error:
        raise BadFile(f"{path} cannot be opened: {error.strerror}.") from None
