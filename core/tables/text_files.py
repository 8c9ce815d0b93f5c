"""Finds a text file's encoding, and reads its lines."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from core.tables import limits
from core.tables.limits import BadFile

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FORMATS = (
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or one with a password"),
    (b"%pdf", "a PDF"),
    (b"\x1f\x8b", "a compressed archive"),
    (b"{\\rtf", "a word processor's document"),
    (b"<?xml", "XML"),
    (b"<!doctype", "a web page"),
    (b"<html", "a web page"),
    (b"<table", "a web page"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_BEYOND_ASCII = re.compile("[\x80-\udc7f\udd00-\U0010ffff]")
# What old Mac and DOS accents, and other alphabets, turn into when they are read as Windows-1252.
_OTHER_CODE_PAGE = re.compile("[A-Za-z]+[‚ƒ„†‡ˆ‰‹Ž˜›Ÿ¢£¤¥][a-z]*|[A-Z][a-z]*[–—][a-z]+|[À-ÿ]{4,}")
_RESAVE = "Save it again as CSV UTF-8."


class TextFile:
    """Goes by the byte-order mark, then strict UTF-8, then Windows-1252. Guessing by statistics misreads names."""

    def __init__(self, path: Path) -> None:
        self.path = path
        opening = limits.first_bytes(path)
        for signature, name in _OTHER_FORMATS:
            if opening.removeprefix(codecs.BOM_UTF8).lstrip().lower().startswith(signature):
                raise BadFile(f"The file is {name}. Save it as CSV or as xlsx.")
        self.encoding = _marked_encoding(opening) or self._unmarked_encoding()
        self._count_lines()

    def lines(self) -> Iterator[str]:
        """Each line with its end, whichever kind that is."""
        with self.path.open(encoding=self.encoding, errors="surrogateescape") as file:
            for number, line in enumerate(iter(lambda: file.readline(limits.MAX_LINE_LENGTH + 1), ""), 1):
                if len(line) > limits.MAX_LINE_LENGTH:
                    raise BadFile(f"line {number} is longer than the limit of {limits.MAX_LINE_LENGTH:,} characters.")
                if not line.isascii():
                    self._check_letters(number, line)
                # Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
                yield line.lstrip("\ufeff").rstrip("\x1a")

    def _check_letters(self, number: int, line: str) -> None:
        if _UNDECODED.search(line):
            raise BadFile(f"line {number} has a letter that is not in the file's encoding. {_RESAVE}")
        if self.encoding == "cp1252" and (garbled := _OTHER_CODE_PAGE.search(line)):
            raise BadFile(
                f"line {number}: “{garbled[0]}” suggests an old Mac or DOS encoding, or another alphabet. {_RESAVE}"
            )

    def _blocks(self, encoding: str) -> Iterator[str]:
        with self.path.open(encoding=encoding, errors="surrogateescape") as file:
            yield from iter(lambda: file.read(limits.MEGABYTE), "")

    def _unmarked_encoding(self) -> str:
        """A file with any true UTF-8 letter is UTF-8, so that a mixture is refused and not garbled."""
        undecoded = False
        for block in self._blocks("utf-8"):
            if block.isascii():
                continue
            if _BEYOND_ASCII.search(block):
                return "utf-8"
            undecoded = True
        return "cp1252" if undecoded else "utf-8"

    def _count_lines(self) -> None:
        lines = 0
        try:
            for block in self._blocks(self.encoding):
                if "\0" in block:
                    raise BadFile("The file is not text, or is damaged. Save it as CSV or as xlsx.")
                lines += block.count("\n")
                limits.check_rows(lines - 1)
        except UnicodeError:
            raise BadFile(f"The file is cut short or damaged: it is not whole {self.encoding.upper()}.") from None


def opening_lines(path: Path, most: int) -> list[str]:
    """Enough of a file to tell its format by, without reading it through."""
    opening = limits.first_bytes(path)
    text = opening.decode(_marked_encoding(opening) or "utf-8", errors="replace")
    return [line for line in text.splitlines() if line.strip()][:most]


def _marked_encoding(opening: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if opening.startswith(mark):
            return encoding
    # Without its mark, UTF-16 shows by a zero in every other byte.
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if opening[zeros::2].count(0) > len(opening) // 4 > opening[letters::2].count(0) * 4:
            return encoding
    return None
