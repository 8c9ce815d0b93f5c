"""Reads PDFs as a person would."""

import subprocess

from tests.needs import need


def pages_of(pdf, *options):
    """The text of each page, with single spaces."""
    text = subprocess.run([need("pdftotext"), *options, "-", "-"], input=pdf, capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def text_within(pdf, left, top, right, bottom):
    """The text in a part of page one, which is measured in inches from its top left corner."""
    box = {"-x": left, "-y": top, "-W": right - left, "-H": bottom - top}
    return pages_of(pdf, *(part for name, inches in box.items() for part in (name, str(round(inches * 72)))))[0]


def in_window(pdf):
    """What shows through a #10 envelope's window, however the folded sheet slides."""
    return text_within(pdf, 0.875, 2.05, 4.375, 3.15)
